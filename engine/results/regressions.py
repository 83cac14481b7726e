"""The regression models of one analysis."""

from dataclasses import dataclass

from engine.statistics.regression.adjusted import AdjustedCurve
from engine.statistics.regression.departures import Departure
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.subgroups import Subgroup

COX, FINE_GRAY = "Cox regression", "Fine-Gray regression"


@dataclass(frozen=True, eq=False)
class Regressions:
    cox: CoxFit | None = None  # of the user's terms
    univariable: tuple[CoxFit, ...] = ()  # of each of them alone
    fine_gray: CoxFit | None = None  # the same two, with competing events
    fine_gray_univariable: tuple[CoxFit, ...] = ()
    group_ratios: CoxFit | None = None  # of the group alone, against the control
    group_subdistribution: CoxFit | None = None  # the same by Fine and Gray's model, with competing events
    departures: tuple[Departure, ...] = ()  # the terms of `cox` that are not proportional, the group first
    adjusted: tuple[AdjustedCurve, ...] = ()
    why_not_adjusted: str = ""  # where the group is among other terms, and there are no adjusted curves
    subgroups: tuple[Subgroup, ...] = ()
    why_no_subgroups: str = ""  # where some were asked for
    notes: tuple[str, ...] = ()  # the options that do not apply to these data

    @property
    def dropped(self) -> tuple[tuple[str, int, int], ...]:
        """Each model's name, the patients that it dropped and those that it analysed."""
        fitted = ((COX, self.cox), (FINE_GRAY, self.fine_gray if self.fine_gray and self.fine_gray.terms else None))
        return tuple((name, fit.dropped, fit.n) for name, fit in fitted if fit)
