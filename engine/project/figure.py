"""How the user wants the survival figure drawn."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GroupStyle:
    group: str
    label: str = ""
    colour: str = ""


@dataclass(frozen=True)
class FigureSettings:
    """Empty values mean automatic."""

    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_min: float = 0.0
    x_max: float | None = None
    x_step: float | None = None
    y_min: float = 0.0
    percent: bool = True
    bands: bool = True
    censor_marks: bool = True
    risk_table: bool = True
    groups: tuple[GroupStyle, ...] = ()  # in the order drawn
    width_mm: float = 170.0
    height_mm: float = 130.0
