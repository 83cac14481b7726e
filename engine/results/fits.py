"""One method's result for one group."""

from dataclasses import dataclass

from engine.methods.goodness import Goodness
from engine.methods.method import Method, Model
from engine.methods.options import Options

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
