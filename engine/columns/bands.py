"""A number cut into bands."""

from itertools import pairwise

import numpy as np

from engine.columns.made import Made, column_of_levels
from engine.columns.values import Marks, first_example, index_of, plain_number, read_measures
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import counted, listed, quoted
from engine.project.new_columns import QUANTILES, Bands
from engine.table.categories import MOST_LEVELS
from engine.table.table import Table


def _cut_text(cut: float, distinct: Array) -> str:
    """With the fewest digits, from three, that put every value on the same side as the cut itself does."""
    for digits in range(max(3, len(f"{abs(cut):.0f}")), 13):
        rounded = float(f"{cut:.{digits}g}")
        if np.searchsorted(distinct, rounded) == np.searchsorted(distinct, cut):
            return plain_number(rounded)
    return repr(float(cut))


def _quantile_cuts(bands: Bands, values: Array) -> tuple[Array, list[str]]:
    wanted = QUANTILES[bands.quantiles]
    if not values.size:
        raise InputError(f"{quoted(bands.column)} holds no numbers.")
    ordered = np.sort(values)
    # Type 7, with the position in whole numbers: 1/3 in floating point would miss a value that is on the cut.
    below, part = np.divmod((ordered.size - 1) * np.arange(1, wanted), wanted)
    cuts = ordered[below] + part / wanted * (ordered[below + (part > 0)] - ordered[below])
    smaller, first = np.unique(np.searchsorted(ordered, cuts), return_index=True)
    cuts = cuts[first[smaller > 0]]  # the others would leave a band empty
    if not cuts.size:
        raise InputError(
            f"So many values of {quoted(bands.column)} are {plain_number(ordered[0])}, its lowest, that the "
            f"{bands.quantiles} cannot split it. Give the cut points yourself."
        )
    if cuts.size == wanted - 1:
        return cuts, []
    return cuts, [f"{quoted(bands.name)} has {cuts.size + 1} bands and not {wanted}, because many values are equal."]


def make_bands(table: Table, bands: Bands, marks: Marks) -> Made:
    index = index_of(table, bands.column)
    measures, source = read_measures(table, index, marks), quoted(table.names[index])
    if measures.dates:
        raise InputError(f"{source} holds dates, and bands need a number. Subtract one date from another first.")
    if measures.is_text:
        example = first_example(table, index, measures.unread)
        raise InputError(f"{source} holds text ({example}), and bands need a number.")
    known = ~np.isnan(measures.values)
    values = measures.values[known]
    if bands.quantiles:
        cuts, notes = _quantile_cuts(bands, values)
        distinct = np.unique(values)
        texts = [_cut_text(cut, distinct) for cut in cuts]
        where = (
            f"its {bands.quantiles} ({listed(texts)}), taken over all {counted(values.size, 'row')} of the file that "
            "are switched on and have a value, before any condition"
        )
    else:
        cuts, notes = np.unique(bands.cuts), []
        if not 0 < cuts.size < MOST_LEVELS or not np.isfinite(cuts).all():
            raise InputError(f"Bands need from 1 to {MOST_LEVELS - 1} cut points, such as 50, 65.")
        texts = list(map(plain_number, cuts))
        where = listed(texts)
    levels = [f"<{texts[0]}", *(f"{low} to <{high}" for low, high in pairwise(texts)), f"≥{texts[-1]}"]
    codes = np.where(known, np.searchsorted(cuts, measures.values, side="right"), -1)
    if empty := [quoted(levels[at]) for at in np.flatnonzero(np.bincount(codes[known], minlength=len(levels)) == 0)]:
        notes.append(f"In {quoted(bands.name)}, no row falls in {listed(empty, last='or')}.")
    return Made(
        column_of_levels(levels, codes),
        f"is {source} cut at {where}; a value on a cut goes above it",
        (*measures.notes, *notes),
    )
