"""What a paper calls each column and level. They are set once for the project; JSON keeps the data's own names."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.table.cells import fold


@dataclass(frozen=True)
class ColumnLabels:
    label: str = ""
    levels: Mapping[str, str] = field(default_factory=dict)  # the label of each level that has one
    order: tuple[str, ...] = ()  # levels not listed follow in natural order
    control: str = ""  # the level that the others are compared with; default: the first


@dataclass(frozen=True)
class Labels:
    columns: Mapping[str, ColumnLabels] = field(default_factory=dict)

    def of(self, column: str) -> ColumnLabels:
        return self.columns.get(column) or ColumnLabels()

    def column(self, name: str) -> str:
        return self.of(name).label or name

    def level(self, column: str, level: str) -> str:
        return next((label for name, label in self.of(column).levels.items() if fold(name) == fold(level)), "") or level

    def changed(self, column: str, **fields: Any) -> "Labels":
        columns = {**self.columns, column: replace(self.of(column), **fields)}
        return Labels({name: own for name, own in columns.items() if own != ColumnLabels()})
