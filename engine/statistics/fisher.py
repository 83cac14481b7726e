"""Fisher's exact test for a table of any size. SciPy's is exact for 2 by 2 only."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from engine.core.estimate import Array

MOST_TABLES = 30_000_000  # endings examined
MOST_KEPT = 2_000_000  # partial tables held at once
RANDOM_TABLES = 100_000
_SLACK = 1e-7  # tables as likely as the one seen count, whatever the rounding


@dataclass(frozen=True)
class FisherTest:
    p: float
    exact: bool


def _log_weight(cells: Array) -> Array:
    """Given the margins, a table's probability is proportional to the product of 1 / cell!."""
    return -scipy.special.gammaln(cells + 1.0).sum(axis=-1)


def _splits(total: int, parts: int) -> Array:
    """Every way to share a total among the parts, a row each."""
    rows = np.array([[total]])
    for _ in range(parts - 1):
        ways = rows[:, -1] + 1
        taken = np.arange(ways.sum()) - np.repeat(np.cumsum(ways) - ways, ways)
        rows = np.repeat(rows, ways, axis=0)
        rows = np.column_stack([rows[:, :-1], taken, rows[:, -1] - taken])
    return rows


def _run_starts(rows: Array) -> Array:
    return np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))


def _lines(total: int, widths: Array) -> Array | None:
    """The ways to fill one line of the table; None if they are too many."""
    if math.comb(total + widths.size - 1, total) > MOST_KEPT:
        return None
    splits = _splits(total, widths.size)
    return splits[(splits <= widths).all(axis=1)]


def _exact(widths: Array, totals: Array, seen: float) -> float | None:
    """Fills in one line at a time, merging partial tables that leave the same margins and have the same weight."""
    left, weight = np.sort(widths)[None], np.zeros(1)
    copies: Array = np.ones(1)
    for total in totals[:-2].tolist():
        lines = _lines(total, left.max(axis=0))
        if lines is None or len(lines) * len(left) > MOST_KEPT:
            return None
        before, line = np.nonzero((left[:, None] >= lines).all(axis=2))
        rest, so_far = np.sort(left[before] - lines[line], axis=1), weight[before] + _log_weight(lines)[line]
        keys = np.column_stack([rest, np.round(so_far * 1e9).astype(np.int64)])
        order = np.lexsort(keys.T[::-1])
        starts = _run_starts(keys[order])
        left, weight = rest[order[starts]], so_far[order[starts]]
        copies = np.add.reduceat(copies[before[order]], starts)

    # The last two lines settle each other, and are the same for every partial table that leaves the same margins.
    lines, starts = _lines(int(totals[-2]), left.max(axis=0)), _run_starts(left)
    if lines is None or len(lines) * starts.size > MOST_TABLES:
        return None
    constant = scipy.special.gammaln(np.append(widths, totals) + 1.0).sum() - math.lgamma(totals.sum() + 1)
    line_weight, p = _log_weight(lines), 0.0
    for same in np.split(np.arange(len(left)), starts[1:]):
        fits = (lines <= left[same[0]]).all(axis=1)
        endings = np.sort(line_weight[fits] + _log_weight(left[same[0]] - lines[fits]))
        up_to = np.append(-np.inf, np.logaddexp.accumulate(endings))
        as_unlikely = np.searchsorted(endings, seen + _SLACK - weight[same], side="right")
        p += float(copies[same] @ np.exp(constant + weight[same] + up_to[as_unlikely]))
    return min(p, 1.0)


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
