"""Whether a curve levels off, with enough patients still at risk to believe it."""

from dataclasses import asdict, dataclass

import numpy as np

from engine.core.features import Feature
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.distributions import CURE_FAMILIES
from engine.distributions.family import Family
from engine.fitting.explanations import FAMILIES, Rival
from engine.methods.yardstick import Yardstick, person_time
from engine.numerics.batch import Batch

LEAST_EVENTS = 15
LEAST_WATCHED = 5  # follow-up counts for as long as this many are at risk
LEAST_AT_RISK, LEAST_SHARE_AT_RISK = 10, 0.1
LOWEST, HIGHEST = 0.1, 0.95  # where it may end
MOST_OF_THE_FALL = 0.9
LEVEL, FLAT = 0.3, 0.1  # the rate of events after that, as a share of the rate before
LEAD = 3.0  # in log-likelihood, of a cure model over every plain family
CELLS = 30


@dataclass(frozen=True)
class Levelling:
    time: float  # by which the curve has made nine tenths of its fall
    height: float  # at which it runs on
    at_risk: int  # at that time
    flat: bool  # hardly any events follow


@dataclass(frozen=True)
class Plateau(Levelling):
    family: Family  # the likeliest cure model


def can_judge(sample: Sample) -> bool:
    return not sample.features & ~Feature.LATE_ENTRY and sample.events >= LEAST_EVENTS


def levelling(sample: Sample) -> Levelling | None:
    """None unless events become rare while patients are still followed. It assumes no model."""
    curve = Yardstick.of(sample).steps
    tally, watched = curve.tally, np.flatnonzero(curve.tally.at_risk >= LEAST_WATCHED)
    if not watched.size or (height := float(curve.survival[watched[-1]])) == 1:
        return None
    knee = int((1 - curve.survival >= MOST_OF_THE_FALL * (1 - height)).argmax())
    time, at_risk = float(tally.time[knee]), int(tally.at_risk[knee] - tally.events[knee] - tally.censored[knee])
    lived_before, lived = person_time(sample, np.array([time, sample.last_time]))
    if lived <= lived_before:
        return None
    before = int(sample.tally.events[sample.tally.time <= time].sum())
    # Half an event is added, so that a short empty stretch does not pass for a plateau.
    ratio = (sample.events - before + 0.5) / (lived - lived_before) * lived_before / before
    # The last few patients can move the curve a long way, so its level is read where enough remain.
    enough = np.flatnonzero(tally.at_risk >= LEAST_SHARE_AT_RISK * tally.at_risk.max())[-1]
    level = float(curve.survival[max(knee, enough)])
    return Levelling(time=time, height=level, at_risk=at_risk, flat=bool(ratio < FLAT)) if ratio < LEVEL else None


def find_plateau(sample: Sample, progress: Progress = silent) -> Plateau | None:
    level = levelling(sample) if can_judge(sample) else None
    if level is None or not LOWEST <= level.height <= HIGHEST:
        return None
    if level.at_risk < max(LEAST_AT_RISK, LEAST_SHARE_AT_RISK * sample.tally.at_risk.max()):
        return None
    # A long tail also levels off, and a lognormal follows that.
    batch, wanted = Batch.of(sample.without_zeros()).compact.condensed(CELLS), np.ones(1, bool)
    cure, plain = (Rival.among(families, batch, wanted, progress) for families in (CURE_FAMILIES, FAMILIES))
    return Plateau(**asdict(level), family=cure.family) if cure.loglik[0] > plain.loglik[0] + LEAD else None
