"""A report as an Excel workbook: for each analysis a summary, then a sheet for each table or subject."""

from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from engine.core.chart import colour
from engine.core.progress import Progress, portion
from engine.report.content import Block, Figure, Grid, Media, Report, Section, Text, printable
from engine.report.formats.excel_chart import add_chart, risk_grid
from engine.report.formats.excel_names import SheetNames, chapter_tag
from engine.report.formats.excel_sheet import SheetWriter, Style, discard
from engine.report.formats.excel_table import TableWriter, with_number_columns

ROWS_PER_SHEET = 1_048_000  # of Excel's 1,048,576, which leaves room for the header and the notes
LONGEST_SHARING = 10_000  # rows; a longer table has a sheet to itself
SUMMARY, CHART_DATA = "Summary", "Chart data"
LEAST_COLUMNS, LEAST_WIDTH = 7, 14  # under paragraphs and charts


@dataclass
class _Subject:
    """What goes on one sheet, unless it is too long for one."""

    name: str
    blocks: list[Block] = field(default_factory=list)
    front: bool = False

    @property
    def grids(self) -> list[Grid]:
        return [block for block in self.blocks if isinstance(block, Grid)]


def _subjects(sections: list[Section], with_front: bool) -> list[_Subject]:
    """Tables go to the sheets that they name. A section's words and figures go with its first table."""
    subjects = {SUMMARY: _Subject(SUMMARY, front=True)} if with_front else {}
    long: list[_Subject] = []
    for section in sections:
        sheets = (block.sheet for block in section.blocks if isinstance(block, Grid))
        home = SUMMARY if with_front and section is sections[0] else next(sheets, section.title)
        for block in section.blocks:
            name = block.sheet if isinstance(block, Grid) else home
            subject = subjects.setdefault(name, _Subject(name))
            sharing = [*subject.grids, block] if isinstance(block, Grid) and (subject.grids or subject.front) else []
            if sum(len(grid.rows) for grid in sharing) > LONGEST_SHARING:
                long.append(_Subject(name, [block]))
            else:
                subject.blocks.append(block)
    return [*subjects.values(), *long]


def _look(text: Text) -> str:
    return "warning" if text.warning else "strong" if text.strong else "text"


