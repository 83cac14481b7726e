"""A project: the data with its edits, and every setting. docs/project-format.md describes the file."""

import io
import json
import math
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from engine.core.errors import InputError
from engine.core.files import atomic_write
from engine.core.progress import Progress, silent
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.new_columns import NewColumn
from engine.project.project import Project
from engine.project.report_settings import ReportSettings
from engine.project.settings_json import typed
from engine.reading.formats.sheet import MAX_COLUMNS, MAX_ROWS, check_packing
from engine.reading.reader import ReadOptions, file_bytes, parse_table, reading
from engine.table.column import Column, pack
from engine.table.numbers import MARKS, UNITS
from engine.table.table import Source, Table
from engine.version import VERSION

SUFFIX = ".swb"
FORMAT = 2
_INDEX = "project.json"


def _json_list(items: list[Any]) -> str:
    """In pieces, since one long call would keep the window's thread waiting."""
    pieces = (
        json.dumps(items[start : start + 10_000], separators=(",", ":"))[1:-1] for start in range(0, len(items), 10_000)
    )
    return f"[{','.join(pieces)}]"


def _column_json(column: Column) -> str:
    used, codes = np.unique(column.codes, return_inverse=True)
    texts, numbers = column.texts[used].tolist(), column.numbers[used].tolist()
    values = [text if math.isnan(number) else number for text, number in zip(texts, numbers, strict=True)]
    return f'{{"values":{_json_list(values)},"rows":{_json_list(codes.tolist())}}}'


def save_project(project: Project, path: Path, progress: Progress = silent, private: bool = False) -> None:
    table = project.table
    index = {
        "format": FORMAT,
        "written_by": VERSION,
        "source": asdict(table.source),
        "columns": [
            {"name": name, "position": position} for name, position in zip(table.names, table.positions, strict=True)
        ],
        "off": [{"row": row, "reason": reason} for row, reason in table.off.items()],
        "analyses": [asdict(analysis) for analysis in project.analyses],
        "new_columns": [asdict(column) for column in project.columns],
        "labels": asdict(project.labels),
        "report": asdict(project.report),
    }
    # The lightest packing keeps autosave quick, and no real column near the ratio that reading refuses.
    with (
        atomic_write(path, private) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_INDEX, json.dumps(index, indent=1))
        archive.writestr("rows.json", _json_list(table.rows.tolist()))
        for at, column in enumerate(table.columns):
            progress(at / len(table.columns), "")
            archive.writestr(f"columns/{at}.json", _column_json(column))


def _read_column(stored: dict[str, list[Any]], length: int) -> Column:
    values = [value if isinstance(value, str) else float(value) for value in stored["values"]]
    codes = np.array(stored["rows"], np.int32)
    if codes.shape != (length,) or ((codes < 0) | (codes >= len(values))).any():
        raise ValueError("a column does not match the rows")
    return Column(*pack(["", *values]), codes + 1)


def _parse_project(archive: zipfile.ZipFile, progress: Progress) -> Project:
    check_packing(archive, lambda part: False)
    index = json.loads(archive.read(_INDEX))
    if typed(int, index["format"]) > FORMAT:
        raise InputError(
            f"it was saved by a newer version of Survival Workbench (format {index['format']}; this one reads up to "
            f"{FORMAT}). Open it with that version or a later one."
        )
    rows, described = np.array(json.loads(archive.read("rows.json")), np.int64), index["columns"]
    if (
        rows.ndim != 1
        or rows.size > 2 * MAX_ROWS
        or not 0 < len(described) <= 2 * MAX_COLUMNS
        or (np.diff(rows) <= 0).any()
    ):
        raise ValueError("the rows or columns are impossible")
    columns = []
    for at in range(len(described)):
        progress(at / len(described), "")
        columns.append(_read_column(json.loads(archive.read(f"columns/{at}.json")), rows.size))
    table = Table(
        tuple(typed(str, column["name"]) for column in described),
        tuple(columns),
        tuple(typed(int, column["position"]) for column in described),
        rows,
        {typed(int, entry["row"]): typed(str, entry["reason"]) for entry in index["off"]},
        typed(Source, index["source"]),
    )
    if index["format"] == 1:
        index |= {"analyses": [{key: index[key] for key in ("roles", "plan", "figure")}], "labels": {}, "report": {}}
    analyses = typed(tuple[Analysis, ...], index["analyses"])
    for roles in (analysis.roles for analysis in analyses):
        if (
            roles.unit not in ("", *UNITS)
            or roles.decimal not in ("", *MARKS)
            or roles.date_order not in ("", "dmy", "mdy")
        ):
            raise ValueError("a role has an unknown value")
    return Project(
        table,
        analyses,
        typed(Labels, index["labels"]),
        typed(ReportSettings, index["report"]),
        typed(tuple[NewColumn, ...], index.get("new_columns", [])),
    )


def open_file(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> tuple[Project, bool]:
    """Opens a project or a spreadsheet, told apart by content. Also says whether it was a project."""
    data = file_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        with reading(path.name, "Use an earlier copy of it.") if path.suffix.lower() == SUFFIX else reading(path.name):
            archive = zipfile.ZipFile(io.BytesIO(data))
            if _INDEX in archive.namelist():
                return _parse_project(archive, progress), True
    if path.suffix.lower() == SUFFIX:
        raise InputError(f'Cannot read "{path.name}": it is damaged, or is not a project. Use an earlier copy of it.')
    return Project(parse_table(data, path.name, options or ReadOptions(), progress)), False
