"""A fitted regression, as plain values."""

import math
from dataclasses import dataclass

from engine.core.estimate import Estimate
from engine.fitting.likelihood import from_log_scale
from engine.numerics.chi_square import NO_TEST, ChiSquare
from engine.regression.splines import Curve

EVENTS_PER_TERM = 10
EXTREME_RATIO = math.log(1e4)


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


@dataclass(frozen=True)
class LevelCount:
    level: str
    n: int  # patients who were ever at this level
    rows: int
    events: int


@dataclass(frozen=True, eq=False)
class Column:
    """What concerns all the coefficients of one covariate."""

    name: str
    levels: tuple[LevelCount, ...] = ()  # none for a number
    test: ChiSquare = NO_TEST  # that it has no effect
    curve: Curve | None = None
    nonlinear: ChiSquare = NO_TEST
    proportional: ChiSquare = NO_TEST
    drift: float = math.nan  # about how far its log ratio moves from the earlier half of the events to the later


@dataclass(frozen=True, eq=False, kw_only=True)
class CoxFit:
    """Of Cox's model, or of Fine and Gray's."""

    n: int  # patients
    rows: int  # more than `n` only where a patient has several outcomes
    events: int
    dropped: int = 0  # patients
    dropped_rows: tuple[int, ...] = ()
    missing: tuple[tuple[str, int], ...] = ()  # each covariate with gaps, and the patients who lack it
    notes: tuple[str, ...] = ()  # what was asked for and could not be done
    message: str = ""  # why the fit failed
    separated: tuple[CoxTerm, ...] = ()  # if it failed because these have no finite estimate
    terms: tuple[CoxTerm, ...] = ()
    columns: tuple[Column, ...] = ()
    ties: str = "efron"
    penalised: bool = False
    robust: bool = False  # sandwich variances, and Wald's tests in place of likelihood ratios
    loglik: float = math.nan
    overall: ChiSquare = NO_TEST  # of all terms; with clusters it is the robust score test
    concordance: float = math.nan
    proportional: ChiSquare = NO_TEST

    @property
    def proportional_by_covariate(self) -> tuple[tuple[str, ChiSquare], ...]:
        return tuple((column.name, column.proportional) for column in self.columns if self.terms)

    @property
    def has_few_events(self) -> bool:
        return self.events < EVENTS_PER_TERM * len(self.terms)

    def terms_of(self, covariate: str) -> list[CoxTerm]:
        return [term for term in self.terms if term.covariate == covariate]

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)
