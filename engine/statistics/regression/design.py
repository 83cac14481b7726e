"""Learns a design from some patients: a term for each level, a step of a number, a curve, or one for each period."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import count_through
from engine.core.words import inline, listed, number
from engine.project.roles import Term
from engine.statistics.regression.model import CoxTerm, Design, Period
from engine.statistics.regression.setup import Setup
from engine.statistics.regression.splines import FEWEST_KNOTS, KNOT_SHARES, Shape


def _of_each_patient(values: Array, sample: Sample) -> Array:
    """A follow-up in several pieces must not count several times."""
    if sample.patient is None or sample.clustered:
        return values.repeat(sample.count)
    first_of_value = np.unique(np.column_stack([sample.patient, values]), axis=0, return_index=True)[1]
    return values[first_of_value].repeat(sample.count[first_of_value])


class _Learner:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.levels: dict[str, tuple[str, ...]] = {}
        self.shapes: dict[str, Shape] = {}
        self.notes: list[str] = []

    def terms(self, covariate: Covariate) -> list[CoxTerm]:
        wanted, label = covariate.term or Term(covariate.name), inline(self.setup.labels.column(covariate.name))
        if covariate.values.min() == covariate.values.max():
            raise FitFailure(
                f"{label} has the same value for every patient, so it has no effect to estimate. Remove it."
            )
        if covariate.levels:
            if wanted.spline or wanted.per != 1:
                self.notes.append(f"{label} holds categories, so it has neither a curve nor a ratio per unit.")
            terms = self._levels(covariate)
        elif wanted.spline:
            if wanted.periods or wanted.per != 1:
                self.notes.append(f"{label} is curved, so it has neither a ratio per unit nor one for each period.")
            return self._curve(covariate, label)
        else:
            terms = [CoxTerm(covariate.name, per=wanted.per)]
        periods = self._periods(wanted.periods, label)
        return [replace(term, period=period) for period in periods for term in terms] or terms

    def _levels(self, covariate: Covariate) -> list[CoxTerm]:
        present = tuple(covariate.levels[code] for code in np.flatnonzero(np.bincount(covariate.values.astype(int))))
        wanted = covariate.levels[covariate.reference]
        reference = wanted if wanted in present else present[0]
        self.levels[covariate.name] = present
        return [CoxTerm(covariate.name, level, reference) for level in present if level != reference]

    def _curve(self, covariate: Covariate, label: str) -> list[CoxTerm]:
        shape = Shape.of(_of_each_patient(covariate.values, self.setup.sample))
        if shape.knots.size < FEWEST_KNOTS or np.unique(covariate.values).size < shape.knots.size:
            raise FitFailure(f"{label} has too few different values for a curve. Make it straight, or categorical.")
        if shape.knots.size < len(KNOT_SHARES):
            self.notes.append(f"Two knots of {label} fall on one value, so its curve has {shape.knots.size}.")
        self.shapes[covariate.name] = shape
        return [CoxTerm(covariate.name, bend=bend) for bend in range(shape.knots.size - 1)]

    def _periods(self, cuts: Sequence[float], label: str) -> list[Period]:
        if not cuts:
            return []
        if self.setup.subdistribution:
            self.notes.append(f"Fine and Gray's model has no periods, so {label} has one ratio for all follow-up.")
            return []
        times = self.setup.sample.tally.event_times
        kept, times_passed = [], 0
        for cut in sorted(cuts):
            if cut > 0 and times_passed < (through := int(count_through(times, cut))) < times.size:
                kept.append(cut)
                times_passed = through
        if unused := sorted(set(cuts) - set(kept)):
            self.notes.append(
                f"The periods of {label} are not cut at {listed(map(number, unused), last='or')}, "
                "which would leave one with no events."
            )
        return [Period(start, end) for start, end in pairwise([0, *kept, np.inf])] if kept else []


def learn_design(setup: Setup, covariates: Sequence[Covariate]) -> tuple[Design, tuple[str, ...]]:
    """With a note on each wish that it cannot meet. The covariates have no gaps."""
    learner = _Learner(setup)
    terms = tuple(term for covariate in covariates for term in learner.terms(covariate))
    return Design(terms, learner.levels, learner.shapes), tuple(learner.notes)
