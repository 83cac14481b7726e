"""Harrell's concordance in O(n log n), without a Python loop over patients."""

import math

import numpy as np

from engine.core.estimate import Array
from engine.statistics.regression.spans import Spans


def _pairs_within(runs: Array, first: Array, second: Array) -> int:
    """The sum of first[i] * second[j] over i < j inside each run of equal values."""
    starts = np.flatnonzero(np.append(True, runs[1:] != runs[:-1]))
    before = np.cumsum(first, dtype=np.int64) - first
    return int(before @ second - before[starts] @ np.add.reduceat(second, starts, dtype=np.int64))


def _falling_and_level(rank: Array, first: Array, second: Array) -> tuple[int, int]:
    """The sums of first[i] * second[j] over the pairs i < j whose rank falls, and over those whose rank is equal.

    Entries are split by one bit of the rank at a time, highest first, keeping their order. Ranks that agree on all
    higher bits then stay together in a run, and inside a run a 1 before a 0 is a fall. It is quicker to count every
    1 before a 0, and to take off at the end those in different runs, which the runs' totals give.
    """
    bits, falling, places = int(rank.max()).bit_length(), 0, np.arange(rank.size)
    ranks_in_order = np.zeros(1, np.int64)
    for bit in reversed(range(bits)):
        high = rank & (1 << bit) != 0
        zeros = np.flatnonzero(~high)
        order = np.concatenate([zeros, np.flatnonzero(high)])
        rank, first, second = rank.take(order), first.take(order), second.take(order)
        among_ones = np.zeros(rank.size - zeros.size + 1, np.int64)
        np.cumsum(first[zeros.size :], out=among_ones[1:])
        falling += int(among_ones.take(zeros - places[: zeros.size]) @ second[: zeros.size])
        ranks_in_order = np.concatenate([2 * ranks_in_order, 2 * ranks_in_order + 1])
    firsts, seconds = (np.bincount(rank, each, 1 << bits).astype(np.int64)[ranks_in_order] for each in (first, second))
    for _ in range(bits):
        (first_zeros, first_ones), (second_zeros, second_ones) = np.split(firsts, 2), np.split(seconds, 2)
        falling -= int((np.cumsum(first_ones) - first_ones) @ second_zeros)
        firsts, seconds = first_zeros + first_ones, second_zeros + second_ones
    return falling, _pairs_within(rank, first, second)


def concordance(spans: Spans, event: Array, count: Array, score: Array) -> float:
    """Each event is paired with the others at risk then. A higher score should mean an earlier event."""
    _, rank = np.unique(score, return_inverse=True)
    # A row that enters late, or belongs to a later stratum, is cancelled until then by a censored negative twin.
    late = np.flatnonzero(spans.first)
    step, rank = np.append(spans.stop, spans.first[late]), np.append(rank, rank[late])
    event, weight = np.append(event, np.zeros(late.size, bool)), np.append(count, -count[late])
    weight = weight.astype(np.min_scalar_type(-1 - int(count.max())))  # usually one byte, which is quick to move about
    # Events precede censorings at a tie. Tied events rise in score, so none counts as concordant.
    keys = (2 * step + ~event) * (int(rank.max()) + 1) + rank
    order = np.argsort(keys)
    weight, event = weight[order], event[order]
    dying = np.flatnonzero(event)
    deaths, dying_order = weight[dying].astype(np.int64), order[dying]
    comparable = int(deaths @ (weight.sum() - np.cumsum(weight)[dying]))
    comparable -= _pairs_within(step[dying_order], deaths, deaths)
    concordant, tied = _falling_and_level(rank.astype(np.int32)[order], weight * event, weight)
    tied -= _pairs_within(keys[dying_order], deaths, deaths)
    return (concordant + tied / 2) / comparable if comparable > 0 else math.nan
