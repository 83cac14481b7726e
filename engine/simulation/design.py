"""What is simulated: a truth, a sample size, censoring, contamination and methods."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np

from engine.core.draws import Draws
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, number, quoted
from engine.methods.options import Option, Options
from engine.methods.registry import find_method
from engine.project.plan import DEFAULT_SEED, Choice, Plan
from engine.simulation.truth import Truth, required_settings

MOST_PATIENTS = 1_000_000
MOST_REPLICATES = 10_000_000
JUDGED_AT = np.arange(1, 20) / 20

_FRACTION = Option("fraction", "Share", "A share between 0 and 1.", positive=False)
CENSORING = {"type1": "A fixed end of study", "uniform": "Uniform follow-up"}
CONTAMINATION = {
    "outliers": (
        "Some times multiplied",
        (_FRACTION, Option("factor", "Factor", "What the chosen times are multiplied by.")),
    ),
    "noise": ("Uniform noise on every time", (_FRACTION,)),
    "cauchy": (
        "Some times from a Cauchy",
        (_FRACTION, Option("scale", "Cauchy scale", "The wavelet paper names 0.5.", 0.5)),
    ),
}


def _settings(what: str, kind: str, kinds: Mapping[str, tuple[Option, ...]], given: Options) -> dict[str, float]:
    if kind not in kinds:
        raise InputError(f"There is no {what} called {quoted(kind)}. Choose {listed(kinds, last='or')}.")
    settings = required_settings(f"the {kind} {what}", kinds[kind], given)
    if not 0 <= settings["fraction"] < 1:
        raise InputError(
            f"The {what} fraction must be at least 0 and under 1, such as 0.2; it is {settings['fraction']:g}."
        )
    return settings


@dataclass(frozen=True)
class Censoring:
    kind: str  # one of CENSORING, or "observed"
    fraction: float
    observed: tuple[float, ...] = ()  # equally likely follow-up times

    @classmethod
    def parse(cls, kind: str, given: Options) -> "Censoring | None":
        fraction = _settings("censoring", kind, dict.fromkeys(CENSORING, (_FRACTION,)), given)["fraction"]
        return cls(kind, fraction) if fraction else None

    @property
    def label(self) -> str:
        return f"{number(100 * self.fraction)}% censored ({CENSORING.get(self.kind, 'As in your data').lower()})"

    def end(self, truth: Truth) -> float:
        """The longest follow-up, chosen so that the expected censored share is `fraction`."""
        if self.observed:
            return max(self.observed)
        end = float(truth.quantile(np.array([1 - self.fraction]))[0])
        if self.kind == "type1" or not 0 < end < math.inf:
            return end
        # The censored share is the mean of S over (0, end); the substitution u = x^3 resolves its steep start.
        x = (np.arange(4000) + 0.5) / 4000
        low, high = end, end * 1e12
        for _ in range(45):
            end = math.sqrt(low * high)
            low, high = (end, high) if np.mean(3 * x**2 * truth.survival(end * x**3)) > self.fraction else (low, end)
        return end

    def times(self, end: float, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        if self.observed:
            return rng.choice(self.observed, shape)
        return rng.uniform(0, end, shape) if self.kind == "uniform" else np.full(shape, end)


@dataclass(frozen=True)
class Contamination:
    kind: str
    fraction: float
    factor: float = 10.0
    scale: float = 0.5

    @classmethod
    def parse(cls, kind: str, given: Options) -> "Contamination":
        kinds = {name: options for name, (_, options) in CONTAMINATION.items()}
        return cls(kind, **_settings("contamination", kind, kinds, given))

    @property
    def label(self) -> str:
        share = f"{number(100 * self.fraction)}%"
        return {
            "outliers": f"{share} of times multiplied by {number(self.factor)}",
            "noise": f"{share} uniform noise",
            "cauchy": f"{share} of times from |Cauchy(0, {number(self.scale)})|",
        }[self.kind]

    def apply(self, time: Array, rng: np.random.Generator) -> Array:
        if self.kind == "noise":
            return (1 - self.fraction) * time + self.fraction * rng.uniform(0, 100, time.shape)
        picked = rng.random(time.shape).argsort(axis=1) < round(self.fraction * time.shape[1])
        wrong = time * self.factor if self.kind == "outliers" else self.scale * np.abs(rng.standard_cauchy(time.shape))
        return np.where(picked, wrong, time)


@dataclass(frozen=True, eq=False)
class Cell:
    truth: Truth
    n: int
    choices: tuple[Choice, ...]
    censoring: Censoring | None = None
    contamination: Contamination | None = None
    case: str = ""  # its name among the study's other cells
    short_names: tuple[str, ...] = ()  # of the methods, where their own would be too alike
    extra_times: tuple[float, ...] = ()  # also give the squared error of survival at these
    accept: Callable[[Draws], Array] | None = None  # keeps only some samples
    extra_measures: Callable[[Draws], list[dict[str, Array]]] | None = None  # per method
    printed: Mapping[tuple[int, str], float] = field(default_factory=dict)  # by method and measure

    @property
    def label(self) -> str:
        return ", ".join(part.label for part in (self.truth, self.censoring, self.contamination) if part)

    @property
    def method_labels(self) -> list[str]:
        ids = [choice.method for choice in self.choices]
        return list(self.short_names) or [
            method.label(method.resolve(choice.options), ids.count(choice.method) > 1)
            for choice, method in zip(self.choices, map(find_method, ids), strict=True)
        ]

    @cached_property
    def end(self) -> float:
        return self.censoring.end(self.truth) if self.censoring else math.inf

    @cached_property
    def times(self) -> Array:
        """The true 5%, 10%, ..., 95% quantiles that lie within follow-up."""
        times = self.truth.quantile(JUDGED_AT)
        return times[np.isfinite(times) & (times <= self.end * (1 + 1e-9))]

    def check(self) -> None:
        if not 2 <= self.n <= MOST_PATIENTS:
            raise InputError(f"A sample size must be from 2 to {MOST_PATIENTS:,}; it is {self.n}.")
        if not self.choices:
            raise InputError("No method is chosen. Choose at least one.", hint="Name it with --method.")
        for choice in self.choices:
            method = find_method(choice.method)
            method.resolve(choice.options)
            if choice.by_group:
                raise InputError("A simulated sample has no groups, so no setting can name one.")
            if self.n < method.min_events:
                raise InputError(
                    f"{method.name} needs at least {method.min_events} events, so it cannot run on {self.n} patients. "
                    "Raise the sample size."
                )
        first, last = self.truth.quantile(np.array([1e-6, 1 - 1e-9]))
        if math.isinf(last) and math.isinf(self.end) and self.truth.survival(np.array([1e200]))[0] > 1e-6:
            raise InputError(
                "Under this truth some patients never have the event. Add censoring, with a share above theirs."
            )
        if not (first > 1e-100 and min(last, self.end) < 1e100):
            raise InputError("This truth gives times too extreme to store. Choose more moderate parameters.")
        if not self.times.size:
            raise InputError(
                "Follow-up ends before 5% of the patients have had the event, which leaves nothing to judge. "
                "Lower the censored share."
            )

    def _draw(self, rng: np.random.Generator, rows: int) -> Draws:
        time = self.truth.sample(rng, (rows, self.n))
        limit = self.censoring.times(self.end, rng, (rows, self.n)) if self.censoring else np.inf
        recorded = np.minimum(time, limit)
        return Draws(self.contamination.apply(recorded, rng) if self.contamination else recorded, time <= limit)

    def draw(self, rng: np.random.Generator, rows: int) -> Draws:
        if self.accept is None:
            return self._draw(rng, rows)
        time, event = np.zeros((0, self.n)), np.zeros((0, self.n), bool)
        while len(time) < rows:
            draws = self._draw(rng, 4 * rows)
            kept = self.accept(draws)
            time, event = np.vstack([time, draws.time[kept]]), np.vstack([event, draws.event[kept]])
        return Draws(time[:rows], event[:rows])


class Aim(Enum):
    MEASURE = auto()
    REPRODUCE = auto()  # a paper's tables
    ADVISE = auto()  # on the methods for the user's data


@dataclass(frozen=True, eq=False)
class Study:
    title: str
    cells: Sequence[Cell]
    replicates: int = 1000
    seed: int = DEFAULT_SEED
    level: float = 0.95
    nested_bootstrap: bool = False  # also measure the coverage of intervals that refit resamples
    notes: tuple[str, ...] = ()
    aim: Aim = Aim.MEASURE
    errors_suspected: bool = False  # in the data that it imitates

    def check(self) -> None:
        Plan(level=self.level, seed=self.seed)  # the same values are refused
        if not 2 <= self.replicates <= MOST_REPLICATES:
            raise InputError(
                f"The number of replicates must be from 2 to {MOST_REPLICATES:,}; it is {self.replicates}."
            )
        if not self.cells:
            raise InputError("No sample size is given. Enter at least one, such as 50.", hint="Give it with --n.")
        for cell in self.cells:
            cell.check()


def own_study(
    truth: Truth,
    sizes: Sequence[int],
    choices: tuple[Choice, ...],
    censoring: Censoring | None,
    contamination: Contamination | None,
) -> Study:
    cells = [Cell(truth, n, choices, censoring, contamination) for n in sizes]
    return Study("Simulation study", cells, notes=tuple(f"The truth is {cell.label}." for cell in cells[:1]))
