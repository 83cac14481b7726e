"""The data files of SPSS, Stata and SAS, through pyreadstat. It is native code, so it runs apart."""

import codecs
import contextlib
import io
import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.core.words import listed, quoted
from engine.reading.apart import run_apart
from engine.reading.damage import PASSWORD, Damaged, WrongEncoding, damage
from engine.reading.formats.encoding import detect_encoding
from engine.reading.formats.sheet import (
    MAX_ROWS,
    MAX_WORKBOOK_CELLS,
    Sheet,
    SheetEntry,
    Variable,
    as_cell,
    check_extent,
)
from engine.reading.formats.stat_programs import SAS_TRANSPORT, SPSS, Program, TimeFormat
from engine.table.cells import fold, tidy
from engine.table.column import Cell, Column, ColumnBuilder, cell_text

_TRANSPORT_RECORD = 80  # bytes
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(?:ER|V8)  HEADER RECORD")
_EVERY_BYTE = "ISO-8859-1"
_STATA_BEFORE_UNICODE = re.compile(rb"<stata_dta><header><release>117|[\x68-\x73]")  # the library takes it as Western


def _library_name(encoding: str) -> str:
    """As iconv spells it."""
    name = codecs.lookup(encoding).name.removesuffix("-sig")
    return name.replace("iso8859", "iso-8859").replace("euc_", "euc-").upper()


class _Contents(NamedTuple):
    values: dict[str, list[Any]]  # by variable
    described: Any  # pyreadstat's metadata

    def text(self) -> str:
        labels = [label for labels in self.described.variable_value_labels.values() for label in labels.values()]
        cells = [cell for values in self.values.values() for cell in dict.fromkeys(values[:20_000])]
        every = (*self.values, *self.described.column_labels, *labels, *cells)
        return "\n".join(text for text in every if isinstance(text, str))


