"""Which patients an analysis covers, over what stretch of follow-up, and in what unit it speaks."""

from dataclasses import MISSING, dataclass

from engine.project.declaration import COLUMN, TIME, Declared, above_zero, not_negative, setting
from engine.table.numbers import UNITS


@dataclass(frozen=True)
class Condition(Declared):
    column: str = setting(MISSING, holds=COLUMN)
    operator: str = setting(MISSING, choices=("=", "!=", "<", "<=", ">", ">="))
    values: tuple[str, ...] = setting(MISSING)  # several, with = or !=, stand for any of them


@dataclass(frozen=True)
class Scope(Declared):
    conditions: tuple[Condition, ...] = setting(
        (), "--where", "keep the rows that meet it, as in nodes>4 or arm=a|b", form="CONDITION"
    )
    report_unit: str = setting("", "--report-unit", "of every time in the options and the output", choices=UNITS)
    censor_at: float | None = setting(
        None, "--censor-at", "end everyone's follow-up at this time", TIME, rule=above_zero("The end of follow-up")
    )
    landmark: float | None = setting(
        None, "--landmark", "start the clock again at this time", TIME, rule=not_negative("The landmark")
    )
