"""Whether a baseline column differs between groups. Each test takes counts, with a row per value in rising order."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array, normal_p
from engine.numerics.chi_square import ChiSquare
from engine.statistics.fisher import RANDOM_TABLES, fisher_test

EXACT_BELOW = 50  # patients in each group, as in R
LEAST_EXPECTED = 5


@dataclass(frozen=True)
class BaselineTest:
    name: str = ""
    p: float = math.nan


def _occupied(counts: Array) -> Array:
    return counts[counts.any(axis=1)][:, counts.any(axis=0)]


def _exact_rank_sum_p(pairs_won: int, first: int, second: int) -> float:
    """The number of orderings with each count of pairs won is a coefficient of the Gaussian binomial."""
    ways = [1] + [0] * (first * second)
    for step in range(1, first + 1):
        for at in reversed(range(second + step, len(ways))):
            ways[at] -= ways[at - second - step]
        for at in range(step, len(ways)):
            ways[at] += ways[at - step]
    return min(1.0, 2 * sum(ways[: min(pairs_won, first * second - pairs_won) + 1]) / sum(ways))


def rank_test(counts: Array) -> BaselineTest:
    counts = _occupied(counts).astype(float)
    if min(counts.shape) < 2:
        return BaselineTest()
    tied, sizes = counts.sum(axis=1), counts.sum(axis=0)
    n = float(sizes.sum())
    centred = np.cumsum(tied) - (tied - 1) / 2 - (n + 1) / 2
    excess, spread = centred @ counts, float(tied @ centred**2) / (n - 1)
    if sizes.size > 2:
        return BaselineTest("Kruskal-Wallis test", ChiSquare(float(excess**2 @ (1 / sizes)) / spread, sizes.size - 1).p)
    first, second = map(int, sizes)
    if max(first, second) < EXACT_BELOW and tied.max() == 1:
        p = _exact_rank_sum_p(round(excess[0] + first * second / 2), first, second)
    else:
        p = normal_p(max(abs(excess[0]) - 0.5, 0) / math.sqrt(spread * first * second / n))
    return BaselineTest("Wilcoxon rank-sum test", p)


def category_test(counts: Array, seed: int) -> BaselineTest:
    counts = _occupied(counts)
    if min(counts.shape) < 2:
        return BaselineTest()
    expected = np.outer(counts.sum(axis=1).astype(float), counts.sum(axis=0)) / counts.sum()
    if expected.min() >= LEAST_EXPECTED:
        statistic = float(((counts - expected) ** 2 / expected).sum())
        return BaselineTest("chi-square test", ChiSquare(statistic, math.prod(size - 1 for size in counts.shape)).p)
    test = fisher_test(counts, seed)
    return BaselineTest(
        "Fisher's exact test" if test.exact else f"Fisher's test on {RANDOM_TABLES:,} random tables", test.p
    )
