"""Everything that an analysis found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from engine.cohort.cohort import Cohort
from engine.comparison.life_table import LifeTable
from engine.comparison.rank_tests import PairTest
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.methods.maximum_likelihood import information_criteria
from engine.methods.nonparametric import StepCurve
from engine.methods.robust import Suspects
from engine.numerics.chi_square import ChiSquare
from engine.project.plan import Plan
from engine.regression.cox import CoxFit
from engine.results.fits import Fit, Ranked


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
