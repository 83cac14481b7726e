"""A fitted model as a plain value. It holds no patient, so it can be kept, pooled or given new ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.estimate import Array, Estimate
from engine.fitting.likelihood import from_log_scale
from engine.statistics.regression.splines import Shape, basis

EXTREME_RATIO = math.log(1e4)


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """How a model was fitted."""

    level: float
    ties: str
    penalised: bool  # by Firth's method, with profile limits
    subdistribution: bool  # Fine and Gray's model, not Cox's
    cause_specific: bool  # Cox's, with competing events censored
    clustered: bool
    late_entry: bool
    strata: tuple[str, ...]

    @property
    def robust(self) -> bool:
        """The likelihood is not a true one, so variances are sandwiches and Wald's tests replace its ratios."""
        return self.clustered or self.subdistribution


@dataclass(frozen=True)
class Period:
    """The time after `start`, up to and including `end`."""

    start: float
    end: float

    def __str__(self) -> str:
        if math.isinf(self.end):
            return f"after time {self.start:g}"
        return f"from time {self.start:g} to {self.end:g}" if self.start else f"up to time {self.end:g}"


@dataclass(frozen=True)
class CoxTerm:
    """One coefficient."""

    covariate: str
    level: str = ""  # empty for a number
    reference: str = ""
    per: float = 1.0
    bend: int | None = None  # its place in a curve, from 0 for the straight part
    period: Period | None = None
    coefficient: Estimate = Estimate()
    p: float = math.nan

    @property
    def name(self) -> str:
        name = f"{self.covariate}={self.level}" if self.level else self.covariate + "'" * (self.bend or 0)
        return f"{name} {self.period}" if self.period else name

    @property
    def step_too_large(self) -> bool:
        """One unit of a number is far outside the data's range."""
        return not self.level and self.bend is None and abs(self.coefficient.value) > EXTREME_RATIO

    @property
    def hazard_ratio(self) -> Estimate:
        """One coefficient of a curve has none."""
        return Estimate() if self.step_too_large or self.bend is not None else from_log_scale(self.coefficient)


@dataclass(frozen=True, eq=False)
class Design:
    """How columns become terms: the levels, steps, knots and cuts that were learnt from some patients."""

    terms: tuple[CoxTerm, ...]
    levels: Mapping[str, tuple[str, ...]]  # those that they had, in each column of categories
    shapes: Mapping[str, Shape]  # of each curved column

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

    def _rows(self, covariate: Covariate) -> Sequence[Array] | Array:
        name, values = covariate.name, covariate.values
        terms = [self.terms[at] for at in self.positions(name)]
        if name in self.shapes:
            return basis(values, self.shapes[name].knots)
        if name not in self.levels:
            return [values / term.per for term in terms]
        # By name, since other patients' levels may have other codes. The last place is for a gap.
        levels = [*covariate.levels, ""]
        codes, known = np.nan_to_num(values, nan=-1).astype(int), np.isin(levels, self.levels[name])
        return [np.where(known, np.isin(levels, term.level), np.nan)[codes] for term in terms]

    def matrix(self, covariates: Sequence[Covariate]) -> Array:
        """A row for each term, whatever its period, and a column for each patient. NaN for a gap or a new level."""
        given = {covariate.name: covariate for covariate in covariates}
        names = dict.fromkeys(term.covariate for term in self.terms)
        return np.array([row for name in names for row in self._rows(given[name])], float)


@dataclass(frozen=True, eq=False)
class BaselineHazard:
    """Its steps, by stratum and then by time. A patient's are these times exp(coefficients (x - centres) - offset)."""

    centres: Array
    offset: float
    stratum: Array
    time: Array
    step: Array
    step_variance: Array  # if the coefficients were known
    means: Array  # of each term, less its centre, among those at risk: how a step moves with its coefficient


@dataclass(frozen=True, eq=False)
class CoxModel:
    design: Design
    coefficients: Array
    covariance: Array
    baseline: BaselineHazard | None = None  # it has a step for each event, so it is kept only when asked for

    def on_curve(self, column: str, values: Array, reference: float, level: float) -> list[Estimate]:
        """A curved column's log ratios, against this value of it."""
        index, shape = list(self.design.positions(column)), self.design.shapes[column]
        contrasts = basis(values, shape.knots) - basis(np.array([reference]), shape.knots)
        errors = np.sqrt(np.maximum((contrasts * (self.covariance[index][:, index] @ contrasts)).sum(axis=0), 0))
        pairs = zip((self.coefficients[index] @ contrasts).tolist(), errors.tolist(), strict=True)
        return [Estimate.normal(value, se, level) for value, se in pairs]
