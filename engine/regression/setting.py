"""The patients that models are fitted to, and the conventions by which."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import count_before, risk_span
from engine.project.labels import Labels
from engine.regression.risk_sets import RiskSets


@dataclass(frozen=True, eq=False)
class Setting:
    """Models of the same patients share one, and with it their risk sets."""

    sample: Sample
    strata: Array | None = None
    level: float = 0.95
    ties: str = "efron"
    firth: bool = False
    subdistribution: bool = False  # Fine and Gray's model, not Cox's
    labels: Labels = Labels()  # for messages

    @property
    def robust(self) -> bool:
        """The likelihood is not a true one, so variances are sandwiches and there is no likelihood ratio."""
        return self.sample.clustered or self.subdistribution

    @property
    def penalised(self) -> bool:
        return self.firth and not self.robust

    @property
    def efron(self) -> bool:
        return self.ties == "efron" and not (self.penalised or self.subdistribution)

    @cached_property
    def sets(self) -> RiskSets:
        return RiskSets(self.sample, self.strata, efron=self.efron, subdistribution=self.subdistribution)

    def subset(self, keep: Array) -> "Setting":
        """`keep` is true or false for each entry."""
        return self if keep.all() else self._of(keep, self.sample.subset(keep))

    def _of(self, index: Array, sample: Sample) -> "Setting":
        return replace(self, sample=sample, strata=None if self.strata is None else self.strata[index])

    def cut_at(self, cuts: Array) -> tuple["Setting", Array]:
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
