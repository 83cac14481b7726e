"""Saves and opens a project. docs/project-format.md describes the file."""

import io
import json
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.files import atomic_write
from engine.core.progress import Progress, silent
from engine.core.words import quoted
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.migration import FORMAT, migrated
from engine.project.new_columns import NewColumn
from engine.project.project import Project
from engine.project.report_settings import ReportSettings
from engine.project.settings_json import refuse_unknown_keys, typed, unknown
from engine.reading.damage import Damaged, damage, reading
from engine.reading.formats.sheet import MAX_COLUMNS, MAX_ROWS, check_packing
from engine.reading.reader import ReadOptions, file_bytes, parse_table
from engine.table.cells import fold
from engine.table.column import Column, pack
from engine.table.table import Source, Table
from engine.version import VERSION

SUFFIX = ".swb"
_INDEX = "project.json"
_ROWS = "rows.json"
_REMEDY = "Use an earlier copy of it."


@dataclass(frozen=True)
class StoredColumn:
    name: str
    position: int
    order: tuple[str, ...] = ()


@dataclass(frozen=True)
class SwitchedOff:
    row: int
    reason: str


@dataclass(frozen=True)
class Index:
    """What project.json holds."""

    format: int
    columns: tuple[StoredColumn, ...]
    analyses: tuple[Analysis, ...]
    written_by: str = ""
    source: Source = field(default_factory=Source)
    off: tuple[SwitchedOff, ...] = ()
    headers: Mapping[str, str] = field(default_factory=dict)
    new_columns: tuple[NewColumn, ...] = ()
    labels: Labels = Labels()
    report: ReportSettings = ReportSettings()


def _column_part(at: int) -> str:
    return f"columns/{at}.json"


def _json_list(items: Array, to_list: Callable[[Array], list[Any]] = np.ndarray.tolist) -> str:
    """In pieces, since one long call would keep the window's thread waiting."""
    pieces = (to_list(items[start : start + 10_000]) for start in range(0, len(items), 10_000))
    return f"[{','.join(json.dumps(piece, separators=(',', ':'))[1:-1] for piece in pieces)}]"


def _column_json(column: Column) -> str:
    used, codes = np.unique(column.codes, return_inverse=True)
    return f'{{"values":{_json_list(used, column.values)},"rows":{_json_list(codes)}}}'


def save_project(project: Project, path: Path, progress: Progress = silent, private: bool = False) -> None:
    table = project.table
    index = Index(
        format=FORMAT,
        written_by=VERSION,
        source=table.source,
        columns=tuple(map(StoredColumn, table.names, table.positions, (column.order for column in table.columns))),
        off=tuple(SwitchedOff(row, reason) for row, reason in table.off.items()),
        headers=project.headers,
        new_columns=project.columns,
        labels=project.labels,
        analyses=project.analyses,
        report=project.report,
    )
    # The lightest packing keeps autosave quick, and no real column near the ratio that reading refuses.
    with (
        atomic_write(path, private) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_INDEX, json.dumps(asdict(index), indent=1))
        archive.writestr(_ROWS, _json_list(table.rows))
        for at, column in enumerate(table.columns):
            progress(at / len(table.columns), "")
            archive.writestr(_column_part(at), _column_json(column))


def _part(archive: zipfile.ZipFile, name: str) -> Any:
    with damage():
        return json.loads(archive.read(name))


def _read_column(stored: dict[str, list[Any]], length: int, order: tuple[str, ...]) -> Column:
    refuse_unknown_keys(stored, ("values", "rows"), "columns")
    values = [value if isinstance(value, str) else float(value) for value in stored["values"]]
    codes = np.array(stored["rows"], np.int32)
    if codes.shape != (length,) or ((codes < 0) | (codes >= len(values))).any():
        raise Damaged("a column does not match the rows")
    return Column(*pack(["", *values]), codes + 1, order=order)


def _read_table(archive: zipfile.ZipFile, index: Index, progress: Progress) -> Table:
    rows, stored = np.array(_part(archive, _ROWS), np.int64), index.columns
    if (
        rows.ndim != 1
        or rows.size > 2 * MAX_ROWS
        or not 0 < len(stored) <= 2 * MAX_COLUMNS
        or (np.diff(rows) <= 0).any()
    ):
        raise Damaged("the rows or columns are impossible")
    known = {_INDEX, _ROWS, *map(_column_part, range(len(stored)))}
    if extra := [part.filename for part in archive.infolist() if part.filename not in known and not part.is_dir()]:
        raise unknown(f"the part {quoted(extra[0])}")
    columns = []
    for at, column in enumerate(stored):
        progress(at / len(stored), "")
        columns.append(_read_column(_part(archive, _column_part(at)), rows.size, column.order))
    return Table(
        names=tuple(column.name for column in stored),
        columns=tuple(columns),
        positions=tuple(column.position for column in stored),
        rows=rows,
        off={entry.row: entry.reason for entry in index.off},
        source=index.source,
    )


def _parse_project(archive: zipfile.ZipFile, progress: Progress) -> Project:
    check_packing(archive, lambda part: False)
    with damage(KeyError, TypeError, ValueError, OverflowError):
        index: Index = typed(Index, migrated(_part(archive, _INDEX)))
        table = _read_table(archive, index, progress)
    if not 0 < len({fold(analysis.title) for analysis in index.analyses}) == len(index.analyses):
        raise Damaged("the analyses lack names of their own")
    return Project(
        table=table,
        analyses=index.analyses,
        labels=index.labels,
        report=index.report,
        columns=index.new_columns,
        headers=index.headers,
    )


def _project_archive(data: bytes) -> zipfile.ZipFile | None:
    if not data.startswith(b"PK\x03\x04"):
        return None
    try:
        with damage():
            archive = zipfile.ZipFile(io.BytesIO(data))
    except Damaged:
        return None  # it may yet be a workbook that another reader can open
    return archive if _INDEX in archive.namelist() else None


def open_file(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> tuple[Project, bool]:
    """Opens a project or a spreadsheet, told apart by content. Also says whether it was a project."""
    data = file_bytes(path)
    if archive := _project_archive(data):
        with reading(path.name, _REMEDY):
            return _parse_project(archive, progress), True
    if path.suffix.lower() == SUFFIX:
        raise InputError(f'Cannot read "{path.name}": it is damaged, or is not a project. {_REMEDY}')
    return Project(parse_table(data, path.name, options or ReadOptions(), progress)), False
