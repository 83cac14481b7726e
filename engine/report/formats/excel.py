"""A report as an Excel workbook: a summary, then a sheet for each table or subject."""

import math
import tempfile
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from engine.core.progress import Progress, portion
from engine.report.content import Block, Field, Figure, Grid, Media, Report, Text, Value, printable
from engine.report.formats.excel_chart import add_chart

ROWS_PER_SHEET = 1_048_000
WIDEST_COLUMN = 90
SUMMARY_COLUMNS, SUMMARY_WIDTH = 7, 14
NAVY = "#1F3A5F"
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "heading": {"bold": True, "font_color": NAVY},
    "strong": {"bold": True, "text_wrap": True},
    "note": {"font_color": "#555555", "text_wrap": True},
    "text": {"text_wrap": True},
    "warning": {"text_wrap": True, "bg_color": "#FFF4D6"},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"},
    "cell": {},
    "long cell": {"text_wrap": True},
}
NUMBER_FORMATS = {"count": "#,##0", "row": "0", "fixed": "#,##0.00", "share": "0.0%", "p": '[<0.001]"<0.001";0.000'}


def _number_format(field: Field, value: float) -> str:
    if field.kind in NUMBER_FORMATS and not (field.kind == "fixed" and 0 < abs(value) < 0.005):
        return NUMBER_FORMATS[field.kind]
    if value and not 1e-5 <= abs(value) < 1e12:
        return "0.000E+00"
    if value == int(value):
        return "#,##0"
    decimals = max(field.kind == "time", 3 - math.floor(math.log10(abs(value))))
    return "#,##0" + ("." + "0" * decimals if decimals else "")


class _Writer:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[str, bool, str], Any] = {}

    def style(self, name: str, right: bool = False, number_format: str = "General") -> Any:
        if (key := (name, right, number_format)) not in self._formats:
            placing = {
                "align": "right" if right else "left",
                "valign": "top",
                "indent": int(name in ("cell", "header", "long cell") and not right),
                "reading_order": 1,
            }
            self._formats[key] = self.workbook.add_format({**placing, "num_format": number_format, **STYLES[name]})
        return self._formats[key]

    def sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def paragraph(self, sheet: Any, row: int, text: str, style: str, widths: Sequence[float]) -> None:
        # Excel does not fit the height of merged cells, so it is set from the length of the text.
        sheet.set_row(row, min(409, 15 * math.ceil((len(text) + 8) / sum(widths)) + 4))
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", self.style(style))
        sheet.write_string(row, 0, printable(text), self.style(style))

    def table(self, sheet: Any, top: int, grid: Grid, rows: range, widths: Sequence[float], progress: Progress) -> int:
        """Returns the first free row. Text goes through write_string, so none of it can become a formula."""
        sheet.set_row(
            top,
            32 if any(len(field.title) + 3 > width for field, width in zip(grid.fields, widths, strict=False)) else 20,
        )
        for column, field in enumerate(grid.fields):
            sheet.write_string(top, column, printable(field.title), self.style("header", field.kind != "text"))
        for start in range(rows.start, rows.stop, 1000):
            progress((start - rows.start) / len(rows), grid.sheet)
            for values in grid.rows[start : min(start + 1000, rows.stop)]:
                top += 1
                self._row(sheet, top, grid.fields, values, widths)
        return top + 1

    def _row(
        self, sheet: Any, row: int, fields: Sequence[Field], values: Sequence[Value], widths: Sequence[float]
    ) -> None:
        lines = 1
        for column, (field, value) in enumerate(zip(fields, values, strict=True)):
            if isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value, self.style("cell", True, _number_format(field, value)))
            elif text := printable(field.text(value)):
                needed = math.ceil(len(text) / (widths[column] - 3))
                lines = max(lines, needed)
                sheet.write_string(
                    row, column, text, self.style("long cell" if needed > 1 else "cell", field.kind != "text")
                )
        if lines > 1:
            sheet.set_row(row, min(409, 15 * lines + 2))

    def summary(self, report: Report, blocks: list[Block], progress: Progress) -> tuple[Any, int]:
        sheet = self.sheet("Summary")
        grids = [block for block in blocks if isinstance(block, Grid)]
        widths = [max(SUMMARY_WIDTH, min(40, width)) for width in (_widths(grids[0]) if grids else [])]
        widths += [SUMMARY_WIDTH] * (SUMMARY_COLUMNS - len(widths))
        self._set_widths(sheet, widths)
        sheet.set_portrait()
        sheet.hide_gridlines(2)
        sheet.set_row(0, 26)
        sheet.write_string(0, 0, report.title, self.style("title"))
        self.paragraph(sheet, 1, report.subtitle, "note", widths)
        row = 3
        for block in blocks:
            if isinstance(block, Text):
                self.paragraph(
                    sheet, row, block.text, "warning" if block.warning else "strong" if block.strong else "text", widths
                )
                row += 1
            elif isinstance(block, Grid):
                row = self._titled_table(sheet, row + 1, block, widths, progress)
        return sheet, row + 1

    def shared_sheet(self, grids: list[Grid], progress: Progress) -> None:
        """Small tables on one subject, one under another."""
        sheet, row = self.sheet(grids[0].sheet), 2
        widths = [max(each) for each in zip_longest(*map(_widths, grids), fillvalue=0)]
        self._set_widths(sheet, widths)
        sheet.hide_gridlines(2)
        sheet.set_row(0, 26)
        sheet.write_string(0, 0, grids[0].sheet, self.style("title"))
        for grid in grids:
            row = self._titled_table(sheet, row, grid, widths, progress) + 1

    def _set_widths(self, sheet: Any, widths: Sequence[float]) -> None:
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        if sum(widths) > 135:
            sheet.set_landscape()

    def _titled_table(self, sheet: Any, row: int, grid: Grid, widths: Sequence[float], progress: Progress) -> int:
        sheet.write_string(row, 0, printable(grid.title), self.style("heading"))
        row = self.table(sheet, row + 1, grid, range(len(grid.rows)), widths, progress)
        if grid.note:
            self.paragraph(sheet, row, grid.note, "note", widths)
        return row + bool(grid.note)

    def table_sheets(self, grid: Grid, lead: list[Text], progress: Progress) -> None:
        widths = _widths(grid)
        starts = range(0, max(1, len(grid.rows)), ROWS_PER_SHEET)
        for part, start in enumerate(starts):
            sheet = self.sheet(f"{grid.sheet} {part + 1}" if part else grid.sheet)
            self._set_widths(sheet, widths)
            sheet.repeat_rows(0)
            row = self.table(
                sheet,
                0,
                grid,
                range(start, min(start + ROWS_PER_SHEET, len(grid.rows))),
                widths,
                portion(progress, part, len(starts)),
            )
            if grid.note:
                self.paragraph(sheet, row + 1, f"{grid.title}. {grid.note}", "note", widths)
            for offset, text in enumerate(lead, row + 1 + bool(grid.note)):
                self.paragraph(sheet, offset, text.text, "text", widths)


