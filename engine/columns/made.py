"""What working out a new column gives."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.table.column import Column, pack


@dataclass(frozen=True, eq=False)
class Made:
    column: Column
    definition: str  # ends a sentence that starts with the column's name
    notes: tuple[str, ...] = ()


def column_of_levels(levels: Sequence[str], codes: Array) -> Column:
    """`codes` index `levels`, with -1 for missing. The levels keep the order given."""
    return Column(*pack(["", *levels]), (codes + 1).astype(np.int32), order=tuple(levels))
