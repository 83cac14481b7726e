"""One analysis's patients as clean arrays, with a record of what was left out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import or_

import numpy as np

from engine.cohort.event_names import event_in_header
from engine.cohort.flow import Flow
from engine.cohort.problems import Problem
from engine.core.estimate import Array
from engine.core.features import Feature, features_among
from engine.core.sample import Sample
from engine.core.words import counted
from engine.project.labels import Labels
from engine.project.roles import Roles, Term
from engine.project.scope import Scope
from engine.table.table import Source, Table

EVERYONE = "All"
WIDE_GROUP = "Group"  # stands for the group column where each group has a column of its own
EXPOSURE_LEVELS = ("not exposed", "exposed")


@dataclass(frozen=True, eq=False)
class Covariate:
    name: str
    values: Array  # per entry of the sample: a number, or an index into `levels`; NaN where missing
    levels: tuple[str, ...] = ()
    reference: int = 0
    term: Term | None = None  # how the user wants it in a model


@dataclass(frozen=True)
class Repeats:
    """The patients whom the file has on several rows."""

    patients: int = 0
    rows: int = 0
    agreed: bool = False  # their rows agree in every column used, so each was counted once
    restarts_with: str = ""  # the numbering starts again with this column, so they are different people
    in_pieces: bool = False  # start-stop rows were joined
    in_doubt: tuple[int, ...] = ()  # rows that were kept, although the user has not said what they mean
    recurrent: bool = False  # follow-up goes on after an event

    @property
    def in_words(self) -> str:
        return f"{counted(self.rows, 'row')} belong to {counted(self.patients, 'patient')}"


@dataclass(frozen=True, eq=False)
class Cohort:
    """Times are in `unit`, which is the report's. Every array has a value for each entry of `sample`."""

    sample: Sample  # a patient is cut in two where their exposure begins
    group_names: tuple[str, ...]
    group_codes: Array
    covariates: tuple[Covariate, ...]  # the model's terms; an exposure is the first
    excluded: tuple[Problem, ...]
    notes: tuple[str, ...]
    unit: str
    roles: Roles  # with the evident ones filled in
    table: Table  # with its new columns
    flow: Flow
    scope: Scope = Scope()
    labels: Labels = Labels()
    made_from: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # each new column's sources
    control: int = 0  # the group that the others are compared with
    strata: tuple[Covariate, ...] = ()  # categories, none missing
    described: tuple[Covariate, ...] = ()  # one for each of `roles.described`
    subgroups: tuple[Covariate, ...] = ()  # categories
    exposure: Covariate | None = None  # with EXPOSURE_LEVELS; changes during follow-up unless there is a landmark
    event_name: str = ""  # a noun for the event, such as "death", where the data make it evident
    competing_names: tuple[str, ...] = ()  # for the numbers in `sample.competing`, from 1
    event_values: tuple[str, ...] = ()  # the status values that mean the event, as the file spells them
    censored_values: tuple[str, ...] = ()
    data_unit: str = ""  # what the file's times are in
    repeats: Repeats = Repeats()

    @property
    def source(self) -> Source:
        return self.table.source

    @cached_property
    def table_rows(self) -> Array:
        """Where each entry of the sample lies in the table."""
        rows = self.table.rows
        unbroken = rows[-1] - rows[0] + 1 == rows.size
        return self.sample.rows - rows[0] if unbroken else np.searchsorted(rows, self.sample.rows)

    def _joined(self, sample: Sample) -> Sample:
        if sample.clustered and self.exposure and sample.patient is not None:
            # Mend each row first, or one eye's first half would be joined to the other's second.
            rows = replace(sample, patient=sample.rows).joined()
            sample = replace(rows, patient=sample.patient[np.searchsorted(sample.rows, rows.rows)])
        return sample.joined()

    @cached_property
    def everyone(self) -> Sample:
        return self._joined(self.sample)

    @cached_property
    def groups(self) -> dict[str, Sample]:
        if len(self.group_names) == 1:
            return {self.group_names[0]: self.everyone}
        return {
            name: self._joined(self.sample.subset(self.group_codes == code))
            for code, name in enumerate(self.group_names)
        }

    @property
    def group_column(self) -> str:
        """With an exposure and no group column, the groups are the exposure's levels."""
        return WIDE_GROUP if self.roles.wide else self.roles.group or self.roles.exposure

    @cached_property
    def groups_change(self) -> bool:
        """Some patient moves from one group to another during follow-up."""
        return not self.sample.clustered and self.sample.patient_count < sum(
            sample.patient_count for sample in self.groups.values()
        )

    @cached_property
    def features(self) -> Feature:
        sample = self.sample
        in_pieces = sample.patient_count < sample.n and not sample.clustered
        own = features_among({Feature.CHANGING_GROUPS: self.groups_change, Feature.PIECES: in_pieces})
        return reduce(or_, (group.features for group in self.groups.values()), own)

    @property
    def group_covariate(self) -> Covariate:
        return Covariate(self.group_column or "Group", self.group_codes.astype(float), self.group_names, self.control)

    @property
    def characteristics(self) -> tuple[Covariate, ...]:
        """Every column that is read for each patient, the group aside. One may be here twice, read in two ways."""
        return (*self.covariates, *self.strata, *self.subgroups, *self.described)

    def group_label(self, name: str) -> str:
        return self.labels.level(self.group_column, name)

    def competing_label(self, name: str) -> str:
        """A competing event is named by a status value, or else by its own column."""
        roles = self.roles
        if name not in (roles.competing_event, *roles.competing_dates):
            return self.labels.level(roles.event, name)
        if (label := self.labels.of(name).label) or len(self.competing_names) > 1:
            return label or name
        noun = event_in_header(self.table, name)
        return "death from other causes" if noun == "death" and "death" in self.event_name else noun or name

    @cached_property
    def stratum_codes(self) -> Array | None:
        """From 0, one for each combination of the strata's levels that occurs."""
        if not self.strata:
            return None
        codes = np.zeros(self.sample.time.size, np.int64)
        for stratum in self.strata:
            codes = np.unique(codes * len(stratum.levels) + stratum.values.astype(np.int64), return_inverse=True)[1]
        return codes

    @property
    def time_label(self) -> str:
        return f"Time ({self.unit})" if self.unit else "Time"

    @property
    def headline(self) -> str:
        sample = self.everyone
        rows = f" on {counted(sample.n, 'row')}" if sample.clustered else ""
        competing = f"{sample.competing_events:,} competing, " if self.competing_names else ""
        censored = sample.censored
        if sample.patient is not None and not sample.clustered:  # a gap in follow-up is no censoring of the patient
            order = np.lexsort((sample.time, sample.patient))
            censored[order[:-1][np.diff(sample.patient[order]) == 0]] = False
        return (
            f"{counted(sample.patient_count, 'patient')}{rows}, {counted(sample.events, 'event')}, {competing}"
            f"{sample.count.sum(where=censored):,} censored"
        )
