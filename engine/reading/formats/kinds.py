"""Tells the formats apart by content. Each reader is imported only when needed, to keep start-up short."""

import io
import re
import zipfile

from engine.core.errors import InputError
from engine.core.progress import Progress, portion
from engine.core.words import listed
from engine.reading.damage import SAVE_AGAIN, Damaged, damage, decoding
from engine.reading.formats.delimited import read_delimited
from engine.reading.formats.encoding import LENIENT, detect_encoding
from engine.reading.formats.sheet import Sheet, SheetEntry
from engine.reading.formats.stat_programs import program_of

SUFFIXES = (
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt", ".html", ".htm", ".xml"),
    *(".sav", ".zsav", ".dta", ".xpt", ".sas7bdat"),
)
_ZIP = b"PK\x03\x04"
# The old container; and Excel 2 to 97 without it, as some laboratory systems still write.
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x10\x00")
_WORKBOOK = r"(?:\w+:)?workbook"
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1e]")


def _has_element(head: str, names: str) -> bool:
    return re.search(rf"<(?:{names})[\s>]", head, re.IGNORECASE) is not None


def _markup_sheets(
    data: bytes, stream: "io.TextIOWrapper[io.BytesIO]", head: str, notes: tuple[str, ...], progress: Progress
) -> list[SheetEntry]:
    from engine.reading.formats.excel_xml import excel_xml_sheets
    from engine.reading.formats.html_table import html_sheets
    from engine.reading.formats.markup_grid import whole_tags
    from engine.reading.formats.ods import flat_ods_sheets

    if _has_element(head, "office:document"):
        return flat_ods_sheets(data, progress)
    is_workbook = _has_element(head, _WORKBOOK) and not _has_element(head, "html")
    read = excel_xml_sheets if is_workbook else html_sheets
    if entries := read(whole_tags(stream, len(data), portion(progress, 0, 2)), notes, portion(progress, 1, 2)):
        return entries
    raise InputError(f"it is a web page or an XML file with no table in it. {SAVE_AGAIN}")


def _text_sheets(data: bytes, given_encoding: str, progress: Progress) -> list[SheetEntry]:
    encoding, note = detect_encoding(data, given_encoding)
    notes = (note,) if note else ()
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, LENIENT if note else "strict", newline="")

    def delimited() -> Sheet:
        with decoding():
            return read_delimited(stream, len(data), progress, notes)

    with decoding():
        head = stream.read(20_000)
        stream.seek(0)
        if len(_BINARY.findall(head)) > len(head) / 100 or head.startswith("%PDF"):
            raise InputError(f"it is damaged, or is not a spreadsheet. The formats read are {listed(SUFFIXES, 20)}.")
        if head.lstrip().startswith("<") and _has_element(head, rf"\?xml|!doctype|html|meta|table|{_WORKBOOK}"):
            return _markup_sheets(data, stream, head, notes, progress)
    return [SheetEntry("", delimited)]


def _zipped_sheets(data: bytes, progress: Progress) -> list[SheetEntry]:
    from engine.reading.formats.calamine import unsurveyed_sheets
    from engine.reading.formats.ods import MANIFEST, ods_sheets
    from engine.reading.formats.package import Package
    from engine.reading.formats.xlsx import workbook_part, workbook_sheets

    try:
        with damage():
            archive = zipfile.ZipFile(io.BytesIO(data))
    except Damaged:
        return unsurveyed_sheets(data, progress)
    package = Package(archive)
    if part := workbook_part(package):
        return workbook_sheets(data, package, part, progress)
    if MANIFEST in package:
        return ods_sheets(package, progress)
    raise InputError(
        f"it is not a spreadsheet in a known format. If it is a zip archive, unpack it first. {SAVE_AGAIN}"
    )


def list_sheets(data: bytes, encoding: str, progress: Progress) -> list[SheetEntry]:
    if data.startswith(_XLS):
        from engine.reading.formats.xls import xls_sheets

        return xls_sheets(data, progress)
    if data.startswith(_ZIP):
        return _zipped_sheets(data, progress)
    if program := program_of(data):
        from engine.reading.formats.stat_files import stat_sheets

        return stat_sheets(data, program, encoding, progress)
    return _text_sheets(data, encoding, progress)


def takes_an_encoding(data: bytes) -> bool:
    return not data.startswith((*_XLS, _ZIP))


def remedy_for(data: bytes) -> str:
    """What to do if these bytes prove damaged."""
    program = program_of(data)
    return f"Open it in {program.name}, and save it again or export it as CSV." if program else SAVE_AGAIN
