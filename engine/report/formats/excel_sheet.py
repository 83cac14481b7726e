"""One worksheet, written from the top down and never held in memory."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties

from engine.report.content import printable

NAVY, GREY, AMBER = "1F3A5F", "555555", "C9971C"
LINE_HEIGHT, TALLEST_ROW = 15, 409  # points
WIDEST_UPRIGHT = 150  # characters; a wider sheet is printed on its side
A4 = 9
_FONTS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "size": 16, "color": NAVY},
    "heading": {"bold": True, "color": NAVY},
    "strong": {"bold": True},
    "note": {"color": GREY},
    "header": {"bold": True, "color": "FFFFFF"},
    "link": {"color": "0B62A4", "underline": "single"},
}
_FILLS = {"header": NAVY, "plain header": "E8EDF4"}


class Style(NamedTuple):
    look: str = "cell"
    right: bool = False
    wrap: bool = False
    indent: int = 0
    number_format: str = "General"


Entry = tuple[str | float, Style] | None


class SheetWriter:
    def __init__(self, workbook: Any, name: str, widths: Sequence[float], printed_columns: int = 0) -> None:
        """Paragraphs span the printed columns, which are all of them unless a number is given."""
        self.native, self.widths = workbook.create_sheet(name), widths
        self.printed = widths[:printed_columns] or widths
        self.rows = 0
        self._cells: dict[Style, Any] = {}
        native = self.native
        native._values_to_row = lambda cells, row: cells  # ours come ready, and its checks would double the time
        native.freeze_panes = "A2"
        native.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        native.page_setup.paperSize, native.page_setup.fitToHeight = A4, 0
        native.page_setup.orientation = "landscape" if sum(self.printed) > WIDEST_UPRIGHT else "portrait"
        native.oddFooter.left.text, native.oddFooter.right.text = "&A", "Page &P of &N"
        for column, width in enumerate(widths, 1):
            native.column_dimensions[get_column_letter(column)].width = width

    def _styled(self, style: Style) -> Any:
        cell = WriteOnlyCell(self.native)
        cell.font = Font(**{"name": "Calibri", "size": 11, **_FONTS.get(style.look, {})})
        cell.alignment = Alignment(
            horizontal="right" if style.right else "left",
            vertical="center" if style.look in _FILLS else "top",
            wrap_text=style.wrap,
            indent=style.indent,
            readingOrder=1,
        )
        cell.number_format = style.number_format
        if style.look in _FILLS:
            cell.fill = PatternFill("solid", fgColor=_FILLS[style.look])
        if style.look == "warning":
            cell.border = Border(left=Side("thick", color=AMBER))
        return cell

    def _filled(self, entries: Iterable[Entry]) -> Iterator[Any]:
        """Each cell is written before the next is asked for, so one object serves for all of a style."""
        for column, entry in enumerate(entries, 1):
            if entry is not None:
                value, style = entry
                cell = self._cells.get(style) or self._cells.setdefault(style, self._styled(style))
                cell.row, cell.column = self.rows, column
                # Left to itself, openpyxl makes a formula of text that starts with =, and drops a number's last digit.
                if isinstance(value, str):
                    cell.value, cell.data_type = printable(value), "s"
                else:
                    cell._value, cell.data_type = repr(float(value)).removesuffix(".0"), "n"
                yield cell

    def add(self, entries: Iterable[Entry] = (), lines: float = 1) -> None:
        self.rows += 1
        if lines > 1:
            self.native.row_dimensions[self.rows].height = min(TALLEST_ROW, LINE_HEIGHT * lines + 3)
        self.native.append(self._filled(entries))
        self.native.row_dimensions.pop(self.rows, None)

    def title(self, text: str) -> None:
        self.add([(text, Style("title"))], 1.6)

    def paragraph(self, text: str, look: str) -> None:
        # Excel does not fit the height of merged cells, so it is set from the length of the text.
        lines = math.ceil((len(text) + 8) / sum(self.printed))
        self.add([(text, Style(look, wrap=True, indent=int(look == "warning")))], max(1.1, lines))
        if len(self.printed) > 1:
            self.native.merged_cells.add(f"A{self.rows}:{get_column_letter(len(self.printed))}{self.rows}")

    def add_link(self, target: str, words: str) -> None:
        """A row that leads to another sheet."""
        self.add(
            [(target, Style("link", indent=1)), (words, Style(wrap=True))], math.ceil((len(words) + 8) / self.widths[1])
        )
        self.native._hyperlinks.append(Hyperlink(ref=f"A{self.rows}", location=f"'{target}'!A1"))

    def finish(self) -> None:
        if len(self.printed) < len(self.widths):
            self.native.print_area = f"A1:{get_column_letter(len(self.printed))}{self.rows}"


def discard(workbook: Any) -> None:
    """openpyxl streams each sheet through a temporary file, and would leave the patients' rows there until exit."""
    for native in workbook.worksheets:
        with suppress(OSError):
            if not native.closed:
                native.close()
        with suppress(OSError, ValueError):
            native._writer.cleanup()
