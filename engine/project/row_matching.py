"""Finds each row of an older table in a newer one, which may be sorted otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.table.column import Column
from engine.table.table import Table


@dataclass(frozen=True, eq=False)
class Matching:
    partners: Array  # for each old row, its place in the new table, or -1
    differing: dict[str, Array]  # by column, the old rows whose partner holds something else


def _numbers(column: Column) -> Array:
    """For each distinct value, so that a text file's "2.50" is a workbook's 2.5. A long identifier stays text."""
    digits = np.strings.replace(np.strings.lstrip(column.texts, "-"), ".", "", 1)
    length = np.strings.str_len(digits)
    plain = np.strings.isdecimal(digits) & (length <= 15) & ~np.strings.startswith(column.texts, "--")
    numbers = np.array(column.numbers)
    numbers[plain] = column.texts[plain].astype(float)
    return numbers


def _shared_codes(old: Column, new: Column) -> Array:
    """A number for each old row and then each new one, equal where the cells are. Empty cells have 0."""
    numbers = np.concatenate([_numbers(old), _numbers(new)])
    is_text, words = np.isnan(numbers), {"": 0}
    lookup = np.empty(numbers.size, np.int64)
    texts = np.concatenate([old.texts, new.texts])[is_text].tolist()
    lookup[is_text] = [words.setdefault(text, len(words)) for text in texts]
    lookup[~is_text] = len(words) + np.unique(numbers[~is_text], return_inverse=True)[1]
    return np.concatenate([lookup[old.codes], lookup[old.texts.size :][new.codes]])


def _numbered(keys: Array) -> Array:
    """The keys made distinct: equal ones are told apart by which comes first."""
    order = np.argsort(keys, kind="stable")
    earlier = np.empty(keys.size, np.int64)
    earlier[order] = np.arange(keys.size) - np.searchsorted(keys[order], keys[order])
    return (keys << 32) + earlier


def _only_once(keys: Array) -> Array:
    return np.flatnonzero((np.bincount(keys, minlength=1)[keys] == 1) & (keys > 0))


def match_rows(
    old: Table, new: Table, names: Sequence[str], identifier: str = "", progress: Progress = silent
) -> Matching:
    """By all their cells in these columns; and those left over by the identifier, where it is on one row only."""
    size, codes = len(old), {}
    whole = np.zeros(size + len(new), np.int64)
    for at, name in enumerate(names):
        progress(at / len(names), "Comparing the rows")
        codes[name] = _shared_codes(old.column(name), new.column(name))
        whole = np.unique((whole << 32) + codes[name], return_inverse=True)[1]
    partners = np.full(size, -1)
    _, here, there = np.intersect1d(_numbered(whole[:size]), _numbered(whole[size:]), True, True)
    partners[here] = there
    if identifier in codes:
        old_ids, new_ids = codes[identifier][:size], codes[identifier][size:]
        old_rows, new_rows = _only_once(old_ids), _only_once(new_ids)
        _, here, there = np.intersect1d(old_ids[old_rows], new_ids[new_rows], True, True)
        partners[old_rows[here]] = new_rows[there]
    found = np.flatnonzero(partners >= 0)
    differing = {name: found[own[found] != own[size + partners[found]]] for name, own in codes.items()}
    return Matching(partners, {name: rows for name, rows in differing.items() if rows.size})


def same_data(one: Table, other: Table) -> bool:
    return (
        one.names == other.names
        and np.array_equal(one.rows, other.rows)
        and one.off.keys() == other.off.keys()
        and all(
            not np.diff(_shared_codes(first, second).reshape(2, -1), axis=0).any()
            for first, second in zip(one.columns, other.columns, strict=True)
        )
    )