def _contents(data: bytes, program: Program, encoding: str | None) -> _Contents:
    import pyreadstat

    read = partial(getattr(pyreadstat, program.reader), output_format="dict", encoding=encoding)
    with damage():
        # SPSS's missing codes are listed only on this request, and blanked only without it.
        _, described = read(io.BytesIO(data), metadataonly=True, **{"user_missing": True} if program == SPSS else {})
    width = len(described.column_names)
    check_extent(max(0, described.number_rows or 0) + 1, width)
    most_rows = min(MAX_ROWS, MAX_WORKBOOK_CELLS // max(width, 1))  # some files do not say how many they have
    with damage():
        values, _ = read(io.BytesIO(data), disable_datetime_conversion=True, row_limit=most_rows)
    heights = set(map(len, values.values()))
    if list(values) != described.column_names or len(heights) != 1 or not all(values):
        raise Damaged("the variables are not those described")
    check_extent(heights.pop() + 1, width)
    return _Contents(values, described)


def _decoded(data: bytes, program: Program, given: str) -> tuple[_Contents, str]:
    """The contents, and a note if their encoding is a guess."""
    if given:
        try:
            return _contents(data, program, _library_name(detect_encoding(b"", given)[0])), ""
        except Damaged:
            _contents(data, program, _EVERY_BYTE)
            raise WrongEncoding from None
    with contextlib.suppress(Damaged):
        contents = _contents(data, program, None)
        if not _STATA_BEFORE_UNICODE.match(data) or contents.text().isascii():
            return contents, ""
    encoding, note = detect_encoding(_contents(data, program, _EVERY_BYTE).text().encode("latin-1", "replace"))
    return _contents(data, program, _library_name(encoding)), note


def _distinct_labels(labels: Mapping[Any, str]) -> dict[Cell, str]:
    """By code, in order. Two codes that share a label stay two."""
    usable = {as_cell(code): tidy(label) for code, label in labels.items() if label and tidy(label)}
    uses = Counter(map(fold, usable.values()))
    codes = sorted(usable, key=lambda code: (isinstance(code, str), code))
    return {code: usable[code] + (f" ({cell_text(code)})" if uses[fold(usable[code])] > 1 else "") for code in codes}


def _column(name: str, values: list[Any], labels: Mapping[Cell, str], times: TimeFormat | None) -> Column:
    def shown(value: Any) -> Cell:
        cell = "" if isinstance(value, float) and math.isnan(value) else as_cell(value)
        if cell in labels:
            return labels[cell]
        return times.cell(cell) if times and not isinstance(cell, str) else cell

    builder = ColumnBuilder()
    builder.add([name])
    for start in range(0, len(values), 10_000):
        some = values[start : start + 10_000]
        if labels or times or set(map(type, some)) != {float} or not np.isfinite(some).all():
            cells = {value: shown(value) for value in set(some)}
            some = [cells[value] for value in some]
        builder.add(some)
    return replace(builder.build(), order=tuple(labels.values()))


def _as_typed(values: list[Any]) -> list[Any]:
    """A number that was stored in four bytes, with the digits that it was given: 12.3, not 12.300000190734863."""
    return [value if value is None else float(str(np.float32(value))) for value in values]


def _missing_codes_note(described: Any) -> str:
    def code(bounds: Mapping[str, Any]) -> str:
        low, high = (cell_text(bound) for bound in (bounds["lo"], bounds["hi"]))
        return low if low == high else f"{low} to {high}".replace("-inf", "lowest").replace("inf", "highest")

    codes = [
        f"{listed(map(code, ranges), last='or')} in {quoted(name)}" for name, ranges in described.missing_ranges.items()
    ]
    return f"The codes that the file declares as missing were read as empty: {listed(codes, 6)}." if codes else ""


def _read(data: bytes, program: Program, encoding: str, progress: Progress) -> Sheet:
    (values, described), encoding_note = _decoded(data, program, encoding)
    columns, variables = [], []
    for at, name in enumerate(described.column_names):
        progress(at / len(described.column_names), "")
        labels = _distinct_labels(described.variable_value_labels.get(name, {}))
        times = program.time_format(described.original_variable_types.get(name) or "")
        stored = values.pop(name)
        if described.readstat_variable_types.get(name) == "float":
            stored = _as_typed(stored)
        columns.append(_column(name, stored, labels, times))
        label = tidy(described.column_names_to_labels.get(name) or "")
        variables.append(Variable(label, {cell_text(code): text for code, text in labels.items()}))
    notes = tuple(filter(None, (encoding_note, _missing_codes_note(described))))
    return Sheet(tuple(columns), notes=notes, variables=tuple(variables))


def _transport_members(data: bytes) -> dict[str, bytes]:
    """A transport file may hold several data sets, and the library would read the later ones as rows of the first."""
    if data.startswith(b"**COMPRESSED**"):
        raise InputError("it was written by PROC CPORT, which only SAS reads. Ask for an XPORT or a .sas7bdat file.")
    starts = [found.start() for found in _MEMBER.finditer(data) if found.start() % _TRANSPORT_RECORD == 0]
    if not starts or len(data) % _TRANSPORT_RECORD:
        raise Damaged("the records are not whole")
    if len(starts) == 1:
        return {"": data}
    members = {}
    for start, end in pairwise([*starts, len(data)]):
        name_at = start + 2 * _TRANSPORT_RECORD + 8
        name_bytes = 32 if data.startswith(b"MEMBV8", start + 20) else 8
        members[data[name_at : name_at + name_bytes].decode("latin-1").strip()] = data[: starts[0]] + data[start:end]
    return members


def stat_sheets(data: bytes, program: Program, encoding: str, progress: Progress) -> list[SheetEntry]:
    if data.startswith(b"ENCRYPTEDSAV", 8):
        raise InputError(PASSWORD)
    if data.startswith(b"<stata_dta>") and b"</stata_dta>" not in data[-1000:]:
        raise Damaged("it has no end")  # where the value labels are, which the library would do without
    members = _transport_members(data) if program == SAS_TRANSPORT else {"": data}
    return [
        SheetEntry(name, partial(run_apart, _read, member, program, encoding, progress=progress))
        for name, member in members.items()
    ]
