"""Pieces that bootstraps and posterior samples share."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.core.estimate import Array, tails
from engine.core.progress import Progress
from engine.methods.method import CELLS_PER_CHUNK, Band


def chunk_sizes(total: int, width: int, progress: Progress, text: str, cells: int = CELLS_PER_CHUNK) -> Iterator[int]:
    size = int(np.clip(cells // width, 1, 100))
    for done in range(0, total, size):
        progress(done / total, text)
        yield min(size, total - done)


def percentile_limits(draws: Array, estimate: Array, level: float) -> tuple[Array, Array]:
    """Percentiles over the first axis, widened where needed to hold the estimate."""
    ordered, last = np.sort(draws, axis=0), len(draws) - 1
    low = max(0, round((len(draws) + 1) * tails(level)[0]) - 1)
    return np.minimum(ordered[low], estimate), np.maximum(ordered[last - low], estimate)


def percentile_band(curves: Callable[[Array], Array], curve: Callable[[Array], Array], level: float) -> Band:
    return lambda times: percentile_limits(curves(times), curve(times), level)
