"""Excel's zipped workbooks: .xlsx and .xlsm, whose parts are XML, and .xlsb, whose parts are binary."""

import contextlib
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from xml.sax.saxutils import quoteattr

from engine.core.progress import Progress, portion
from engine.reading import apart
from engine.reading.damage import Damaged, damage, parsed
from engine.reading.formats import calamine, xlsb_survey
from engine.reading.formats.package import Package, Tab, normal_name
from engine.reading.formats.sheet import Sheet, SheetEntry, build_columns, check_packing, row_ticker
from engine.reading.formats.survey import Calculated
from engine.reading.formats.xlsx_survey import has_raised_text, survey_xml, whole_rows, with_raised_text_marked
from engine.table.column import Column

_SHARED_COUNT = re.compile(rb"""uniqueCount=["'](\d{1,20})""")
_SCHEMAS = "http://schemas.openxmlformats.org"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def workbook_part(package: Package) -> str | None:
    """None if the package is something else, such as a Word document."""
    with contextlib.suppress(Damaged):
        for link in package.links().values():
            if link.kind == "officeDocument" and link.part in package:
                kinds = {inner.kind for inner in package.links(link.part).values()}
                if "worksheet" in kinds:
                    return link.part
    return next((part for part in ("xl/workbook.xml", "xl/workbook.bin") if part in package), None)


def _links_xml(links: Iterable[tuple[str, str, str]]) -> str:
    inner = "".join(
        f'<Relationship Id={quoteattr(link_id)} Type="{_SCHEMAS}/officeDocument/2006/relationships/{kind}" '
        f'Target="{target}"/>'
        for link_id, kind, target in links
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{inner}</Relationships>'


def _by_openpyxl(data: bytes, name: str, rows: int, progress: Progress) -> tuple[Column, ...]:
    import openpyxl

    with damage():
        sheet = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)[name]
        sheet.reset_dimensions()  # the size that a sheet claims may be wrong

    def filled_rows() -> Iterator[list[object]]:
        for row in map(list, parsed(sheet.iter_rows(max_row=rows or None, values_only=True))):
            while row and row[-1] is None:  # formatted, but empty
                row.pop()
            yield row

    return build_columns(filled_rows(), row_ticker(progress, rows), name)


