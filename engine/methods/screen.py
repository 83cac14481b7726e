"""Looks for typing errors: a few rows that stand apart, and that nothing else explains."""

from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.distributions.family import Distribution, Family
from engine.fitting import likelihood
from engine.fitting.explanations import ALWAYS_FEW, FAMILIES, STRONG_GAIN, Explanations
from engine.numerics.batch import Batch

LEAST_EVENTS = 8
MOST_SUSPECT = 0.15  # of the patients
APART = 2.5  # a ratio of times
SURE = 0.95  # the probability that the most suspect row is stray
# In log-likelihood, of errors over the best other family. Each further family tried is a further chance of a false
# alarm, so it needs more.
WIDE_LEAD, SLIP_LEAD, FURTHER_LEAD = 3.0, 1.0, 2.0
SURPRISING = 0.02  # the number of patients that a family expects as far out as the farthest
CELLS = 60


@dataclass(frozen=True)
class Suspects:
    family: Family  # that the other times follow
    rows: tuple[int, ...]


def _most_errors(sample: Sample) -> float:
    return max(MOST_SUSPECT * sample.n, ALWAYS_FEW)


def _below_a_gap(times: Array, honest: float) -> Array:
    """The short times under the last empty stretch, if half or more are. An early peak in risk leaves no gap."""
    ordered = np.append(np.sort(times), honest)
    gaps = np.flatnonzero(ordered[1:] >= APART * ordered[:-1])
    clear = gaps.size and gaps[-1] + 1 >= times.size / 2
    return times <= ordered[gaps[-1]] if clear else np.zeros(times.size, bool)


def standing_apart(found: Explanations, sample: Sample, certainty: float = 0.5) -> Array:
    """The rows that are likelier stray than not and far from the honest ones, provided that they are few."""
    mixture, time = found.mixture, sample.time
    long = time > np.exp(mixture.strays.centre[0, 0])
    probability = mixture.stray_probability(time[None], event=True)[0] * (sample.event | long)
    stray = probability > 0.5
    honest = time[~stray & (time > 0) & (sample.event | long)]
    apart = np.zeros(time.size, bool)
    if honest.size:
        apart[stray & long] = time.max() >= APART * honest.max()
        apart[stray & ~long] = _below_a_gap(time[stray & ~long], honest.min())
    few = sample.count[apart].sum() <= _most_errors(sample)
    return apart & few & (probability[apart].max(initial=0) > certainty)


def _surprised(family: Family, sample: Sample, inner: Batch, ends: Array) -> bool:
    """Whether the family, fitted without the pull of the longest times, finds the first event or last time odd."""
    optimum = likelihood.fit(family, inner)
    if not optimum.found[0]:
        return False
    early, late = Distribution(family, family.from_working(optimum.working[0])).survival(ends)
    return bool(sample.n * min(1 - early, late) < SURPRISING)


def _families_to_try(sample: Sample, batch: Batch) -> list[Family]:
    """A quick look that spares most data the mixture."""
    tally, most = sample.tally, _most_errors(sample)
    leaving = np.cumsum(tally.events + tally.censored)
    cap = tally.time[np.searchsorted(leaving, sample.n - most)]
    events = tally.event_times[tally.event_times > 0]
    early = events[: int(most) + 1]
    # NaN stands for an end at which nothing stands apart.
    ends = np.where(
        [(early[1:] >= APART * early[:-1]).any(), sample.last_time >= APART * cap],
        [events[0], sample.last_time],
        np.nan,
    )
    if np.isnan(ends).all():
        return []
    inner = batch.censored_at(cap)
    return [family for family in FAMILIES if _surprised(family, sample, inner, np.nan_to_num(ends, nan=cap))]


def can_screen(sample: Sample) -> bool:
    return not sample.features and sample.events >= LEAST_EVENTS and sample.tally.event_times.size > 2


def screen(sample: Sample, progress: Progress = silent) -> Suspects | None:
    """For an analysis that did not ask for an outlier-resistant fit."""
    if not can_screen(sample):
        return None
    batch = Batch.of(sample.without_zeros()).compact.condensed(CELLS)
    for family in _families_to_try(sample, batch):
        found = Explanations.of(family, batch, progress)
        further = 0 if family is FAMILIES[0] else FURTHER_LEAD
        convincing = (
            found.mixture.gain[0] > STRONG_GAIN
            and found.discounted[0]
            and found.errors_lead(wide=WIDE_LEAD + further, slip=SLIP_LEAD + further)
        )
        if convincing and (apart := standing_apart(found, sample, SURE)).any():
            return Suspects(family, tuple(sample.rows[apart].tolist()))
    return None
