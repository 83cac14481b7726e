"""What web pages and Excel 2003 XML share: text read in pieces, and a grid filled a cell at a time."""

import io
from collections.abc import Iterator

from engine.core.progress import Progress
from engine.reading.formats.sheet import MAX_COLUMNS, Sheet, build_columns, check_extent, row_ticker
from engine.reading.formats.survey import Survey
from engine.table.column import Cell

PIECE = 100_000  # characters
_BEYOND_ANY_SHEET = 3_000_000


def whole_tags(stream: "io.TextIOWrapper[io.BytesIO]", size: int, progress: Progress) -> Iterator[str]:
    """The text, in pieces that end before a tag and outside any CDATA section."""
    rest = ""
    while block := stream.read(max(PIECE, len(rest))):
        progress(stream.buffer.tell() / size, "")
        text = rest + block
        opened, closed = text.rfind("<![CDATA["), text.rfind("]]>")
        last_tag = text.rfind("<", closed + 1)
        end = opened if opened > closed else max(last_tag, 0)
        yield text[:end]
        rest = text[end:]
    yield rest


def whole_number(text: str | None) -> int:
    """An attribute's value, or 0."""
    text = (text or "").strip()
    return min(int(text[:12]), _BEYOND_ANY_SHEET) if text.isdecimal() else 0


class MarkupGrid:
    def __init__(self, name: str) -> None:
        self.survey = Survey(name)
        self.rows: list[list[Cell]] = []  # down to the last that holds something
        self.row = -1  # where the next cell goes
        self._column = 0
        self._width = 0
        self._covered: dict[int, int] = {}  # the last row covered in each column by a cell from above

    def start_row(self, number: int = 0) -> None:
        """`number` counts from 1, and 0 means the next."""
        self.row, self._column = max(self.row + 1, number - 1), 0

    def next_column(self, number: int = 0) -> int:
        """Where the next cell goes, from 0."""
        self._column = max(self._column, number - 1)
        while self._covered.get(self._column, -1) >= self.row:
            self._column += 1
        return self._column

    def add(self, cell: Cell, across: int = 0, down: int = 0) -> None:
        """`across` and `down` count the further cells that this one covers."""
        column = self.next_column()
        self._column += 1 + across
        if down:
            self.survey.merges.append((self.row, self.row + down, column))
            self._covered |= dict.fromkeys(range(column, min(self._column, MAX_COLUMNS)), self.row + down)
        if cell == "":
            return
        if self.row >= len(self.rows) or column >= self._width:
            self._width = max(self._width, column + 1)
            check_extent(self.row + 1, self._width, self.survey.sheet)
            self.rows += [[] for _ in range(self.row + 1 - len(self.rows))]
        self.rows[-1] += [*[""] * (column - len(self.rows[-1])), cell]

    def sheet(self, progress: Progress, notes: tuple[str, ...] = ()) -> Sheet:
        columns = build_columns(self.rows, row_ticker(progress, len(self.rows)))
        return self.survey.completed(columns, notes)
