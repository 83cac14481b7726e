"""How the user wants the survival figure drawn."""

from dataclasses import dataclass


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
    x_min: float | None = None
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
    y_max: float | None = None
    risk_details: bool = False  # the censored and the events under those at risk
    dashed: bool = False  # a pattern for each group, for printing without colour
    rising: bool = False  # 1 - S; cumulative incidence always rises
    stacked: bool = False  # with competing events: the causes on top of one another
    stacked_group: str = ""  # whose causes; default: all patients'
    p_value: bool = True
    hazard_ratio: bool = True
    medians: bool = False
