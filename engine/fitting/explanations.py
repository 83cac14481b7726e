"""Times that a family fits badly may be errors, long-term survivors, or natural to another family."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.distributions import CURE_FAMILIES, LOGLOGISTIC, LOGNORMAL, WEIBULL
from engine.distributions.family import Family
from engine.fitting import likelihood
from engine.fitting.contamination import MixtureFit, fit_mixture, slipped_loglik
from engine.numerics.batch import Batch

FAMILIES = (WEIBULL, LOGNORMAL, LOGLOGISTIC)
# Errors are few: at most this share of the rows (though 3 are always few), and this estimated share of strays.
FEW_ROWS, FEW_SHARE, ALWAYS_FEW = 0.25, 0.35, 3
LEAST_SURVIVORS = 5  # fewer make no plateau
# In log-likelihood.
STRONG_GAIN = 6.0  # over the plain fit
CLEAR_LEAD = 5.0  # of one explanation over another


@dataclass(frozen=True, eq=False)
class Rival:
    """The likeliest of several families, for each row."""

    families: tuple[Family, ...]
    logliks: Array  # (families, rows); minus infinity where there is no fit

    @classmethod
    def among(cls, families: tuple[Family, ...], batch: Batch, wanted: Array, progress: Progress = silent) -> "Rival":
        logliks, rows = np.full((len(families), len(batch)), -np.inf), np.flatnonzero(wanted)
        for at, family in enumerate(families if rows.size else ()):
            optimum = likelihood.fit(family, batch.take(rows), progress)
            logliks[at, rows] = np.where(optimum.found, optimum.value, -np.inf)
        return cls(families, logliks)

    @property
    def loglik(self) -> Array:
        return self.logliks.max(axis=0)

    @property
    def family(self) -> Family:
        """Of the first row."""
        return self.families[self.logliks[:, 0].argmax()]


@dataclass(frozen=True, eq=False)
class Explanations:
    """A family with stray times, weighed against its rivals. Every array has a value for each row of the batch."""

    batch: Batch
    mixture: MixtureFit
    progress: Progress

    @classmethod
    def of(cls, family: Family, batch: Batch, progress: Progress = silent) -> "Explanations":
        return cls(batch, fit_mixture(family, batch, progress), progress)

    @cached_property
    def _censored_strays(self) -> Array:
        stray = self.mixture.stray_probability(self.batch.censored_time, event=False) > 0.5
        return np.vecdot(stray, self.batch.censored_weight)

    @cached_property
    def _stray_events(self) -> Array:
        return self.mixture.stray_probability(self.batch.event_time, event=True) > 0.5

    @cached_property
    def many(self) -> Array:
        batch = self.batch
        events = np.vecdot(self._stray_events, batch.event_weight)
        most = np.maximum(FEW_ROWS * (batch.events + batch.censored_weight.sum(axis=1)), ALWAYS_FEW)
        strays = events + self._censored_strays
        return (strays > most + 1e-6) | ((self.mixture.share > FEW_SHARE) & (most > ALWAYS_FEW))

    @cached_property
    def other_family(self) -> Rival:
        others = tuple(family for family in FAMILIES if family is not self.mixture.family)
        return Rival.among(others, self.batch, self.mixture.significant, self.progress)

    @cached_property
    def cure(self) -> Rival:
        batch = self.batch
        outlasting = np.vecdot(batch.censored_time > batch.last_event[:, None], batch.censored_weight)
        late = np.maximum(outlasting, self._censored_strays)
        wanted = self._in_play & ~self.many & (late > LEAST_SURVIVORS - 1e-6)
        return Rival.among(CURE_FAMILIES, self.batch, wanted, self.progress)

    @cached_property
    def slipped(self) -> Array:
        return slipped_loglik(self.mixture, self.batch, self.progress)

    @property
    def rival(self) -> Family:
        """For a one-row batch: the best account that needs no errors."""
        return (self.cure if self.cure.loglik[0] + 1 > self.other_family.loglik[0] else self.other_family).family

    def errors_lead(self, wide: float, slip: float) -> bool:
        """For a one-row batch: errors of either kind beat every other family, and a plateau, by their margin."""
        rival = max(self.other_family.loglik[0], self.cure.loglik[0] + 1)
        return bool(self.mixture.mixed.value[0] > rival + wide or self.slipped[0] > rival + slip)

    @property
    def natural(self) -> Array:
        """Another family does clearly better, with no errors at all."""
        return self.other_family.loglik > self.mixture.mixed.value + CLEAR_LEAD

    @property
    def _in_play(self) -> Array:
        return self.mixture.significant & ~self.natural

    @property
    def survivors(self) -> Array:
        """A plateau does as well as errors by AIC, having one parameter fewer.

        Errors fall on events and censored times alike, so where hardly any long stray is an event they must do
        clearly better.
        """
        long = np.log(self.batch.event_time) > self.mixture.strays.centre
        censored = np.vecdot(self._stray_events & long, self.batch.event_weight) < self._censored_strays / 4
        return self.cure.loglik > self.mixture.mixed.value - np.where(censored, CLEAR_LEAD, 1)

    @property
    def discounted(self) -> Array:
        """The fit is the mixture's, without the strays' pull."""
        return self._in_play & ~self.many & ~self.survivors

    @property
    def declined(self) -> Array:
        """The family is plainly wrong for part of the cohort, and errors are not the reason."""
        return self._in_play & ~self.discounted & (self.mixture.gain > STRONG_GAIN)

    @property
    def values(self) -> Array:
        fit = self.mixture
        working = np.where(self.discounted[:, None], fit.mixed.working[:, :2], fit.plain.working)
        usable = fit.plain.found & ~fit.collapsed & ~self.declined
        return fit.family.from_working(np.where(usable[:, None], working, np.nan))
