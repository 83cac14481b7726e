"""Columns that are worked out from others. Only the recipe is kept, so they follow the data."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.project.declaration import setting
from engine.project.formula import formula_columns
from engine.table.cells import fold

QUANTILES = {"median": 2, "tertiles": 3, "quartiles": 4}  # how many bands each gives


@dataclass(frozen=True)
class Bands:
    name: str
    column: str
    cuts: tuple[float, ...] = ()  # a value on a cut goes above it
    quantiles: str = setting("", choices=tuple(QUANTILES))  # in place of `cuts`
    kind: Literal["bands"] = "bands"


@dataclass(frozen=True)
class Merge:
    levels: tuple[str, ...]
    into: str  # "" makes them missing


@dataclass(frozen=True)
class Merged:
    name: str  # the column's own name replaces it in place
    column: str
    merges: tuple[Merge, ...] = ()  # levels not listed stay as they are
    kind: Literal["merged"] = "merged"


@dataclass(frozen=True)
class Crossed:
    name: str
    first: str
    second: str
    kind: Literal["crossed"] = "crossed"


@dataclass(frozen=True)
class Formula:
    name: str
    formula: str
    kind: Literal["formula"] = "formula"


NewColumn = Bands | Merged | Crossed | Formula


def in_place(column: NewColumn) -> bool:
    return isinstance(column, Merged) and column.name == column.column


def sources(column: NewColumn) -> tuple[str, ...]:
    """The columns that it is made from."""
    if isinstance(column, Formula):
        return formula_columns(column.formula)
    return (column.first, column.second) if isinstance(column, Crossed) else (column.column,)


def needed_for(columns: Sequence[NewColumn], names: Iterable[str]) -> tuple[NewColumn, ...]:
    """The new columns that these names stand for, with those that they are made from, in order."""
    wanted, needed = set(map(fold, names)), []
    for column in reversed(columns):
        if fold(column.name) in wanted:
            needed.append(column)
            wanted |= set(map(fold, sources(column)))
    return tuple(reversed(needed))