class _WorkbookWriter:
    def __init__(self, report: Report) -> None:
        self.report, self.workbook, self._names = report, Workbook(write_only=True), SheetNames()
        self._chapter, self._number = "", 0
        self._contents: SheetWriter | None = None
        self._chart_data: list[SheetWriter] = []  # they wait to go last in their chapter

    def begin_contents(self) -> None:
        self._contents = sheet = SheetWriter(self.workbook, self._names.take("Contents"), [36, 90])
        sheet.native.sheet_view.showGridLines = False
        sheet.title(self.report.title)
        sheet.paragraph(self.report.subtitle, "note")

    def begin_chapter(self, chapter: str) -> None:
        self._chapter, self._number = chapter, self._number + bool(chapter)
        if self._contents:
            self._contents.add()
            self._contents.paragraph(f"{self._number}. {chapter}" if chapter else "All analyses", "heading")

    def end_chapter(self) -> None:
        for sheet in self._chart_data:
            self.workbook.move_sheet(sheet.native.title, len(self.workbook.sheetnames))
            self._list(sheet, "The points of the chart")
        self._chart_data = []

    def _list(self, sheet: SheetWriter, holds: str) -> None:
        if self._contents:
            self._contents.add_link(sheet.native.title, holds)

    def _data_sheet(self, widths: list[float]) -> SheetWriter:
        self._chart_data.append(sheet := self._sheet(CHART_DATA, widths, []))
        return sheet

    def _sheet(self, name: str, widths: list[float], tables: list[TableWriter]) -> SheetWriter:
        name = self._names.take(f"{chapter_tag(self._number, self._chapter)} {name}" if self._chapter else name)
        sheet = SheetWriter(self.workbook, name, with_number_columns(widths, tables), len(widths))
        if self._chapter:
            sheet.native.sheet_properties.tabColor = colour(self._number - 1)[1:]
        return sheet

    def _page(self, subject: _Subject, progress: Progress) -> None:
        """Words, small tables and charts, one under another."""
        at_risk = {block: risk_grid(block.chart) for block in subject.blocks if isinstance(block, Figure)}
        tables = {grid: TableWriter(grid) for grid in (*subject.grids, *filter(None, at_risk.values()))}
        widths = [max(each) for each in zip_longest(*(table.widths for table in tables.values()), fillvalue=0)]
        if subject.front or at_risk or not tables:
            widths = [max(LEAST_WIDTH, min(40, width)) for width in widths]
            widths += [LEAST_WIDTH] * (LEAST_COLUMNS - len(widths))
        holds = "; ".join(grid.title for grid in subject.grids)
        sheet = self._sheet(subject.name, widths, list(tables.values()))
        self._list(sheet, holds or subject.name)
        sheet.native.sheet_view.showGridLines = False
        if subject.front:
            sheet.native.page_setup.orientation = "portrait"
        sheet.title((self._chapter or self.report.title) if subject.front else subject.name)
        if note := self.report.subtitle if subject.front else self._chapter:
            sheet.paragraph(note, "note")
        sheet.add()
        for block in subject.blocks:
            if isinstance(block, Text):
                sheet.paragraph(block.text, _look(block))
                continue
            if isinstance(block, Figure):
                add_chart(sheet, block.chart, self._data_sheet)
            if grid := at_risk[block] if isinstance(block, Figure) else block:
                sheet.add([(grid.title, Style("heading"))])
                tables[grid].write(sheet, range(len(grid.rows)), progress)
                if grid.note:
                    sheet.paragraph(grid.note, "note")
                sheet.add()
        sheet.finish()

    def _table_sheets(self, subject: _Subject, progress: Progress) -> None:
        """A table by itself has its header in the first row, so that it can be sorted and filtered."""
        (grid,), table = subject.grids, TableWriter(subject.grids[0])
        widths, starts = table.widths, range(0, max(1, len(grid.rows)), ROWS_PER_SHEET)
        for part, start in enumerate(starts):
            sheet = self._sheet(subject.name, widths, [table])
            self._list(sheet, f"{grid.title}, continued" if part else grid.title)
            sheet.native.print_title_rows = "1:1"
            table.write(
                sheet, range(start, min(start + ROWS_PER_SHEET, len(grid.rows))), portion(progress, part, len(starts))
            )
            sheet.add()
            if grid.note:
                sheet.paragraph(f"{grid.title}. {grid.note}", "note")
            for text in (block for block in subject.blocks if isinstance(block, Text)):
                sheet.paragraph(text.text, _look(text))
            sheet.finish()

    def write(self, subject: _Subject, progress: Progress) -> None:
        alone = len(subject.grids) == 1 and not any(isinstance(block, Figure) for block in subject.blocks)
        (self._table_sheets if alone and not subject.front else self._page)(subject, progress)


def write_excel(report: Report, path: Path, progress: Progress) -> None:
    sections = report.sections_for(Media.EXCEL)
    several = any(section.chapter for section in sections)
    chapters = [
        (chapter, _subjects(list(own), with_front=bool(chapter) or not several))
        for chapter, own in groupby(sections, key=lambda section: section.chapter)
    ] or [("", _subjects([], with_front=True))]
    writer = _WorkbookWriter(report)
    writer.workbook.properties.title, writer.workbook.properties.creator = printable(report.title), None
    try:
        if several:
            writer.begin_contents()
        for number, (chapter, subjects) in enumerate(chapters):
            writer.begin_chapter(chapter)
            for at, subject in enumerate(subjects):
                writer.write(subject, portion(portion(progress, number, len(chapters)), at, len(subjects)))
            writer.end_chapter()
        with ZipFile(path, "w", ZIP_DEFLATED) as archive:  # ours, so that it is closed even if the disk fills
            ExcelWriter(writer.workbook, archive).write_data()
    except BaseException:
        discard(writer.workbook)
        raise
