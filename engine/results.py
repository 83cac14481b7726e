"""Everything that an analysis found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from engine.comparison.cox import CoxFit
from engine.comparison.life_table import LifeTable
from engine.comparison.rank_tests import ChiSquare, PairTest
from engine.data.cohort import Cohort
from engine.estimate import Array, Estimate
from engine.goodness import Goodness
from engine.methods.maximum_likelihood import information_criteria
from engine.methods.method import Method, Model
from engine.methods.nonparametric import StepCurve
from engine.methods.options import Options
from engine.methods.robust import Suspects
from engine.plan import Plan
from engine.sample import Sample

CLOSE_AIC = 2  # a fit within this of the best counts as about as good


@dataclass(frozen=True, eq=False)
class Fit:
    method: Method
    options: Options
    model: Model | None = None
    message: str = ""  # why there is no model
    goodness: Goodness | None = None
    among_siblings: bool = False  # the same method was chosen more than once
    misses: bool = False  # visibly leaves the Kaplan-Meier band

    @property
    def label(self) -> str:
        return self.method.label(self.options, self.among_siblings)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.model.warnings if self.model else ()

    @property
    def statistics(self) -> dict[str, float]:
        return {**(self.model.statistics if self.model else {}), **(self.goodness.statistics if self.goodness else {})}


@dataclass(frozen=True, eq=False)
class Ranked:
    fit: Fit
    loglik: float
    parameters: int
    aic: float
    bic: float


@dataclass(frozen=True, eq=False)
class GroupResults:
    name: str
    sample: Sample
    kaplan_meier: StepCurve
    fits: tuple[Fit, ...]
    median_follow_up: Estimate
    restricted_mean: Estimate
    suspects: Suspects | None = None
    life_table: LifeTable | None = None
    wavelet_comparison: tuple[Fit, ...] = ()

    @property
    def ranking(self) -> list[Ranked]:
        """The fits that maximise the common likelihood, best AIC first."""
        ranked = []
        for fit in self.fits:
            if fit.model and (loglik := fit.model.ranking_loglik) is not None and math.isfinite(loglik):
                count = len(fit.model.parameters)
                ranked.append(Ranked(fit, parameters=count, **information_criteria(loglik, count, self.sample.n)))
        return sorted(ranked, key=lambda entry: entry.aic)

    @property
    def featured(self) -> list[Fit]:
        """What a reader sees first: the best-ranked fit, and every fit that AIC cannot rank."""
        also_ran = [entry.fit for entry in self.ranking[1:]]
        return [fit for fit in self.fits if fit.model and fit not in also_ran]


@dataclass(frozen=True, eq=False)
class Comparison:
    tests: Mapping[str, ChiSquare]
    expected: Array  # each group's events if survival were the same
    pairwise: tuple[PairTest, ...]
    mean_differences: tuple[tuple[str, Estimate, float], ...]  # group, difference from the first group, p


@dataclass(frozen=True, eq=False)
class Results:
    cohort: Cohort
    plan: Plan
    times: Array
    tau: float
    groups: tuple[GroupResults, ...]
    comparison: Comparison | None
    cox: CoxFit | None
    notes: tuple[str, ...]
    pending: bool  # bootstraps have yet to run