def _widths(grid: Grid) -> list[float]:
    step = max(1, len(grid.rows) // 1000)
    sampled = [grid.texts(row) for row in (*grid.rows[::step], *grid.rows[-1:])]
    return [
        min(WIDEST_COLUMN, max(min(len(field.title), 22) * 1.1, 8, *(len(row[at]) + 1 for row in sampled)) + 4)
        for at, field in enumerate(grid.fields)
    ]


def write_excel(report: Report, path: Path, progress: Progress) -> None:
    first, *others = report.sections_for(Media.EXCEL)
    own_sheet = [block for block in first.blocks if isinstance(block, Grid) and block.sheet != "Summary"]
    on_summary = [block for block in first.blocks if block not in own_sheet]
    sheets: dict[str, list[Grid]] = {}
    texts: dict[str, list[Text]] = {}
    for blocks in (own_sheet, *(section.blocks for section in others)):
        for grid in (block for block in blocks if isinstance(block, Grid)):
            sheets.setdefault(grid.sheet, []).append(grid)
            texts[grid.sheet] = [block for block in blocks if isinstance(block, Text)]
    huge = sum(len(grid.rows) for grids in sheets.values() for grid in grids) > 10**6
    # Rows stream through a private folder, which is removed even on Cancel.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(
            str(path),
            {
                "constant_memory": True,
                "tmpdir": scratch,
                "use_zip64": huge,
            },
        )
        workbook.set_properties({"title": report.title})
        writer = _Writer(workbook)
        try:
            sheet, row = writer.summary(report, on_summary, portion(progress, 0, len(sheets) + 1))
            for at, (name, grids) in enumerate(sheets.items(), 1):
                if len(grids) > 1:
                    writer.shared_sheet(grids, portion(progress, at, len(sheets) + 1))
                else:
                    writer.table_sheets(grids[0], texts[name], portion(progress, at, len(sheets) + 1))
            for figure in (block for block in on_summary if isinstance(block, Figure)):
                add_chart(workbook, sheet, row, figure.chart, writer.sheet("Chart data"), writer.style("header", True))
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for opened in workbook.worksheets():
                opened.row_data_fh.close()
