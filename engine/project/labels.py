"""What a paper calls each column and level. They are set once for the project; JSON keeps the data's own names."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.core.errors import InputError
from engine.core.words import quoted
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


def check_labels_differ(column: str, shown: Iterable[str]) -> None:
    """`shown` is what each level would be called."""
    if repeated := [label for label, times in Counter(map(fold, shown)).items() if times > 1]:
        raise InputError(
            f"Two levels of {quoted(column)} would be called {quoted(repeated[0])}. A label does not merge levels: "
            "give each its own, or merge them in a new column.",
            hint="--recode merges levels.",
        )
