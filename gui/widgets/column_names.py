"""Columns that a file knows by a code, such as SPSS's v1, beside what it says that they hold."""

from collections import Counter
from collections.abc import Iterable

from engine.project.labels import ColumnLabels, Labels
from engine.table.table import Table

LONGEST_LABEL = 60  # characters; a longer text is a description


def alias(table: Table, name: str) -> str:
    return next(iter(table.source.aliases.get(name, ())), "")


def column_choices(table: Table, names: Iterable[str]) -> list[tuple[str, str]]:
    """For a list: each column's caption, and its name."""
    return [(f"{name}: {other}" if (other := alias(table, name)) else name, name) for name in names]


def file_labels(table: Table) -> Labels:
    """What a new project starts with. Two columns never get the same label."""
    found = {name: other for name in table.names if 0 < len(other := alias(table, name)) <= LONGEST_LABEL}
    uses = Counter([*table.names, *found.values()])
    return Labels({name: ColumnLabels(label) for name, label in found.items() if uses[label] == 1})
