"""Whether the contrast between two groups changes so much over follow-up that one hazard ratio misleads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.statistics.rank_tests import GroupRisks

LEAST_EVENTS = 20
REVERSAL_P, DRIFT_P = 0.05, 0.01
CLEAR_RATIO = 1.1  # nearer to 1 than this, an effect has no direction to reverse
LARGE_DRIFT = 2.0


@dataclass(frozen=True)
class ChangingEffect:
    group: int
    split: float  # the time by which half of the two groups' events have happened
    early: float  # Mantel and Haenszel's hazard ratio against the control, up to the split
    late: float
    p: float  # of the test of proportional hazards

    @property
    def reverses(self) -> bool:
        return min(self.early, self.late) < 1 / CLEAR_RATIO and max(self.early, self.late) > CLEAR_RATIO

    @property
    def drift(self) -> float:
        low, high = sorted((self.early, self.late))
        return high / low if low > 0 else math.inf


def _halves(strata: Sequence[GroupRisks], group: int, control: int, p: float) -> ChangingEffect | None:
    times = np.concatenate([sets.times for sets in strata])
    own_risk, control_risk = np.hstack([sets.at_risk[[group, control]] for sets in strata])
    own, others = np.hstack([sets.events[[group, control]] for sets in strata]) * (own_risk * control_risk > 0)
    if (own + others).sum() < LEAST_EVENTS:
        return None
    split = float(np.quantile(times, 0.5, weights=own + others, method="inverted_cdf"))
    total = np.maximum(own_risk + control_risk, 1)
    ratios = []
    for half in (times <= split, times > split):
        above, below = (own * control_risk / total)[half].sum(), (others * own_risk / total)[half].sum()
        if not above + below:
            return None
        ratios.append(float(above / below) if below else math.inf)
    return ChangingEffect(group=group, split=split, early=ratios[0], late=ratios[1], p=p)


def changing_effect(
    strata: Sequence[GroupRisks], groups: Sequence[int], control: int, p: float
) -> ChangingEffect | None:
    """The clearest case among `groups`. A small p is not enough: a large cohort makes any drift significant."""
    if not p < REVERSAL_P:
        return None
    found = (_halves(strata, group, control, p) for group in groups)
    material = [each for each in found if each and (each.reverses or (p < DRIFT_P and each.drift > LARGE_DRIFT))]
    return max(material, key=lambda each: (each.reverses, each.drift), default=None)
