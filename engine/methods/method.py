"""What a method declares, and what it returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from engine.core.chart import Chart
from engine.core.draws import Draws
from engine.core.errors import InputError
from engine.core.estimate import Array, Estimate
from engine.core.features import Feature, refusal
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.core.words import counted, listed, number, quoted
from engine.distributions.family import Distribution, Family
from engine.methods.options import Option, Options
from engine.project.plan import DEFAULT_METHODS, DEFAULT_SEED

CELLS_PER_CHUNK = 10_000
Band = Callable[[Array], tuple[Array, Array]]

CONFIDENCE = "confidence interval"
BOOTSTRAP = "bootstrap confidence interval"
CREDIBLE = "credible interval"

UNHANDLED = {
    Feature.RECURRENT: "It cannot allow for recurrent events, which have no survival curve. "
    "The mean number of events per patient describes them.",
    Feature.COMPETING: "It cannot allow for competing events, and would overstate the risk. "
    "The cumulative incidence answers that question.",
    Feature.LATE_ENTRY: "It cannot allow for late entry, and would overstate survival. "
    "Use Kaplan-Meier or a maximum-likelihood fit.",
    Feature.CLUSTERS: "It takes every row for a different patient, so its intervals would be too narrow. "
    "Use Kaplan-Meier, which allows for several rows per patient.",
}


class Purpose(Enum):
    DESCRIBE = "Describe survival"
    FIT = "Fit a distribution"
    LONG_TERM = "Long-term survivors, or an unusual shape"
    OUTLIERS = "My data has outliers"
    PRIOR = "I have prior knowledge, or few patients"


@dataclass(frozen=True)
class Context:
    level: float = 0.95
    seed: int = DEFAULT_SEED
    resample: bool = True  # False leaves bootstraps for later
    progress: Progress = silent
    curve_only: bool = False  # a simulation needs no median
    is_resample: bool = False  # one of many, so a search may be shorter

    def rng(self, stream: str) -> np.random.Generator:
        """The same numbers for the same seed, whatever else is run."""
        return np.random.default_rng([self.seed, *stream.encode()])


@dataclass(frozen=True, eq=False)
class Model:
    curve: Callable[[Array], Array]  # defined past the horizon too
    median: Estimate
    band: Band | None = None
    interval: str = CONFIDENCE  # what kind of interval the band and limits are
    parameters: Mapping[str, Estimate] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    statistics: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    distribution: Distribution | None = None
    jumps: Array | None = None  # the times at which the curve steps down
    horizon: float = math.inf  # nothing is estimated past this time
    envelope: Band | None = None
    outlier_rows: tuple[int, ...] = ()
    ranking_loglik: float | None = None  # set where the fit maximises the common likelihood
    long_term: Estimate | None = None  # the share who never have the event, where the model estimates it
    leeway: float = 0.0  # how far its few suspect rows may part it from Kaplan-Meier
    quotable: bool = True  # False keeps its numbers out of the summary
    chosen: Options = field(default_factory=dict)  # the options that were left for the data to settle
    charts: Callable[[str], tuple[Chart, ...]] | None = None  # from the time axis's label

    @classmethod
    def parametric(cls, distribution: Distribution) -> "Model":
        return cls(
            distribution.survival,
            Estimate(float(distribution.quantile([0.5])[0])),
            parameters={name: Estimate(value) for name, value in distribution.named.items()},
            meanings=distribution.family.meanings,
            distribution=distribution,
        )

    def with_warning(self, warning: str) -> "Model":
        return replace(self, warnings=(*self.warnings, warning))

    def survival(self, times: Array) -> Array:
        return self._within_horizon(times, self.curve(times))

    def limits(self, times: Array) -> tuple[Array, Array]:
        lower, upper = self.band(times) if self.band else np.full((2, len(times)), np.nan)
        return self._within_horizon(times, lower), self._within_horizon(times, upper)

    def _within_horizon(self, times: Array, values: Array) -> Array:
        return np.where(times <= self.horizon * (1 + TIE_TOLERANCE), values, np.nan)


@dataclass(frozen=True, eq=False)
class ManyFits:
    values: Array  # a row of parameters per sample; NaN where the fit failed
    root: Array | None = None  # of the Wald covariance, for methods that have one


@dataclass(frozen=True, eq=False)
class Method:
    id: str
    name: str
    purpose: Purpose
    help: str  # when to use it, in one sentence
    description: str  # what was done, for a paper's methods section
    estimate: Callable[[Sample, Options, Context], Model]
    options: tuple[Option, ...] = ()
    cluster: str = ""  # a heading shared by close relatives
    min_events: int = 0
    family: Family | None = None
    zero_moved: bool = False  # events at time 0 are moved to half the smallest positive time
    fit_many: Callable[[Draws, Options], ManyFits] | None = None  # the same estimates, faster
    cells_at_once: int = CELLS_PER_CHUNK  # patients in the resamples fitted together; few enough to feel Cancel
    resamples: int = 0  # above 0, intervals come from refitting this many resamples
    check: Callable[[Options], None] | None = None
    phrase: str = ""  # the main options as a sentence with {key} gaps; each group may have its own
    preview: Callable[[Options, str], Chart | None] | None = None
    handles: Feature = Feature.NONE  # it declines a sample that has any other
    slow: bool = False  # the fit or its bootstrap takes too long to run unasked
    plain: bool = False  # one family for everybody, which a plateau or a typing error pulls askew
    follows_plateau: bool = False
    finds_errors: bool = False  # the rows that it lists are suspect, not merely unused
    own: bool = False  # devised for this program, and published nowhere

    @property
    def is_default(self) -> bool:
        return self.id in DEFAULT_METHODS

    def resolve(self, given: Options) -> dict[str, str | float | None]:
        """The options checked, and complete with their defaults."""
        keys = [option.key for option in self.options]
        for key in given:
            if key not in keys:
                remedy = f"Its options are {listed(keys)}." if keys else "It takes no options."
                raise InputError(f"{self.id} has no option {quoted(key)}. {remedy}")
        options = {option.key: option.parse(given.get(option.key), self.id) for option in self.options}
        if self.check:
            self.check(options)
        return options

    def obstacle(self, sample: Sample) -> str:
        """Why the method cannot run on this sample; empty if it can."""
        if reason := refusal(self.name, sample.features, self.handles, UNHANDLED):
            return reason
        events = sample.events
        if events >= self.min_events:
            return ""
        return (
            f"Too few events: it needs at least {self.min_events}, and the data have "
            f"{counted(events, 'event') if events else 'none'}."
        )

    def named_settings(self, options: Options) -> dict[str, str | float | None]:
        """By the names that the user sees."""
        return {option.label.replace(", ", " ").lower(): options[option.key] for option in self.options}

    def label(self, options: Options, among_siblings: bool = False) -> str:
        """A prior is long, so it is spelled out only to tell two uses of one method apart."""
        if self.phrase and not among_siblings:
            return self.name
        changed = [
            f"{option.key} {value if isinstance(value, str) else number(value, 6)}"
            for option in self.options
            if (value := options.get(option.key)) not in (None, option.default)
        ]
        return f"{self.name} ({', '.join(changed)})" if changed else self.name
