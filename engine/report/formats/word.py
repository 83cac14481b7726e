"""A report as a Word document."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from engine.core.chart import Chart
from engine.core.progress import Progress
from engine.core.words import RIGHT_TO_LEFT
from engine.report.content import Figure, Grid, Report, Text, printable
from engine.report.formats.print_layout import column_widths, numbered_blocks
from engine.version import PRODUCT, VERSION

DrawPng = Callable[[Chart, float], bytes]  # a chart, at a width in millimetres

TEXT_WIDTH = 170
NAVY, GREY = RGBColor(0x1F, 0x3A, 0x5F), RGBColor(0x55, 0x55, 0x55)
_ARABIC_RUN = re.compile(f"({RIGHT_TO_LEFT.pattern}+(?:[ \u060c]+{RIGHT_TO_LEFT.pattern}+)*)")


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def _write(paragraph: Any, text: str, bold: bool | None = None) -> Any:
    """Word orders Arabic words correctly only in runs marked right-to-left."""
    for at, part in enumerate(_ARABIC_RUN.split(printable(text))):
        if part:
            run = paragraph.add_run(part)
            run.bold = bold
            if at % 2:
                run.font.rtl = True
    return paragraph


def _set_up(document: Any, report: Report) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(20)
    for name in ("Table Text", "Note", "Warning"):
        document.styles.add_style(name, 1).base_style = document.styles["Normal"]
    # Size, colour, and the space before and after.
    looks = {
        "Normal": (10, None, 0, 6),
        "Title": (20, NAVY, 0, 4),
        "Heading 1": (13, NAVY, 16, 5),
        "Caption": (9, NAVY, 9, 3),
        "Table Text": (8, None, 1.5, 1.5),
        "Note": (8, GREY, 3, 9),
        "Warning": (9, None, 2, 5),
        "Footer": (8, GREY, 0, 0),
    }
    for name, (size, colour, before, after) in looks.items():
        style = document.styles[name]
        properties = style.element.get_or_add_rPr()
        for inherited in (*properties.findall(qn("w:rFonts")), *properties.findall(qn("w:szCs"))):
            properties.remove(inherited)
        style.font.name, style.font.size = "Arial", Pt(size)
        properties.rFonts.set(qn("w:cs"), "Arial")
        properties.find(qn("w:sz")).addnext(_element("szCs", val=2 * size))
        if colour is not None:
            style.font.color.rgb = colour
        if name == "Warning":
            style.element.get_or_add_pPr().append(_element("shd", val="clear", color="auto", fill="FFF4D6"))
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
        style.paragraph_format.line_spacing = 1.1 if name == "Normal" else 1.0
    footer = _write(section.footer.paragraphs[0], f"{PRODUCT} {VERSION}  |  Page ")
    footer._p.append(_element("fldSimple", instr="PAGE"))
    document.core_properties.title, document.core_properties.author, document.core_properties.comments = (
        report.title,
        "",
        "",
    )


def _table(document: Any, grid: Grid, caption: str, tick: Callable[[], None]) -> None:
    _write(document.add_paragraph(style="Caption"), caption).paragraph_format.keep_with_next = True
    table = document.add_table(0, len(grid.fields))
    table.autofit = False
    borders = _element("tblBorders")
    borders.extend(
        _element(side, val="single", sz=size, color=shade)
        for side, size, shade in (("top", 8, "1F3A5F"), ("bottom", 8, "1F3A5F"), ("insideH", 2, "D9DEE5"))
    )
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    for column, width in zip(
        table.columns, column_widths(grid, lambda text: 1.48 * len(text), TEXT_WIDTH, 4.2), strict=True
    ):
        column.width = Mm(width)
    style_id = document.styles["Table Text"].style_id
    for at, texts in enumerate([grid.header, *map(grid.texts, grid.rows)]):
        tick()
        row = table.add_row()
        row._tr.get_or_add_trPr().extend(
            _element(flag) for flag in (("cantSplit",) if at else ("cantSplit", "tblHeader"))
        )
        for cell, field, text in zip(row.cells, grid.fields, texts, strict=True):
            paragraph = _write(cell.paragraphs[0], text, bold=None if at else True)
            paragraph._p.style = style_id  # by id, because looking a style up by name for every cell is slow
            if field.kind != "text":
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if at < 2 or (len(grid.rows) <= 10 and (at < len(grid.rows) or grid.note)):
                paragraph.paragraph_format.keep_with_next = True
            if not at:
                cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill="E8EDF4"))
    _write(document.add_paragraph(style="Note"), grid.note)


def write_word(report: Report, path: Path, draw: DrawPng, progress: Progress) -> None:
    document = docx.Document()
    _set_up(document, report)
    _write(document.add_paragraph(style="Title"), report.title)
    _write(document.add_paragraph(style="Note"), report.subtitle)
    blocks = list(numbered_blocks(report))
    for at, (heading, block, caption) in enumerate(blocks):

        def tick(share: float = at / len(blocks)) -> None:
            progress(share, "")

        tick()
        if heading:
            document.add_heading(heading, 1)
        if isinstance(block, Text):
            _write(
                document.add_paragraph(style="Warning" if block.warning else "Normal"), block.text, block.strong or None
            )
        elif isinstance(block, Figure):
            chart = replace(block.chart, title="") if block.chart.title in caption else block.chart
            holder = document.add_paragraph()
            holder.paragraph_format.keep_with_next = True
            holder.add_run().add_picture(io.BytesIO(draw(chart, TEXT_WIDTH)), width=Mm(TEXT_WIDTH))
            _write(document.add_paragraph(style="Note"), caption)
        else:
            _table(document, block, caption, tick)
    document.save(str(path))
