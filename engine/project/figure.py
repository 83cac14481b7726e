"""How the user wants the survival figure drawn."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.declaration import TIME, setting


@dataclass(frozen=True)
class GroupStyle:
    group: str
    label: str = ""  # from format 1; the project's label for the level wins over it
    colour: str = ""


@dataclass(frozen=True)
class FigureSettings:
    """Empty values mean automatic."""

    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_min: float | None = setting(None, holds=TIME)
    x_max: float | None = setting(None, holds=TIME)
    x_step: float | None = setting(None, holds=TIME)
    y_min: float = 0.0
    percent: bool = True
    bands: bool = True
    censor_marks: bool = True
    risk_table: bool = True
    groups: tuple[GroupStyle, ...] = ()  # in the order drawn
    width_mm: float = 170.0
    height_mm: float = 130.0
    y_max: float | None = None
    risk_details: bool = False  # the censored and the events under those at risk
    dashed: bool = False  # a pattern for each group, for printing without colour
    rising: bool = False  # 1 - S; cumulative incidence always rises
    stacked: bool = False  # with competing events: the causes on top of one another
    stacked_group: str = ""  # whose causes; default: all patients'
    p_value: bool = True
    hazard_ratio: bool = True
    medians: bool = False


def _value(name: str, text: str) -> object:
    default = getattr(FigureSettings(), name)
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in ("yes", "no"):
            raise InputError(f"The figure's {name} is yes or no, not {quoted(text)}.")
        return text.lower() == "yes"
    if not text:
        return default
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise InputError(f"The figure's {name} must be a number, not {quoted(text)}.")


def with_setting(figure: FigureSettings, text: str) -> FigureSettings:
    """From text such as medians=yes or x_max=5."""
    names = [field.name for field in fields(FigureSettings) if field.name != "groups"]
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals or (name := name.lower().replace("-", "_")) not in names:
        raise InputError(
            f"{quoted(text)} is no setting of the figure. Write NAME=VALUE, with one of {listed(names, 99, 'or')}."
        )
    changes: dict[str, Any] = {name: _value(name, value)}
    return replace(figure, **changes)
