"""Covariates as the rows of a design matrix: a level each, a step of a number, a curve, and any of them by period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import count_before, count_through
from engine.core.words import inline, listed, number
from engine.project.roles import Term
from engine.regression.fit import CoxTerm, Period
from engine.regression.setting import Setting
from engine.regression.splines import FEWEST_KNOTS, KNOT_SHARES, Shape, basis


@dataclass(frozen=True, eq=False)
class Design:
    terms: tuple[CoxTerm, ...]
    values: Array  # a row for each term and a column for each entry, as if its period were the whole time
    shapes: dict[str, Shape]  # of the curved covariates
    notes: tuple[str, ...]

    def positions(self, covariate: str) -> tuple[int, ...]:
        return tuple(at for at, term in enumerate(self.terms) if term.covariate == covariate)

    @property
    def cuts(self) -> Array:
        return np.unique([term.period.start for term in self.terms if term.period and term.period.start])

    def in_force(self) -> Array:
        """Whether each term, as a row, applies between each cut and the next."""
        starts = np.append(0, self.cuts)
        spans = (term.period or Period(0, np.inf) for term in self.terms)
        return np.array([(span.start <= starts) & (starts < span.end) for span in spans])

    def laid_out(self, setting: Setting) -> tuple[Setting, Array]:
        """The entries and values to fit, with follow-up cut wherever a period ends."""
        if not self.cuts.size:
            return setting, self.values
        pieces, source = setting.cut_at(self.cuts)
        return pieces, self.values[:, source] * self.in_force()[:, count_before(self.cuts, pieces.sample.time)]


def _of_each_patient(values: Array, sample: Sample) -> Array:
    """A follow-up in several pieces must not count several times."""
    if sample.patient is None or sample.clustered:
        return values.repeat(sample.count)
    first_of_value = np.unique(np.column_stack([sample.patient, values]), axis=0, return_index=True)[1]
    return values[first_of_value].repeat(sample.count[first_of_value])


class _Builder:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.shapes: dict[str, Shape] = {}
        self.notes: list[str] = []

    def rows(self, covariate: Covariate) -> list[tuple[CoxTerm, Array]]:
        wanted, label = covariate.term or Term(covariate.name), inline(self.setting.labels.column(covariate.name))
        if covariate.values.min() == covariate.values.max():
            raise FitFailure(
                f"{label} has the same value for every patient, so it has no effect to estimate. Remove it."
            )
        if covariate.levels:
            if wanted.spline or wanted.per != 1:
                self.notes.append(f"{label} holds categories, so it has neither a curve nor a ratio per unit.")
            rows = self._levels(covariate)
        elif wanted.spline:
            if wanted.periods or wanted.per != 1:
                self.notes.append(f"{label} is curved, so it has neither a ratio per unit nor one for each period.")
            return self._curve(covariate, label)
        else:
            values = covariate.values if wanted.per == 1 else covariate.values / wanted.per
            rows = [(CoxTerm(covariate.name, per=wanted.per), values)]
        if periods := self._periods(wanted.periods, label):
            return [(replace(term, period=period), values) for period in periods for term, values in rows]
        return rows

    def _levels(self, covariate: Covariate) -> list[tuple[CoxTerm, Array]]:
        present = np.flatnonzero(np.bincount(covariate.values.astype(int))).tolist()
        reference = covariate.reference if covariate.reference in present else present[0]
        return [
            (CoxTerm(covariate.name, covariate.levels[code], covariate.levels[reference]), covariate.values == code)
            for code in present
            if code != reference
        ]

    def _curve(self, covariate: Covariate, label: str) -> list[tuple[CoxTerm, Array]]:
        shape = Shape.of(_of_each_patient(covariate.values, self.setting.sample))
        if shape.knots.size < FEWEST_KNOTS or np.unique(covariate.values).size < shape.knots.size:
            raise FitFailure(f"{label} has too few different values for a curve. Make it straight, or categorical.")
        if shape.knots.size < len(KNOT_SHARES):
            self.notes.append(f"Two knots of {label} fall on one value, so its curve has {shape.knots.size}.")
        self.shapes[covariate.name] = shape
        return [
            (CoxTerm(covariate.name, bend=bend), values)
            for bend, values in enumerate(basis(covariate.values, shape.knots))
        ]

    def _periods(self, cuts: Sequence[float], label: str) -> list[Period]:
        if not cuts:
            return []
        if self.setting.subdistribution:
            self.notes.append(f"Fine and Gray's model has no periods, so {label} has one ratio for all follow-up.")
            return []
        times = self.setting.sample.tally.event_times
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


def build_design(setting: Setting, covariates: Sequence[Covariate]) -> Design:
    """The covariates have no gaps."""
    builder = _Builder(setting)
    terms, rows = zip(*(row for covariate in covariates for row in builder.rows(covariate)), strict=True)
    return Design(terms, np.array(rows, float), builder.shapes, tuple(builder.notes))
