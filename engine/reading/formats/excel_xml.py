"""Excel 2003 XML, which hospital systems often export under the name .xls."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from html import escape, unescape
from xml.parsers import expat

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.damage import SAVE_AGAIN, damage
from engine.reading.formats.markup_grid import MarkupGrid, whole_number
from engine.reading.formats.sheet import MAX_COLUMNS, SheetEntry, as_cell, duration_cell, is_duration_format, raised
from engine.table.cells import UNCALCULATED
from engine.table.column import Cell

_DAY_ZERO = datetime.datetime(1899, 12, 31)
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900
# What programs that paste text into a template get wrong. The first group is sound, and is passed over.
_SLIPS = re.compile(
    r"(?P<sound> <!\[CDATA\[ .*? (?:\]\]>|\Z) | &(?:amp|lt|gt|quot|apos|\#\d+|\#x[0-9a-fA-F]+); )"
    r"| &\w+; | & | <(?=[\d\s=.])",
    re.VERBOSE | re.DOTALL,
)
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def _mended(text: str) -> str:
    """With a bare & or < escaped, and HTML's entities spelled out."""
    return _SLIPS.sub(lambda slip: slip["sound"] or escape(unescape(slip[0])), _CONTROLS.sub(" ", text))


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()


def _refuse_entities(*_: object) -> None:
    raise InputError(f"it defines XML entities, which no spreadsheet needs and which are unsafe to read. {SAVE_AGAIN}")


def _moment(text: str, elapsed: bool) -> Cell:
    try:
        moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text
    days = (moment - _DAY_ZERO) / datetime.timedelta(days=1)
    if elapsed:
        return duration_cell(days + (days >= _FALSE_LEAP_DAY))
    return as_cell(moment.time() if 0 <= days < 1 else moment)


@dataclass
class _XmlCell:
    attributes: dict[str, str]
    kind: str | None = None  # None until its data come
    text: list[str] = field(default_factory=list)

    def value(self, elapsed: bool) -> Cell:
        text = "".join(self.text).strip()
        if "formula" in self.attributes and not text and self.kind != "String":
            return UNCALCULATED
        if self.kind == "Number":
            try:
                number = float(text)
            except ValueError:  # such as 12,5 or NA, which are then read as any text is
                return text
            return duration_cell(number) if elapsed else as_cell(number)
        if self.kind == "Boolean":
            return {"0": "FALSE", "1": "TRUE"}.get(text, text)
        return _moment(text, elapsed) if self.kind == "DateTime" else text


class _XmlWorkbook:
    def __init__(self) -> None:
        self.grids: list[MarkupGrid] = []
        self.hidden: set[MarkupGrid] = set()
        self._open: list[str] = []  # the elements, from the outermost
        self._cell: _XmlCell | None = None
        self._style = ""  # the one being defined
        self._elapsed_styles: set[str] = set()
        self._column_styles: list[str] = []

    def start(self, name: str, given: dict[str, str]) -> None:
        tag, attributes = _local(name), {_local(key): value for key, value in given.items()}
        self._open.append(tag)
        if tag == "style":
            self._style = attributes.get("id", "")
        elif tag == "numberformat" and is_duration_format(attributes.get("format", "")):
            self._elapsed_styles.add(self._style)
        elif tag == "worksheet":
            self.grids.append(MarkupGrid(attributes.get("name") or f"Sheet {len(self.grids) + 1}"))
            self._column_styles = []
        elif self.grids:
            self._start_in_sheet(tag, attributes, self.grids[-1])

    def _start_in_sheet(self, tag: str, attributes: dict[str, str], grid: MarkupGrid) -> None:
        index, span = whole_number(attributes.get("index")), whole_number(attributes.get("span"))
        inside = self._open[-2] if len(self._open) > 1 else ""
        if tag == "column" and inside == "table":
            self._column_styles += [""] * (min(index, MAX_COLUMNS) - 1 - len(self._column_styles))
            self._column_styles += [attributes.get("styleid", "")] * min(
                1 + span, MAX_COLUMNS - len(self._column_styles)
            )
        elif tag == "row" and inside == "table":
            grid.start_row(index)
            grid.survey.hidden_rows += attributes.get("hidden") == "1"
        elif tag == "cell" and inside == "row" and grid.row >= 0:
            grid.next_column(index)
            self._cell = _XmlCell(attributes)
        elif tag == "data" and inside == "cell" and self._cell:
            self._cell.kind = attributes.get("type", "String")
        elif tag in ("br", "p"):
            self.text("\n")

    def text(self, text: str) -> None:
        if self._cell and "data" in self._open and "comment" not in self._open:
            self._cell.text.append(raised(text) if "sup" in self._open else text)
        elif self._open[-2:] == ["worksheetoptions", "visible"] and "Hidden" in text:
            self.hidden.update(self.grids[-1:])

    def end(self, name: str) -> None:
        if self._open.pop() == "cell" and (cell := self._cell):
            grid, attributes, self._cell = self.grids[-1], cell.attributes, None
            column = grid.next_column()
            style = attributes.get("styleid") or "".join(self._column_styles[column : column + 1])
            value = cell.value(elapsed=style in self._elapsed_styles)
            grid.add(value, whole_number(attributes.get("mergeacross")), whole_number(attributes.get("mergedown")))
            if "formula" in attributes and value != UNCALCULATED:
                grid.survey.formula(grid.row, column, is_zero=value == 0)


def excel_xml_sheets(pieces: Iterable[str], notes: tuple[str, ...], progress: Progress) -> list[SheetEntry]:
    # Prefixes are dropped rather than resolved, since exports often leave theirs undeclared.
    workbook, parser = _XmlWorkbook(), expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = _refuse_entities
    parser.StartElementHandler, parser.EndElementHandler = workbook.start, workbook.end
    parser.CharacterDataHandler = workbook.text
    with damage(expat.ExpatError, UnicodeEncodeError):
        for at, piece in enumerate(filter(None, map(_mended, pieces))):
            parser.Parse(piece if at else piece.lstrip())
        parser.Parse("", True)
    return [
        SheetEntry(grid.survey.sheet, partial(grid.sheet, progress, notes), grid in workbook.hidden)
        for grid in workbook.grids
    ]