class _ZippedWorkbook:
    def __init__(self, data: bytes, package: Package, part: str) -> None:
        self._data, self._package, self._part = data, package, part
        self._binary = part.endswith(".bin")
        self._ending = "bin" if self._binary else "xml"
        self._links = package.links(part)
        linked = {link.kind: link.part for link in self._links.values()}
        # Where the parts that every sheet needs are, by the names that they usually have.
        shared = {name: linked.get(name, self._usual_place(name)) for name in ("sharedStrings", "styles")}
        self._shared = {name: place for name, place in {"workbook": part, **shared}.items() if place in package}

    def _usual_place(self, name: str) -> str:
        return f"xl/{name}.{self._ending}"

    @cached_property
    def _tabs(self) -> list[Tab]:
        if self._binary:
            return xlsb_survey.tabs(self._package.read(self._part))
        return [
            Tab(
                name=sheet.get("name", ""),
                link_id=next((value for key, value in sheet.attrib.items() if key.endswith("}id")), ""),
                hidden=sheet.get("state", "visible") != "visible",
            )
            for sheet in self._package.xml(self._part).iterfind(".//{*}sheets/{*}sheet")
        ]

    def worksheets(self) -> list[Tab]:
        """The other tabs hold charts and macros."""
        if any(tab.link_id and tab.link_id not in self._links for tab in self._tabs):
            raise Damaged("a sheet is missing")
        return [tab for tab in self._tabs if tab.link_id and self._links[tab.link_id].kind == "worksheet"]

    def check_size(self) -> None:
        streamed = {link.part for link in self._links.values() if link.kind == "worksheet"}
        check_packing(self._package.archive, lambda part: "media" in part or normal_name(part) in streamed)

    @cached_property
    def _calculated(self) -> Calculated:
        settings = self._package.xml(self._part).find("{*}calcPr")
        if settings is not None and settings.get("fullCalcOnLoad") in ("1", "true"):
            return Calculated.WHEN_OPENED
        chained = any(link.kind == "calcChain" for link in self._links.values())  # Excel's record of its calculation
        return Calculated.YES if chained else Calculated.UNSAID

    @cached_property
    def _raised_binary_fonts(self) -> set[int]:
        styles = self._shared.get("styles")
        return xlsb_survey.raised_fonts(self._package.read(styles)) if styles else set()

    def _for_any_reader(self, strings: bytes) -> bytes:
        if self._binary:
            return xlsb_survey.with_raised_text_marked(strings, self._raised_binary_fonts)
        return _SHARED_COUNT.sub(b'uniqueCount="0', with_raised_text_marked(strings), count=1)

    @cached_property
    def _shared_parts_suit_calamine(self) -> bool:
        """It looks for them only in their usual places, and reserves memory for all the text that is claimed."""
        if any(normal_name(place) != normal_name(self._usual_place(name)) for name, place in self._shared.items()):
            return False
        if "sharedStrings" not in self._shared:
            return True
        if self._binary:
            return not self._raised_binary_fonts
        strings = self._package.read(self._shared["sharedStrings"])
        claimed = _SHARED_COUNT.search(strings, 0, 2000)
        return not has_raised_text(strings) and not (claimed and int(claimed[1]) > len(strings))

    def _regular_copy(self, tab: Tab) -> bytes:
        """The workbook with this sheet alone, laid out and zipped as every reader expects."""
        sheet, absent = (f"worksheets/{name}.{self._ending}" for name in ("sheet1", "absent"))
        links = [(other.link_id, "worksheet", sheet if other == tab else absent) for other in self._tabs]
        types = "".join(
            f'<Override PartName="/xl/{name}.xml" ContentType="{_CONTENT}.{kind}+xml"/>'
            for name, kind in {"workbook": "sheet.main", "sharedStrings": "sharedStrings"}.items()
            if name in self._shared
        )
        with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            copy.writestr(
                "[Content_Types].xml", f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">{types}</Types>'
            )
            copy.writestr("_rels/.rels", _links_xml([("rId1", "officeDocument", self._usual_place("workbook"))]))
            copy.writestr(f"xl/_rels/workbook.{self._ending}.rels", _links_xml(links))
            for name, place in self._shared.items():
                content = self._package.read(place)
                copy.writestr(
                    self._usual_place(name), self._for_any_reader(content) if name == "sharedStrings" else content
                )
            blocks = self._package.blocks(self._links[tab.link_id].part)
            with copy.open(f"xl/{sheet}", "w") as target:
                target.writelines(blocks if self._binary else map(with_raised_text_marked, whole_rows(blocks)))
        return stream.getvalue()

    def _by_calamine(self, tab: Tab, as_it_is: bool, progress: Progress) -> tuple[Column, ...]:
        if as_it_is and self._shared_parts_suit_calamine:
            with contextlib.suppress(Damaged):
                return apart.run_apart(calamine.read_columns, self._data, tab.name, progress=progress)
        return apart.run_apart(calamine.read_columns, self._regular_copy(tab), tab.name, progress=progress)

    def load(self, tab: Tab, progress: Progress) -> Sheet:
        blocks = self._package.blocks(self._links[tab.link_id].part, portion(progress, 0, 2))
        progress = portion(progress, 1, 2)
        if self._binary:
            return xlsb_survey.survey_sheet(blocks, tab.name).completed(self._by_calamine(tab, True, progress))
        survey = survey_xml(blocks, tab.name, self._calculated)
        if not survey.lost_marks:  # openpyxl shows errors by itself
            with contextlib.suppress(Damaged):
                return survey.completed(self._by_calamine(tab, not survey.raised_text, progress))
        copy = self._regular_copy(tab)
        return survey.completed(apart.run_apart(_by_openpyxl, copy, tab.name, survey.rows, progress=progress))


def workbook_sheets(data: bytes, package: Package, part: str, progress: Progress) -> list[SheetEntry]:
    apart.start()
    workbook = _ZippedWorkbook(data, package, part)
    workbook.check_size()
    return [SheetEntry(tab.name, partial(workbook.load, tab, progress), tab.hidden) for tab in workbook.worksheets()]
