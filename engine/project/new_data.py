"""Puts a newer file's columns under a project's names."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.core.errors import InputError
from engine.core.progress import Progress, silent
from engine.core.words import listed, quoted
from engine.project.project import Project
from engine.reading.reader import ReadOptions, file_bytes, parse_table
from engine.table.cells import fold
from engine.table.column import Column
from engine.table.table import Table


def _project_names(project: Project, table: Table) -> dict[str, str]:
    """For each of the table's columns that the project has, what the project calls it."""
    present = {fold(name): name for name in table.names}
    names = {}
    for own in sorted(project.table.names, key=lambda own: own not in project.headers):
        header = next((key for key in (fold(project.headers.get(own, own)), fold(own)) if key in present), None)
        if header is not None:
            names[present.pop(header)] = own
    return names


def same_headers(project: Project, table: Table) -> bool:
    """The table has every column of the project's file, so it is likely a newer copy of that file."""
    return bool(table.source.header_row) and len(_project_names(project, table)) == len(project.table.names)


def read_newer(
    project: Project, path: Path, options: ReadOptions = ReadOptions(), progress: Progress = silent
) -> Table:
    """Unless the options say otherwise, from the sheet and header row that the project's data came from."""
    data, source = file_bytes(path), project.table.source
    sheets = dict.fromkeys((options.sheet or source.sheet, options.sheet))
    rows = dict.fromkeys((options.header_row, source.header_row if options.header_row is None else options.header_row))
    outcome: Table | InputError
    outcomes = []
    for row in rows:
        for sheet in sheets:
            try:
                outcome = parse_table(data, path.name, replace(options, sheet=sheet, header_row=row), progress)
                if _project_names(project, outcome):
                    return outcome
            except InputError as error:
                outcome = error
        outcomes.append(outcome)
    if isinstance(outcomes[0], InputError):
        raise outcomes[0]
    return outcomes[0]


def under_project_names(project: Project, table: Table) -> tuple[Table, dict[str, str]]:
    """Also gives the file's header for each column that goes by another name."""
    names = _project_names(project, table)
    if not names:
        raise InputError(
            f"{quoted(table.source.name)} has none of the project's columns: it has "
            f"{listed(map(quoted, table.names))}. Choose a newer copy of the same spreadsheet."
        )
    taken = set(map(fold, names.values()))
    names |= {name: f"{name} (new)" for name in table.names if name not in names and fold(name) in taken}
    source = replace(
        table.source,
        aliases={names.get(name, name): own for name, own in table.source.aliases.items()},
        value_labels={names.get(name, name): own for name, own in table.source.value_labels.items()},
    )
    headers = {own: header for header, own in names.items() if fold(own) != fold(header)}
    return replace(table, names=tuple(names.get(name, name) for name in table.names), source=source), headers


def appended(table: Table, name: str, column: Column | None = None) -> Table:
    """With one more column, empty unless given. This is no edit to the file's data."""
    if column is None:
        column = Column.of([]).with_codes(np.zeros(len(table), np.int32))
    positions = (*table.positions, max(table.positions, default=-1) + 1)
    return replace(table, names=(*table.names, name), columns=(*table.columns, column), positions=positions)


def with_placeholders(table: Table, missing: list[str]) -> Table:
    """An empty column for each missing one whose name, such as "t", would otherwise be taken for another's letter."""
    for name in missing:
        try:
            table.find(name)
        except InputError:
            continue
        table = appended(table, name)
    return table
