"""The patients that models are fitted to, and the conventions by which."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.core.estimate import Array
from engine.core.features import Feature
from engine.core.sample import Sample
from engine.core.tally import count_before, risk_span
from engine.project.labels import Labels
from engine.statistics.regression.firth import PenalisedPoint
from engine.statistics.regression.model import Conventions
from engine.statistics.regression.partial_likelihood import PartialLikelihood, Point
from engine.statistics.regression.risk_sets import RiskSets


@dataclass(frozen=True, eq=False)
class Setup:
    """Models of the same patients share one, and with it their risk sets."""

    sample: Sample
    strata: Array | None = None
    level: float = 0.95
    ties: str = "efron"
    firth: bool = False
    subdistribution: bool = False  # Fine and Gray's model, not Cox's
    stratified_by: tuple[str, ...] = ()  # the columns behind `strata`
    labels: Labels = Labels()  # for messages

    @cached_property
    def conventions(self) -> Conventions:
        """What was asked for, as far as it can be done."""
        sample = self.sample
        penalised = self.firth and not (sample.clustered or self.subdistribution)
        return Conventions(
            level=self.level,
            ties="breslow" if penalised or self.subdistribution else self.ties,
            penalised=penalised,
            subdistribution=self.subdistribution,
            cause_specific=sample.competing is not None and not self.subdistribution,
            clustered=sample.clustered,
            late_entry=Feature.LATE_ENTRY in sample.features,
            strata=self.stratified_by,
        )

    @cached_property
    def sets(self) -> RiskSets:
        efron = self.conventions.ties == "efron"
        return RiskSets(self.sample, self.strata, efron=efron, subdistribution=self.subdistribution)

    def null(self, values: Array) -> Point:
        """The likelihood of these terms with every coefficient at 0."""
        kind = PenalisedPoint if self.conventions.penalised else Point
        return kind(PartialLikelihood(self.sets, values), np.zeros(len(values)))

    def subset(self, keep: Array) -> "Setup":
        """`keep` is true or false for each entry."""
        return self if keep.all() else self._of(keep, self.sample.subset(keep))

    def _of(self, index: Array, sample: Sample) -> "Setup":
        return replace(self, sample=sample, strata=None if self.strata is None else self.strata[index])

    def cut_at(self, cuts: Array) -> tuple["Setup", Array]:
        """With follow-up cut into pieces at these rising times, and the entry that each piece comes from."""
        whole = self.sample
        entry = np.zeros(whole.time.size) if whole.entry is None else whole.entry
        edges = np.concatenate([[0], cuts, [np.inf]])
        first = risk_span(cuts, entry, whole.time)[0]
        last = np.maximum(first, count_before(cuts, whole.time))
        sizes = last - first + 1
        source = np.repeat(np.arange(sizes.size), sizes)
        period = np.arange(source.size) - np.repeat(np.cumsum(sizes) - sizes - first, sizes)
        pieces, final = whole.subset(source), period == last[source]
        pieces = replace(
            pieces,
            entry=np.maximum(entry[source], edges[period]),
            time=np.where(final, pieces.time, edges[period + 1]),
            event=pieces.event & final,
            patient=source if pieces.patient is None else pieces.patient,
        )
        return self._of(source, pieces), source
