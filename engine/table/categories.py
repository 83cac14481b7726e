"""Columns of labels, such as treatment groups."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted
from engine.table.cells import fold, is_empty, is_error, natural_key, tidy
from engine.table.table import Table

MOST_LEVELS = 50


@dataclass(frozen=True, eq=False)
class Categories:
    names: tuple[str, ...]  # in natural order
    codes: Array  # per row; -1 where missing
    note: str = ""


def read_categories(table: Table, index: int, rows: Array) -> Categories:
    """Labels that differ only in case or spaces are one level, under their commonest spelling."""
    column = table.columns[index]
    used, counts = np.unique(column.codes[rows], return_counts=True)
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    keys: dict[int, str] = {}
    signed = bool((column.texts[used] == "+").any())  # beside "+", a "-" is a result and not a gap
    for code, count in zip(used.tolist(), counts.tolist(), strict=True):
        cell = column.value(code)
        if not (is_empty(cell) or is_error(cell)) or (signed and fold(cell) == "-"):
            keys[code] = re.sub(r"^0*(\d+)(?:\.0+)?$", r"\1", fold(cell).replace(" ", ""))  # 1, 01 and 1.0 too
            spellings[keys[code]][tidy(cell)] += count
            if len(spellings) > MOST_LEVELS:
                raise InputError(
                    f"The column {quoted(table.names[index])} has over {MOST_LEVELS} different values, too many to "
                    "treat as groups. Choose a column of categories."
                )
    names = {key: max(sorted(seen), key=seen.__getitem__) for key, seen in spellings.items()}
    order = sorted(names, key=lambda key: natural_key(names[key]))
    lookup = np.full(column.texts.size, -1)
    lookup[list(keys)] = [order.index(key) for key in keys.values()]
    merged = [
        f"{listed(map(quoted, seen))} as {quoted(names[key])}" for key, seen in spellings.items() if len(seen) > 1
    ]
    if (
        not merged
        and len(keys) > len(names)
        and column.texts.size < 1000
        and len({column.value(code) for code in keys}) == len(names)
    ):
        merged = ["labels with stray spaces"]
    note = (
        f"In {quoted(table.names[index])}, labels that differ only in case, spaces or zeros were read as one group: "
        f"{'; '.join(merged)}."
        if merged
        else ""
    )
    return Categories(tuple(names[key] for key in order), lookup[column.codes], note)
