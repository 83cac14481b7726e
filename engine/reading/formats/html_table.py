"""The tables of a web page, which hospital systems often export under the name .xls."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from html import escape
from html.parser import HTMLParser

from engine.core.progress import Progress
from engine.reading.damage import damage
from engine.reading.formats.markup_grid import MarkupGrid, whole_number
from engine.reading.formats.sheet import SheetEntry, raised

LONGEST_INNER_TABLE = 200  # characters, for its text to stand in the cell that holds it
# What these hold is set apart on the page, so two numbers in them must not run together.
_LINE_BREAKING = frozenset(
    ("br", "p", "div", "li", "hr", "dd", "dt", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6", "option")
) | {"s", "del", "strike"}
_UNSEEN = ("script", "style")
_RAISING_STYLE = re.compile(r"vertical-align\s*:\s*(?:super|text-top)", re.IGNORECASE)
_INLINE = ("span", "font", "a", "small", "b", "i")
_BREAK = "\0"
_CUT_SHORT = "The page ends before its table does, so it may have been cut short. Check that no row is missing."


@dataclass
class _HtmlCell:
    across: int
    down: int
    text: list[str] = field(default_factory=list)
    raised_by: str = ""  # the tag that is raising the text, if one is
    raised_from: int = 0

    def lower(self) -> None:
        if self.raised_by:
            self.text[self.raised_from :] = [raised("".join(self.text[self.raised_from :]))]
            self.raised_by = ""

    def content(self) -> str:
        self.lower()
        lines = (" ".join(line.split()) for line in "".join(self.text).split(_BREAK))
        return "\n".join(filter(None, lines))


@dataclass
class _HtmlTable:
    grid: MarkupGrid
    outer: "_HtmlTable | None"
    cell: _HtmlCell | None = None
    in_row: bool = False
    closed: bool = False

    def close_cell(self) -> None:
        if self.cell:
            self.grid.add(self.cell.content(), self.cell.across, self.cell.down)
            self.cell = None

    def summary(self) -> str:
        text = _BREAK.join(str(cell) for row in self.grid.rows[:LONGEST_INNER_TABLE] for cell in row)
        return text.replace("\n", _BREAK) if len(text) <= LONGEST_INNER_TABLE else "(a table)"

    @property
    def is_a_detail(self) -> bool:
        """Whether it is a part of one row of a longer table, rather than the data inside a page's frame."""
        return self.outer is not None and len(self.outer.grid.rows) > len(self.grid.rows)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_HtmlTable] = []
        self._table: _HtmlTable | None = None  # the innermost that is open
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        table, given = self._table, dict(attrs)
        if tag in _UNSEEN:
            self._unseen = True
        elif tag == "table":
            if table and not table.cell:  # the last was never closed
                self._close_table()
            self._table = _HtmlTable(MarkupGrid(f"Table {len(self.tables) + 1}"), self._table)
            self.tables.append(self._table)
        elif table and tag in ("tr", "td", "th"):
            table.close_cell()
            if tag == "tr" or not table.in_row:
                table.grid.start_row()
            table.in_row = True
            if tag != "tr":
                across, down = (max(0, whole_number(given.get(span)) - 1) for span in ("colspan", "rowspan"))
                table.cell = _HtmlCell(across, down)
        elif table and (cell := table.cell):
            if tag in _LINE_BREAKING:
                cell.text.append(_BREAK)
            elif not cell.raised_by and (
                tag == "sup" or (tag in _INLINE and _RAISING_STYLE.search(given.get("style") or ""))
            ):
                cell.raised_by, cell.raised_from = tag, len(cell.text)

    def handle_endtag(self, tag: str) -> None:
        table = self._table
        if tag in _UNSEEN:
            self._unseen = False
        elif table and tag == "table":
            self._close_table()
        elif table and tag in ("tr", "td", "th"):
            table.close_cell()
            table.in_row &= tag != "tr"
        elif table and (cell := table.cell):
            if tag in _LINE_BREAKING:
                cell.text.append(_BREAK)
            elif tag == cell.raised_by:
                cell.lower()

    def handle_data(self, data: str) -> None:
        if self._table and self._table.cell and not self._unseen:
            self._table.cell.text.append(data)

    def _close_table(self, closed: bool = True) -> None:
        table = self._table
        assert table
        table.close_cell()
        table.closed, self._table = closed, table.outer
        self.handle_data(_BREAK + table.summary() + _BREAK)

    def finish(self) -> None:
        self.close()
        while self._table:
            self._close_table(closed=False)


def _escaped_sections(text: str) -> str:
    """XHTML may hold a cell's text in a CDATA section, which a parser of HTML drops."""
    return re.sub(r"<!\[CDATA\[([^\]]*+(?:\](?!\]>)[^\]]*+)*+)(?:\]\]>|$)", lambda found: escape(found[1]), text)


def html_sheets(pieces: Iterable[str], notes: tuple[str, ...], progress: Progress) -> list[SheetEntry]:
    page = _Page()
    with damage(AssertionError):  # how the parser refuses a malformed declaration
        for piece in pieces:
            page.feed(_escaped_sections(piece))
        page.finish()
    return [
        SheetEntry(
            table.grid.survey.sheet,
            partial(table.grid.sheet, progress, notes if table.closed else (*notes, _CUT_SHORT)),
            hidden=table.is_a_detail,
        )
        for table in page.tables
    ]
