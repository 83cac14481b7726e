"""Opens a spreadsheet, whatever its name says that it is."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from engine.core.errors import Cancelled, InputError, Question
from engine.core.progress import Progress, silent
from engine.core.words import counted, listed, quoted
from engine.reading.formats.delimited import read_delimited
from engine.reading.formats.encoding import LENIENT, detect_encoding
from engine.reading.formats.sheet import MAX_FILE_BYTES, Sheet, SheetEntry, TooLarge
from engine.reading.header import Top
from engine.reading.layout import lay_out
from engine.table.cells import fold
from engine.table.headers import time_candidates
from engine.table.table import Table

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")
SMALL_TABLE = 10  # rows: a legend or a summary, beside a real table
_SAVE_AGAIN = "Open it in your spreadsheet program, and save a copy as .xlsx or .csv."
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1e]")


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


@contextmanager
def reading(name: str, remedy: str = _SAVE_AGAIN) -> Iterator[None]:
    """Turns whatever a damaged file makes a parser raise into one clear error."""
    prefix = f'Cannot read "{name}": '
    try:
        yield
    except (Question, Cancelled, KeyboardInterrupt, SystemExit):
        raise
    except InputError as error:
        raise InputError(prefix + str(error), hint=error.hint) from None
    except MemoryError:
        raise InputError(prefix + "there is not enough memory. Keep only the columns that you need.") from None
    except UnicodeError:
        raise InputError(
            prefix + f"it is damaged, or its text is not in one encoding. {remedy}",
            hint="Or name the encoding with --encoding.",
        ) from None
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(prefix + f"it is damaged, or was cut short. {remedy}") from error


def _text_sheets(data: bytes, encoding: str, progress: Progress) -> list[SheetEntry]:
    encoding, note = detect_encoding(data, encoding)
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, LENIENT if note else "strict", newline="")
    head = stream.read(20_000)
    stream.seek(0)
    if len(_BINARY.findall(head)) > len(head) / 100 or head.startswith("%PDF"):
        raise InputError(f"it is damaged, or is not a spreadsheet. The formats read are {listed(SUFFIXES)}.")
    if head.lstrip().startswith("<") and re.search(r"<(?:ss:)?(?:table|html|workbook)\b", head, re.IGNORECASE):
        from engine.reading.formats.html_table import html_sheets

        return html_sheets(stream.read(), progress)
    return [SheetEntry("", lambda: read_delimited(stream, len(data), progress, (note,) if note else ()))]


def list_sheets(data: bytes, encoding: str = "", progress: Progress = silent) -> list[SheetEntry]:
    # Each reader's library is imported only when needed, to keep start-up short.
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from engine.reading.formats.xls import xls_sheets

        return xls_sheets(data, progress)
    if not data.startswith(b"PK\x03\x04"):
        return _text_sheets(data, encoding, progress)
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = {name.lower() for name in archive.namelist()}
    if "xl/workbook.xml" in names:
        from engine.reading.formats.xlsx import xlsx_sheets

        return xlsx_sheets(data, archive, progress)
    if "meta-inf/manifest.xml" in names:
        from engine.reading.formats.ods import ods_sheets

        return ods_sheets(archive, progress)
    raise InputError(f"it is not a spreadsheet in a known format. {_SAVE_AGAIN}")


def _named(entries: list[SheetEntry], name: str) -> SheetEntry:
    for entry in entries:
        if fold(entry.name) == fold(name):
            return entry
    names = [quoted(entry.name) for entry in entries if entry.name]
    raise InputError(
        f"it has no sheet {quoted(name)}. "
        + (f"Its sheets are {listed(names, 30)}." if names else "A text file has no sheets.")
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
        raise next(
            iter(oversized.values()),
            InputError("no sheet holds a table with numbers or dates. Check that this is the right file."),
        )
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
    with reading(name):
        entries = list_sheets(data, options.encoding, progress)
        if options.sheet:
            entry = _named(entries, options.sheet)
            sheet, table = entry.name, lay_out(entry.load(), options.header_row)
        else:
            sheet, table = _only_table(entries, options.header_row)
    chosen = (f"The data were read from the sheet {quoted(sheet)}, one of {len(entries)}.",) if len(entries) > 1 else ()
    source = replace(
        table.source,
        name=name,
        checksum=hashlib.sha256(data).hexdigest(),
        sheet=sheet,
        notes=chosen + table.source.notes,
    )
    return replace(table, source=source)


def read_table(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> Table:
    return parse_table(file_bytes(path), path.name, options or ReadOptions(), progress)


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


def preview_sheets(path: Path, encoding: str = "", progress: Progress = silent) -> dict[str, Sheet]:
    """The top of every sheet that can be read, for choosing a sheet and a header row."""
    data, previews = file_bytes(path), {}
    with reading(path.name):
        for entry in list_sheets(data, encoding, progress):
            try:
                previews[entry.name] = Sheet(tuple(column.take(slice(200)) for column in entry.load().columns[:60]))
            except TooLarge:
                previews[entry.name] = Sheet(())
    return previews
