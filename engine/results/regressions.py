"""The regression models of one analysis."""

from dataclasses import dataclass

from engine.regression.cox import CoxFit


@dataclass(frozen=True, eq=False)
class Regressions:
    cox: CoxFit | None = None  # of the user's terms
    group_ratios: CoxFit | None = None  # of the group alone, against the control
    group_subdistribution: CoxFit | None = None  # the same by Fine and Gray's model, with competing events
    dropped: tuple[tuple[str, int, int], ...] = ()  # a model's name, the patients it dropped and those it analysed
