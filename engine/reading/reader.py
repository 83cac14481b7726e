"""Opens a spreadsheet, whatever its name says that it is."""

import hashlib
import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from engine.core.errors import InputError, Question
from engine.core.progress import Progress, silent
from engine.core.words import counted, listed, quoted
from engine.reading.damage import reading
from engine.reading.formats.delimited import read_delimited
from engine.reading.formats.kinds import SUFFIXES as SUFFIXES
from engine.reading.formats.kinds import list_sheets, remedy_for, takes_an_encoding
from engine.reading.formats.sheet import MAX_FILE_BYTES, Sheet, SheetEntry, TooLarge
from engine.reading.header import Top
from engine.reading.layout import lay_out
from engine.table.cells import fold
from engine.table.headers import time_candidates
from engine.table.table import Table

SMALL_TABLE = 10  # rows: a legend or a summary, beside a real table


@dataclass(frozen=True)
class ReadOptions:
    sheet: str = ""
    header_row: int | None = None  # None finds it; 0 means that there is none
    encoding: str = ""


def file_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{quoted(path.name)} is a folder. Choose a file inside it.")
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(
                f"{quoted(path.name)} is too large: {size // 10**6:,} MB, and the limit is {MAX_FILE_BYTES // 10**6} "
                "MB. Keep only the columns that you need."
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f'There is no file "{path}". Check its name and folder.') from None
    except OSError as error:
        raise InputError(
            f"Cannot open {quoted(path.name)}: {error.strerror}. Close any program that has it open, and check that "
            "you may read it."
        ) from None


def _named(entries: list[SheetEntry], name: str) -> SheetEntry:
    for entry in entries:
        if fold(entry.name) == fold(name):
            return entry
    names = [quoted(entry.name) for entry in entries if entry.name]
    raise InputError(
        f"it has no sheet {quoted(name)}. "
        + (f"Its sheets are {listed(names, 30)}." if names else "This kind of file has no sheets.")
    )


def _only_table(entries: list[SheetEntry], header_row: int | None) -> tuple[str, Table]:
    visible = [entry for entry in entries if not entry.hidden] or entries
    if len(visible) == 1:
        return visible[0].name, lay_out(visible[0].load(), header_row)
    tables: dict[str, Table] = {}
    oversized: dict[str, TooLarge] = {}
    for entry in visible:
        try:
            if Top(sheet := entry.load()).holds_data():
                tables[entry.name] = lay_out(sheet, header_row)
        except TooLarge as error:
            oversized[entry.name] = error
    if not tables:
        if oversized:
            raise next(iter(oversized.values()))
        raise InputError("no sheet holds a table with numbers or dates. Check that this is the right file.")
    rivals = {name: table for name, table in tables.items() if len(table) >= SMALL_TABLE or time_candidates(table)}
    if len(rivals) == 1 and time_candidates(next(iter(rivals.values()))):
        tables = rivals
    if len(tables) == 1 and not oversized:
        return next(iter(tables.items()))
    answers = {
        name: f"{counted(len(table), 'row')}: {listed(table.names, 6)}" for name, table in tables.items()
    } | dict.fromkeys(oversized, "too large to read")
    raise Question(
        f"Several sheets hold data: {listed(map(quoted, answers), 30)}. Which one is to be analysed?",
        topic="sheet",
        hint="Name it with --sheet.",
        answers=answers,
    )


def parse_table(data: bytes, name: str, options: ReadOptions, progress: Progress = silent) -> Table:
    with ThreadPoolExecutor(1) as thread, reading(name, remedy_for(data)):
        checksum = thread.submit(hashlib.sha256, data)
        entries = list_sheets(data, options.encoding, progress)
        candidates = [_named(entries, options.sheet)] if options.sheet else entries
        sheet, table = _only_table(candidates, options.header_row)
    notes = []
    if len(entries) > 1:
        notes.append(f"The data were read from the sheet {quoted(sheet)}, one of {len(entries)}.")
    if options.encoding and not takes_an_encoding(data):
        notes.append("A workbook names its own encoding, so the one chosen was not used.")
    source = replace(
        table.source,
        name=name,
        checksum=checksum.result().hexdigest(),
        sheet=sheet,
        notes=(*notes, *table.source.notes),
    )
    return replace(table, source=source)


def read_table(path: Path, options: ReadOptions = ReadOptions()) -> Table:
    return parse_table(file_bytes(path), path.name, options)


def pasted_sheet(text: str, separator: str | None = None, progress: Progress = silent) -> Sheet:
    with reading("the clipboard", "Copy the cells again."):
        return read_delimited(
            io.StringIO(text, newline=""), len(text), progress, separator="\t" if "\t" in text else separator
        )


def pasted_table(text: str, progress: Progress = silent) -> Table:
    sheet = pasted_sheet(text, progress=progress)
    with reading("the clipboard"):
        table = lay_out(sheet, None)
    return replace(table, source=replace(table.source, name="Pasted data"))


class FilePreview(NamedTuple):
    """The top of every sheet, for choosing how a file is to be read."""

    sheets: dict[str, Sheet]
    takes_an_encoding: bool = False


def _top_of(entry: SheetEntry) -> Sheet:
    try:
        sheet = entry.load()
    except TooLarge:
        return Sheet(())
    return Sheet(tuple(column.take(slice(200)) for column in sheet.columns[:60]), variables=sheet.variables)


def preview_sheets(path: Path, encoding: str = "", progress: Progress = silent) -> FilePreview:
    data = file_bytes(path)
    with reading(path.name, remedy_for(data)):
        sheets = {entry.name: _top_of(entry) for entry in list_sheets(data, encoding, progress)}
    return FilePreview(sheets, takes_an_encoding(data))
