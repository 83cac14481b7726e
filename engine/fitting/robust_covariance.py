"""Which points of a two-dimensional cloud belong to its bulk, by FMCD or OGK."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy

from engine.core.errors import FitFailure
from engine.core.estimate import Array


@dataclass(frozen=True)
class Effort:
    starts: int  # random ones
    points: int  # larger clouds are searched on a thinned copy, so memory stays linear


THOROUGH = Effort(starts=500, points=1000)
QUICK = Effort(starts=100, points=100)  # for resamples, whose own scatter dwarfs what a longer search would find
CANDIDATES = 10
SINGULAR = "The robust covariance is singular: half of the events or more share one time or lie on one line."


def chi2_two(probability: float) -> float:
    return float(-2 * np.log1p(-probability))


def _features(x: Array, y: Array) -> Array:
    """Terms whose sums give a subset's moments, and whose combinations give distances."""
    x, y = ((axis - np.median(axis)) / (np.median(np.abs(axis - np.median(axis))) or axis.std()) for axis in (x, y))
    return np.stack([x, y, x * x, y * y, x * y, np.ones_like(x)])


def _distances(members: Array, features: Array) -> tuple[Array, Array]:
    """For each subset (a row of 0/1), its covariance determinant and every point's squared distance."""
    mx, my, xx, yy, xy, _ = (members @ features.T / members.sum(axis=1, keepdims=True)).T
    xx, yy, xy = xx - mx * mx, yy - my * my, xy - mx * my
    determinant = xx * yy - xy * xy
    determinant = np.where((xx > 1e-13) & (determinant > 1e-13 * xx * yy), determinant, 0)
    bx, by = yy * mx - xy * my, xx * my - xy * mx
    form = np.stack([-2 * bx, -2 * by, yy, xx, -2 * xy, bx * mx + by * my], axis=1)
    return determinant, (form / np.where(determinant > 0, determinant, 1)[:, None]) @ features


def _nearest(distances: Array, size: int) -> Array:
    members = np.zeros_like(distances)
    np.put_along_axis(members, np.argpartition(distances, size - 1, axis=1)[:, :size], 1.0, axis=1)
    return members


def _concentrate(members: Array, features: Array, size: int, steps: int) -> tuple[Array, Array]:
    """Rousseeuw and Van Driessen's C-steps. None can raise a determinant."""
    determinant, distances = _distances(members, features)
    moving, members = np.arange(len(members)), members.copy()
    for _ in range(steps):
        moved = _nearest(distances, size)
        changed = (determinant[moving] > 0) & (moved != members[moving]).any(axis=1)
        if not (moving := moving[changed]).size:
            break
        members[moving] = moved[changed]
        determinant[moving], distances = _distances(moved[changed], features)
    return determinant, members


def _starts(features: Array, size: int, random_starts: int) -> Array:
    count = features.shape[1]
    if count <= 15:
        triples = np.array(list(combinations(range(count), 3)))
    else:
        # A fixed stream: the estimate is a property of the data, not of the user's seed.
        triples = np.random.default_rng(0).integers(count, size=(random_starts, 3))
    members = np.zeros((len(triples), count))
    np.put_along_axis(members, triples, 1.0, axis=1)
    determinant, distances = _distances(members, features)
    # The points lie in order along a rising curve, so runs of neighbours are strong candidates.
    first = np.unique(np.linspace(0, count - size, 60).astype(int))[:, None]
    runs = (first <= np.arange(count)) & (np.arange(count) < first + size)
    return np.vstack([runs, _nearest(distances[determinant > 0], size)])


def fmcd_inliers(x: Array, y: Array, effort: Effort) -> Array:
    effort = effort if x.size > effort.points else THOROUGH
    features, count = _features(x, y), x.size
    size = (count + 3) // 2
    searched = np.unique(np.linspace(0, count - 1, min(count, effort.points)).astype(int))
    part, part_size = features[:, searched], (searched.size + 3) // 2
    determinant, members = _concentrate(_starts(part, part_size, effort.starts), part, part_size, 2)
    members = members[np.unique(determinant, return_index=True)[1][:CANDIDATES]]
    determinant, members = _concentrate(members, part, part_size, 100)
    if searched.size < count and determinant.min() > 0:
        wide = np.zeros((1, count))
        wide[0, searched] = members[determinant.argmin()]
        determinant, members = _concentrate(_nearest(_distances(wide, features)[1], size), features, size, 200)
    if determinant.min() <= 0:
        raise FitFailure(SINGULAR)
    share = size / count
    consistency = share / scipy.special.chdtr(4, chi2_two(share))
    small_sample = 1 / (1 - np.exp(0.6733) / count**0.6914)  # Pison, Van Aelst and Willems (2002)
    inflation = size / (size - 1) * consistency * small_sample
    return _distances(members[[determinant.argmin()]], features)[1][0] / inflation <= chi2_two(0.975)


def _tau(values: Array) -> tuple[float, float]:
    """Maronna and Zamar's tau location and scale. Its consistency factor cancels in OGK."""
    deviation = np.abs(values - np.median(values))
    mad = np.median(deviation)
    if mad <= 1e-12 * np.abs(values).max():
        raise FitFailure(SINGULAR)
    weight = np.maximum(0, 1 - (deviation / (4.5 * mad)) ** 2) ** 2
    centre = float(weight @ values / weight.sum())
    return centre, float(mad * np.sqrt(np.minimum(((values - centre) / mad) ** 2, 9).mean()))


def ogk_inliers(x: Array, y: Array) -> Array:
    # In two dimensions the eigenvectors of any correlation matrix are the two diagonals.
    for _ in range(2):
        x, y = x / _tau(x)[1], y / _tau(y)[1]
        x, y = x + y, x - y
    (x_centre, x_scale), (y_centre, y_scale) = _tau(x), _tau(y)
    distances = ((x - x_centre) / x_scale) ** 2 + ((y - y_centre) / y_scale) ** 2
    return distances <= np.median(distances) * chi2_two(0.9) / chi2_two(0.5)
