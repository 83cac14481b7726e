"""What a regression found, and for whom."""

import math
from dataclasses import dataclass

from engine.numerics.chi_square import NO_TEST, ChiSquare
from engine.statistics.regression.model import Conventions, CoxModel, CoxTerm
from engine.statistics.regression.splines import Shape

EVENTS_PER_TERM = 10


@dataclass(frozen=True)
class LevelCount:
    level: str
    n: int  # patients who were ever at this level
    rows: int
    events: int


@dataclass(frozen=True, eq=False)
class FittedColumn:
    """What concerns all the coefficients of one covariate."""

    name: str
    levels: tuple[LevelCount, ...] = ()  # none for a number
    test: ChiSquare = NO_TEST  # that it has no effect
    curve: Shape | None = None
    nonlinear: ChiSquare = NO_TEST
    proportional: ChiSquare = NO_TEST
    drift: float = math.nan  # about how far its log ratio moves from the earlier half of the events to the later


@dataclass(frozen=True, eq=False, kw_only=True)
class CoxFit:
    """Of Cox's model, or of Fine and Gray's."""

    conventions: Conventions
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
    columns: tuple[FittedColumn, ...] = ()
    model: CoxModel | None = None  # None if the fit failed
    loglik: float = math.nan
    overall: ChiSquare = NO_TEST  # of all terms; with clusters it is the robust score test
    concordance: float = math.nan
    proportional: ChiSquare = NO_TEST

    @property
    def has_few_events(self) -> bool:
        return self.events < EVENTS_PER_TERM * len(self.terms)

    def terms_of(self, covariate: str) -> list[CoxTerm]:
        return [term for term in self.terms if term.covariate == covariate]

    def column(self, name: str) -> FittedColumn | None:
        return next((column for column in self.columns if column.name == name), None)
