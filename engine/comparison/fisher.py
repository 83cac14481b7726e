"""Fisher's exact test for a table of any size. SciPy's is exact for 2 by 2 only."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.core.estimate import Array

MOST_TABLES = 30_000_000  # partial tables examined in one step
MOST_KEPT = 1_500_000
RANDOM_TABLES = 100_000
_SLACK = 1e-7  # tables as likely as the one seen count, whatever the rounding


@dataclass(frozen=True)
class FisherTest:
    p: float
    exact: bool


def _log_weight(cells: Array) -> Array:
    """Given the margins, a table's probability is proportional to the product of 1 / cell!."""
    return -special.gammaln(cells + 1.0).sum(axis=-1)


def _splits(total: int, parts: int) -> Array:
    """Every way to share a total among the parts, a row each."""
    rows = np.array([[total]])
    for _ in range(parts - 1):
        ways = rows[:, -1] + 1
        taken = np.arange(ways.sum()) - np.repeat(np.cumsum(ways) - ways, ways)
        rows = np.repeat(rows, ways, axis=0)
        rows = np.column_stack([rows[:, :-1], taken, rows[:, -1] - taken])
    return rows


def _exact(widths: Array, totals: Array, seen: float) -> float | None:
    """Fills in one line of the table at a time, merging partial tables that leave the same margins and weight."""
    left, weight = widths[None], np.zeros(1)
    copies: Array = np.ones(1)
    constant = special.gammaln(np.append(widths, totals) + 1.0).sum() - math.lgamma(totals.sum() + 1)
    for at, total in enumerate(totals[:-1].tolist()):
        last = at == totals.size - 2
        ways = math.comb(total + widths.size - 1, total)
        if ways > MOST_KEPT or ways * len(left) > (MOST_TABLES if last else MOST_KEPT):
            return None
        splits = _splits(total, widths.size)
        split_weight, p = _log_weight(splits), 0.0
        size = max(1, MOST_KEPT // ways) if last else len(left)
        for start in range(0, len(left), size):
            before, split = np.nonzero((left[start : start + size, None] >= splits).all(axis=2))
            before += start
            rest, so_far = left[before] - splits[split], weight[before] + split_weight[split]
            if last:
                whole = so_far + _log_weight(rest)
                p += float(copies[before] @ np.where(whole <= seen + _SLACK, np.exp(whole + constant), 0))
        if last:
            return min(p, 1.0)
        keys = np.column_stack([np.sort(rest, axis=1), np.round(so_far * 1e9).astype(np.int64)])
        _, first, same = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        left, weight, copies = rest[first], so_far[first], np.bincount(same.ravel(), copies[before])
    return 1.0


def _sampled(widths: Array, totals: Array, seen: float, seed: int) -> float:
    rng, left, weight = np.random.default_rng(seed), np.tile(widths, (RANDOM_TABLES, 1)), np.zeros(RANDOM_TABLES)
    for total in totals:
        wanted, line = np.full(RANDOM_TABLES, total), np.zeros_like(left)
        for at in range(widths.size):
            line[:, at] = rng.hypergeometric(left[:, at], left[:, at + 1 :].sum(axis=1), wanted)
            wanted -= line[:, at]
        left -= line
        weight += _log_weight(line)
    return float(1 + (weight <= seen + _SLACK).sum()) / (1 + RANDOM_TABLES)


def fisher_test(table: Array, seed: int) -> FisherTest:
    """Where there are too many tables to go through, p is from random ones with the same margins."""
    table = table if table.shape[0] >= table.shape[1] else table.T
    widths, totals, seen = table.sum(axis=0), np.sort(table.sum(axis=1)), float(_log_weight(table.ravel()))
    p = _exact(widths, totals, seen)
    if p is not None:
        return FisherTest(p, exact=True)
    # NumPy draws from at most a thousand million.
    return FisherTest(_sampled(widths, totals, seen, seed) if widths.sum() < 10**9 else math.nan, exact=False)
