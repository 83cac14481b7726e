"""Harrell's concordance in O(n log n), without a Python loop over patients."""

import math

import numpy as np

from engine.core.estimate import Array
from engine.regression.spans import Spans


def _pairs_within(starts: Array, first: Array, second: Array) -> float:
    """The sum of first[i] * second[j] over i < j inside each run that begins at `starts`."""
    running = np.cumsum(first)
    before = np.append(0, running)[starts]
    return float((running - first) @ second - before @ np.add.reduceat(second, starts))


def _run_starts(values: Array) -> Array:
    return np.flatnonzero(np.append(True, values[1:] != values[:-1]))


def concordance(spans: Spans, event: Array, weight: Array, score: Array) -> float:
    """Each event is paired with the others at risk then. A higher score should mean an earlier event."""
    _, rank = np.unique(score, return_inverse=True)
    # A row that enters late, or belongs to a later stratum, is cancelled until then by a censored negative twin.
    late = np.flatnonzero(spans.first)
    step, rank = np.append(spans.stop, spans.first[late]), np.append(rank, rank[late])
    event, weight = np.append(event, np.zeros(late.size, bool)), np.append(weight, -weight[late])
    # Events precede censorings at a tie. Tied events rise in score, so none counts as concordant.
    keys = (2 * step + ~event) * (int(rank.max()) + 1) + rank
    order = np.argsort(keys)
    keys, step, rank, weight = keys[order], step[order], rank[order].astype(np.int32), weight[order].astype(float)
    dying = weight * event[order]
    comparable = float(dying @ (weight.sum() - np.cumsum(weight))) - _pairs_within(_run_starts(step), dying, dying)
    tied = -_pairs_within(_run_starts(keys), dying, dying)

    # Split by one bit of the rank at a time, keeping time order. Ranks that agree on all higher
    # bits stay together, and among them a 1 before a 0 is a concordant pair.
    concordant = 0.0
    for bit in reversed(range(int(rank.max()).bit_length())):
        high = (rank >> bit) & 1 == 1
        concordant += _pairs_within(_run_starts(rank >> (bit + 1)), dying * high, weight * ~high)
        order = np.concatenate([np.flatnonzero(~high), np.flatnonzero(high)])
        rank, weight, dying = rank[order], weight[order], dying[order]
    tied += _pairs_within(_run_starts(rank), dying, weight)
    return (concordant + tied / 2) / comparable if comparable > 0 else math.nan
