"""A report as a Word document."""

import io
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt

from engine.core.progress import Progress
from engine.report.content import Report, Text, printable
from engine.report.formats.drawing import Drawing
from engine.report.formats.print_layout import (
    PAGE_HEIGHT,
    TEXT_WIDTH,
    Heading,
    PrintedFigure,
    figure_height,
    printed_items,
    unbroken,
)
from engine.report.formats.print_tables import INDENT, PADDING, PrintedTable
from engine.report.formats.word_styles import LOOKS, element, new_document, write, write_field

LEADING = 1.2  # a line's height, in text sizes
DOUBT = 18  # points: Word lays out the page, so the room left on it is only an estimate


def _rules(tag: str, **eighths_of_a_point: int) -> Any:
    rules = element(tag)
    rules.extend(element(side, val="single", sz=weight, color="000000") for side, weight in eighths_of_a_point.items())
    return rules


class _DocumentWriter:
    def __init__(self, title: str, drawing: Drawing) -> None:
        self.document, self._drawing = new_document(title), drawing
        self._used = 0.0  # the height written since the last page break that we asked for

    def _lines_height(self, text: str, size: float, width: float, bold: bool = False) -> float:
        widths = (self._drawing.text_width(line, size, bold) for line in text.split("\n"))
        return LEADING * size * sum(max(1, math.ceil(each / width)) for each in widths)

    def _height(self, text: str, style: str) -> float:
        look = LOOKS[style]
        return look.before + self._lines_height(text, look.size, 0.95 * TEXT_WIDTH) + look.after

    def paragraph(self, text: str, style: str, bold: bool | None = None) -> Any:
        self._used += self._height(text, style)
        return write(self.document.add_paragraph(style=style), text, bold)

    def heading(self, heading: Heading) -> None:
        if heading.new_page:
            self._used = 0
        paragraph = self.paragraph(heading.text, f"Heading {heading.level}")
        paragraph.paragraph_format.page_break_before = heading.new_page or None

    def _caption(self, kind: str, item: PrintedTable | PrintedFigure, holds_next: bool) -> None:
        self._used += self._height(f"{kind} {item.number}. {item.title}", "Caption")
        caption = write(self.document.add_paragraph(style="Caption"), f"{kind} ")
        write_field(caption, f"SEQ {kind} " + ("\\c" if item.continued else "\\* ARABIC"), str(item.number))
        write(caption, f". {item.title}").paragraph_format.keep_with_next = holds_next

    def figure(self, figure: PrintedFigure) -> None:
        words = self._height(f"Figure 00. {figure.title}", "Caption") + self._height(figure.note, "Note")
        natural = self._drawing.chart_height(figure.chart, TEXT_WIDTH)
        height = figure_height(figure.chart, natural, words, PAGE_HEIGHT - self._used - DOUBT)
        holder = self.document.add_paragraph(style="Figure")
        holder.paragraph_format.keep_with_next = True
        image = io.BytesIO(self._drawing.chart_png(figure.chart, TEXT_WIDTH, height))
        picture = holder.add_run().add_picture(image, width=Pt(TEXT_WIDTH))._inline
        picture.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))  # or LibreOffice shifts it
        picture.docPr.attrib.update({"title": f"Figure {figure.number}", "descr": printable(figure.description)})
        self._used += height + LOOKS["Figure"].before
        self._caption("Figure", figure, holds_next=bool(figure.note))
        if figure.note:
            self.paragraph(figure.note, "Note").paragraph_format.space_before = 0

    def _empty_table(self, table: PrintedTable) -> Any:
        made = self.document.add_table(0, len(table.widths))
        made.autofit = False
        for column, width in zip(made.columns, table.widths, strict=True):
            column.width = Pt(width)
        margins, layout = element("tblCellMar"), made._tbl.tblPr.find(qn("w:tblLayout"))
        margins.extend(element(side, w=20 * PADDING, type="dxa") for side in ("left", "right"))
        layout.addprevious(_rules("tblBorders", top=8, bottom=8))
        layout.addnext(margins)
        made._tbl.tblPr.append(element("tblCaption", val=printable(table.title)[:255]))
        return made

    def table(self, table: PrintedTable, tick: Callable[[], None]) -> None:
        self._caption("Table", table, holds_next=True)
        made, look = self._empty_table(table), LOOKS["Table Text"]
        style_id, size = self.document.styles["Table Text"].style_id, None if table.size == look.size else table.size
        for at, texts in enumerate([table.header, *table.rows], -1):
            tick()
            row, header = made.add_row(), at < 0
            row._tr.get_or_add_trPr().extend(map(element, ("cantSplit", "tblHeader") if header else ("cantSplit",)))
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                paragraph = write(cell.paragraphs[0], text, header, size)
                paragraph._p.style = style_id  # by id, because looking a style up by name for every cell is slow
                if table.right_aligned[column]:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if not column and at in table.indented:
                    paragraph.paragraph_format.left_indent = Pt(INDENT)
                if header or table.holds_next(at):
                    paragraph.paragraph_format.keep_with_next = True
                if header:
                    cell._tc.get_or_add_tcPr().append(_rules("tcBorders", bottom=4))
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            cells = zip(texts, table.widths, strict=True)
            self._used += look.before + look.after
            self._used += max(
                self._lines_height(text, table.size, width - 2 * PADDING, header) for text, width in cells
            )
        self.paragraph(table.note, "Note")


def write_word(report: Report, path: Path, drawing: Drawing, progress: Progress) -> None:
    writer, items = _DocumentWriter(report.title, drawing), list(printed_items(report, drawing.text_width))
    writer.paragraph(report.title, "Title")
    writer.paragraph(report.subtitle, "Note")
    for at, item in enumerate(items):
        tick = partial(progress, at / len(items), "")
        tick()
        if isinstance(item, Heading):
            writer.heading(item)
        elif isinstance(item, Text):
            writer.paragraph(unbroken(item.text), "Warning" if item.warning else "Normal", item.strong)
        elif isinstance(item, PrintedFigure):
            writer.figure(item)
        else:
            writer.table(item, tick)
    writer.document.save(str(path))
