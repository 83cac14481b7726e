"""A table and its column roles, made into clean arrays and a list of what was left out."""

from dataclasses import dataclass
from functools import cached_property

from engine.cohort.problems import Problem
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.words import counted
from engine.project.roles import Roles
from engine.table.table import Source

EVERYONE = "All"


@dataclass(frozen=True, eq=False)
class Covariate:
    name: str
    values: Array  # per row of the sample: a number, or an index into `levels`; NaN where missing
    levels: tuple[str, ...] = ()
    reference: int = 0


@dataclass(frozen=True, eq=False)
class Cohort:
    sample: Sample
    group_names: tuple[str, ...]
    group_codes: Array
    covariates: tuple[Covariate, ...]
    excluded: tuple[Problem, ...]
    notes: tuple[str, ...]
    unit: str
    roles: Roles
    source: Source

    @cached_property
    def groups(self) -> dict[str, Sample]:
        if len(self.group_names) == 1:
            return {self.group_names[0]: self.sample}
        return {name: self.sample.subset(self.group_codes == code) for code, name in enumerate(self.group_names)}

    @property
    def time_label(self) -> str:
        return f"Time ({self.unit})" if self.unit else "Time"

    @property
    def headline(self) -> str:
        sample = self.sample
        return (
            f"{counted(sample.n, 'patient')}, {counted(sample.events, 'event')}, {sample.n - sample.events:,} censored"
        )
