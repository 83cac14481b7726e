"""Efron lets d tied events take turns. By turn j, counting from 0, a share j/d of each of them has left."""

from functools import lru_cache

import numpy as np

from engine.core.estimate import Array

NODES = 8
SINGLE_TURNS = 2 * NODES


def _standing_for(size: int) -> tuple[Array, Array]:
    """A few places and weights whose sum of any smooth function is its sum over 0, 1, ... size - 1.

    This is Gauss's rule for evenly spaced points, found from its recurrence as Golub and Welsch (1969) showed.
    """
    if size <= NODES:
        return np.arange(size), np.ones(size)
    k = np.arange(1, NODES)
    places, vectors = np.linalg.eigh(np.diag(k / 2 * np.sqrt((size**2 - k**2) / (4 * k**2 - 1)), -1))
    return places + (size - 1) / 2, size * vectors[0] ** 2


@lru_cache(maxsize=4096)
def _turns(deaths: int) -> Array:
    """Rows of the share that has left, and of the events that each turn stands for.

    A count of a million must not take a million turns. Only the last turns can change the risk set sharply, so going
    back from them, a few stand for each of a series of doubling stretches. That is right to about 11 digits.
    """
    to_come, weights = [np.arange(min(deaths, SINGLE_TURNS))], [np.ones(min(deaths, SINGLE_TURNS))]
    start = SINGLE_TURNS
    while start < deaths:
        places, stretch_weights = _standing_for(min(start, deaths - start))
        to_come.append(start + places)
        weights.append(stretch_weights)
        start *= 2
    return np.array([(deaths - 1 - np.concatenate(to_come)) / deaths, np.concatenate(weights)])


class EfronTies:
    """A moment is a time at which a stratum has events, and a tie is a moment with several."""

    def __init__(self, deaths: Array, dying_rows: Array, moment_of_dying: Array) -> None:
        tied = deaths > 1
        self.rows = dying_rows[tied[moment_of_dying]]
        _, self._row_starts, self._tie_of_row = np.unique(
            moment_of_dying[tied[moment_of_dying]], return_index=True, return_inverse=True
        )
        self._tied_deaths = deaths[tied]
        turns = [_turns(size) for size in self._tied_deaths.astype(int).tolist()]
        self._share_gone, self._weights = np.concatenate(turns, axis=1)
        self._sizes = np.array([each.shape[1] for each in turns])
        self._turn_starts = np.cumsum(self._sizes) - self._sizes

        self.turns_by_moment = np.ones(deaths.size, np.int64)
        self.turns_by_moment[tied] = self._sizes
        self.turns = np.flatnonzero(tied.repeat(self.turns_by_moment))
        self.deaths_by_turn = np.ones(self.turns_by_moment.sum())
        self.deaths_by_turn[self.turns] = self._weights

    def gone_by_turn(self, of_rows: Array) -> Array:
        return self._share_gone * np.add.reduceat(of_rows, self._row_starts, axis=-1).repeat(self._sizes, axis=-1)

    def _by_tie(self, of_turns: Array) -> Array:
        return np.add.reduceat(of_turns, self._turn_starts, axis=-1)

    def missed_by_row(self, of_turns: Array) -> Array:
        return self._by_tie(of_turns * self._share_gone).take(self._tie_of_row, axis=-1)

    def mean_by_row(self, of_turns: Array) -> Array:
        return (self._by_tie(of_turns * self._weights) / self._tied_deaths).take(self._tie_of_row, axis=-1)
