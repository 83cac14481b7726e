"""Which patients an analysis covers, over what stretch of follow-up, and in what unit it speaks."""

from dataclasses import dataclass

OPERATORS = ("=", "!=", "<", "<=", ">", ">=")


@dataclass(frozen=True)
class Condition:
    column: str
    operator: str  # one of OPERATORS
    values: tuple[str, ...]  # several, with = or !=, stand for any of them


@dataclass(frozen=True)
class Scope:
    """Every time here, in the plan and in the figure is in the report's unit."""

    conditions: tuple[Condition, ...] = ()  # a row must meet all
    report_unit: str = ""  # default: the data's own
    censor_at: float | None = None
    landmark: float | None = None
