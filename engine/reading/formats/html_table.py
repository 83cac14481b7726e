"""Web-page tables and Excel 2003 XML, which hospital systems often export under the name .xls."""

from html.parser import HTMLParser

from engine.core.progress import Progress
from engine.reading.formats.sheet import (
    MAX_WORKBOOK_CELLS,
    Merge,
    Sheet,
    SheetEntry,
    as_cell,
    build_columns,
    check_extent,
)
from engine.table.column import Cell


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[str, list[list[Cell]], list[Merge]]] = []
        self._name = ""
        self._text: list[str] | None = None
        self._number = False
        self._extra = 0
        self._covered: dict[int, int] = {}  # the last row covered in each column by a cell from above

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.removeprefix("ss:"), {key.removeprefix("ss:"): value or "" for key, value in attrs}

        def whole(key: str) -> int:
            return min(int(given[key]), 1_100_000) if given.get(key, "").isdecimal() else 0

        if tag == "worksheet":
            self._name = given.get("name", "")
        elif tag == "table":
            self._close_cell()
            self.tables.append((self._name or f"Table {len(self.tables) + 1}", [], []))
            self._covered = {}
        elif tag in ("tr", "row") and self.tables:
            self._close_cell()
            rows = self.tables[-1][1]
            rows += [[] for _ in range(max(1, whole("index") - len(rows)))]
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1][1]:
            self._close_cell()
            _, rows, merges = self.tables[-1]
            row, at = rows[-1], len(rows) - 1
            while len(row) < whole("index") - 1 or self._covered.get(len(row), -1) >= at:
                row.append("")
            self._extra = max(whole("colspan") - 1, whole("mergeacross"))
            check_extent(len(rows), len(row) + 1 + self._extra, MAX_WORKBOOK_CELLS)
            if down := max(whole("rowspan") - 1, whole("mergedown")):
                merges.append((at, at + down, len(row)))
                self._covered |= dict.fromkeys(range(len(row), len(row) + 1 + self._extra), at + down)
            self._text, self._number = [], False
        elif tag == "data":
            self._number = given.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")
        elif tag == "comment":
            self._close_cell()

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "tr", "table"):
            self._close_cell()

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def _close_cell(self) -> None:
        if self._text is not None:
            text = " ".join("".join(self._text).split())
            self.tables[-1][1][-1] += [as_cell(float(text)) if self._number and text else text, *[""] * self._extra]
            self._text = None


def html_sheets(text: str, progress: Progress) -> list[SheetEntry]:
    parser = _Tables()
    for start in range(0, len(text), 100_000):
        progress(start / len(text), "")
        parser.feed(text[start : start + 100_000])

    def entry(name: str, rows: list[list[Cell]], merges: list[Merge]) -> SheetEntry:
        return SheetEntry(
            name,
            lambda: Sheet(build_columns(rows, MAX_WORKBOOK_CELLS, lambda done: progress(1, ""))).with_merges(merges),
        )

    return [entry(*table) for table in parser.tables]
