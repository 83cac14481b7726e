"""The page, styles and properties of a Word document."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from engine.core.words import RIGHT_TO_LEFT
from engine.report.content import printable
from engine.report.formats.print_layout import AMBER, BODY, CAPTION, GREY, HEADING_SIZES, MARGIN_MM, NAVY, NOTE, TITLE
from engine.version import PRODUCT, VERSION

COMPATIBILITY_MODE = 15  # Word 2013 and every later one
_ARABIC_RUN = re.compile(f"({RIGHT_TO_LEFT.pattern}+(?:[ \u060c]+{RIGHT_TO_LEFT.pattern}+)*)")


@dataclass(frozen=True)
class Look:
    size: float
    before: float
    after: float
    colour: str = "#000000"


LOOKS = {
    "Normal": Look(BODY, 0, 6),
    "Title": Look(TITLE, 0, 4, NAVY),
    "Heading 1": Look(HEADING_SIZES[1], 14, 4, NAVY),
    "Heading 2": Look(HEADING_SIZES[2], 12, 4, NAVY),
    "Caption": Look(CAPTION, 6, 3),
    "Table Text": Look(CAPTION, 2, 2),
    "Figure": Look(BODY, 4, 0),
    "Note": Look(NOTE, 3, 9, GREY),
    "Warning": Look(CAPTION, 0, 6),
    "Footer": Look(NOTE, 0, 0, GREY),
}


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def write(paragraph: Any, text: str, bold: bool | None = None, size: float | None = None) -> Any:
    """Word orders Arabic words correctly only in runs marked right-to-left."""
    for at, part in enumerate(_ARABIC_RUN.split(printable(text))):
        if part:
            run = paragraph.add_run(part)
            if bold:
                run.bold = True
            if size:
                run.font.size = Pt(size)
            if at % 2:
                run.font.rtl = True
    return paragraph


def write_field(paragraph: Any, instruction: str, shown: str) -> None:
    """A value that Word keeps up to date, such as a table's number once it is pasted into a paper."""
    code = element("instrText")
    code.text = instruction
    for part in (element("fldChar", fldCharType="begin"), code, element("fldChar", fldCharType="separate")):
        paragraph.add_run()._r.append(part)
    paragraph.add_run(shown)
    paragraph.add_run()._r.append(element("fldChar", fldCharType="end"))


def _set_styles(styles: Any) -> None:
    for name, look in LOOKS.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        properties = style.element.get_or_add_rPr()
        for inherited in (*properties.findall(qn("w:rFonts")), *properties.findall(qn("w:szCs"))):
            properties.remove(inherited)
        style.font.name, style.font.size = "Arial", Pt(look.size)
        style.font.color.rgb = RGBColor.from_string(look.colour[1:])
        properties.rFonts.set(qn("w:cs"), "Arial")
        properties.find(qn("w:sz")).addnext(element("szCs", val=round(2 * look.size)))
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(look.before), Pt(look.after)
        style.paragraph_format.line_spacing = 1.1 if name == "Normal" else 1.0
        style.paragraph_format.widow_control = True
    styles["Title"].font.bold = True
    for name in ("Caption", "Note", "Warning"):
        styles[name].paragraph_format.keep_together = True
    mark = element("pBdr")
    mark.append(element("left", val="single", sz=12, space=6, color=AMBER[1:]))
    styles["Warning"].element.pPr.find(qn("w:spacing")).addprevious(mark)
    styles["Warning"].paragraph_format.left_indent = Pt(8)


def new_document(title: str) -> Any:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(MARGIN_MM)
    section.footer_distance = Mm(MARGIN_MM / 2)
    _set_styles(document.styles)
    write_field(write(section.footer.paragraphs[0], f"{PRODUCT} {VERSION}  |  Page "), "PAGE", "1")
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), str(COMPATIBILITY_MODE))
    properties = document.core_properties
    properties.title = printable(title)[:255]  # the most that the format allows
    properties.author = properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = datetime.now(UTC)
    return document
