"""The models of the user's terms."""

from dataclasses import dataclass

from engine.core.features import ANY_FOLLOW_UP
from engine.results.results import Finding
from engine.results.step import Offer
from engine.statistics.regression.adjusted import AdjustedCurve
from engine.statistics.regression.departures import Departure
from engine.statistics.regression.fit import CoxFit

MODEL = Offer("Cox model", ANY_FOLLOW_UP, asked=lambda cohort, plan: cohort.covariates)


@dataclass(frozen=True, eq=False)
class Regression:
    name: str
    fit: CoxFit  # of all the terms
    univariable: tuple[CoxFit, ...]  # of each alone


@dataclass(frozen=True, eq=False, kw_only=True)
class Cox(Finding):
    main: Regression
    fine_gray: Regression | None  # with competing events
    departures: tuple[Departure, ...]  # the terms that are not proportional, the group first
    adjusted: tuple[AdjustedCurve, ...]
    why_not_adjusted: str  # where the group is among other terms, and there are no adjusted curves

    @property
    def fit(self) -> CoxFit:
        return self.main.fit

    @property
    def models(self) -> tuple[Regression, ...]:
        return (self.main, self.fine_gray) if self.fine_gray else (self.main,)

    @property
    def subdistribution(self) -> CoxFit | None:
        """Fine and Gray's fit, if it gave ratios."""
        return self.fine_gray.fit if self.fine_gray and self.fine_gray.fit.terms else None
