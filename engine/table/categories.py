"""Columns of labels, such as treatment groups."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.words import listed, quoted
from engine.table.cells import fold, is_empty, is_error, natural_key, tidy
from engine.table.column import Cell
from engine.table.table import Table

MOST_LEVELS = 50
_SIGNS = str.maketrans({"≥": ">=", "≤": "<="})  # few can type these


@dataclass(frozen=True, eq=False)
class Categories:
    names: tuple[str, ...]  # in the column's own order, or else in natural order
    codes: Array  # per row; -1 where missing
    note: str = ""


class TooManyLevels(Question):
    """The window answers it by offering to band the column."""

    def __init__(self, column: str, most: int) -> None:
        super().__init__(
            f"The column {quoted(column)} has over {most:,} different values, too many to treat as groups. "
            "Choose a column of categories, or split its numbers into bands.",
            topic="bands",
            hint="Make bands with --cut.",
        )
        self.column = column


def level_key(label: Cell) -> str:
    """Equal for labels that differ only in case or spaces, and for 1, 01 and 1.0."""
    return re.sub(r"^0*(\d+)(?:\.0+)?$", r"\1", fold(label).replace(" ", "").translate(_SIGNS))


def read_categories(table: Table, index: int, rows: Array, most: int = MOST_LEVELS) -> Categories:
    """Labels with one key are one level, under their commonest spelling."""
    column = table.columns[index]
    counts = np.bincount(column.codes[rows])
    used = np.flatnonzero(counts)
    counts = counts[used]
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    keys: dict[int, str] = {}
    signed = bool(column.holds("+")[rows].any())  # beside "+", a "-" is a result and not a gap
    for code, count in zip(used.tolist(), counts.tolist(), strict=True):
        cell = column.value(code)
        if not (is_empty(cell) or is_error(cell)) or (signed and fold(cell) == "-"):
            keys[code] = level_key(cell)
            spellings[keys[code]][tidy(cell)] += count
            if len(spellings) > most:
                raise TooManyLevels(table.names[index], most)
    names = {key: max(sorted(seen), key=seen.__getitem__) for key, seen in spellings.items()}
    own = {level_key(level): at for at, level in enumerate(column.order)}
    order = sorted(names, key=lambda key: (own.get(key, len(own)), natural_key(names[key])))
    lookup = np.full(column.value_count, -1)
    place = {key: at for at, key in enumerate(order)}
    lookup[list(keys)] = [place[key] for key in keys.values()]
    merged = [
        f"{listed(map(quoted, seen))} as {quoted(names[key])}" for key, seen in spellings.items() if len(seen) > 1
    ]
    may_differ_in_spaces = not merged and len(keys) > len(names) and column.value_count < 1000
    if may_differ_in_spaces and len({column.value(code) for code in keys}) == len(names):
        merged = ["labels with stray spaces"]
    note = (
        f"In {quoted(table.names[index])}, labels that differ only in case, spaces or zeros were read as one group: "
        f"{'; '.join(merged)}."
    )
    return Categories(tuple(names[key] for key in order), lookup[column.codes], note if merged else "")
