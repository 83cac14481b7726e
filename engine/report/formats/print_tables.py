"""Fits a table to the width of a page, without breaking a word or, if it can be helped, an interval."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from engine.report.content import Grid, printable

Measure = Callable[[str, float, bool], float]  # the width in points of a text at a size, bold or not

NO_BREAK = "\u00a0"
PADDING, INDENT = 4, 9  # points
SLACK = 1.03  # Word's measure of a text is not quite ours
OTHER_FONT = 1.14  # without Arial a wider font stands in. A line may then wrap, but no word may break.
# The text size, and whether an interval may go under its estimate, from the best to the last resort.
ATTEMPTS = ((9, False), (8.5, False), (8, False), (7.5, False), (8, True), (7.5, True), (7, True))
SIZE_IN_PARTS = 8
WORDS_SHARE, LONGEST_WORD_SHARE = 0.22, 0.3  # of the page: what words get before they wrap, and before one breaks
MOST_SPARE = 90  # points added to a column, so that a small table does not sprawl
LINES_KEPT_WHOLE = 24  # about half a page
LEAST_ROWS_ON_A_PAGE = 4
LONGEST_MEASURED = 30
_ENDS_IN_BRACKETS = re.compile(r"(.+) (\([^()]{1,14}\))")
_NEGATIVE = re.compile(r"(?<![^ (])-(?=\d)")
_BRACKETS = re.compile(r"\([^()]{1,10}\)|\([^()]{1,16} to [^()]{1,16}\)")


@dataclass(frozen=True)
class PrintedTable:
    number: int
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str
    widths: list[float]
    right_aligned: list[bool]
    size: float
    indented: frozenset[int]
    short: bool
    continued: bool  # these are further columns of the table before

    def holds_next(self, row: int) -> bool:
        """No page may end after this row: it leads levels, is at either end, or is in a short table."""
        count = len(self.rows)
        if row == count - 1:
            return bool(self.note)
        leads_levels = row + 1 in self.indented and (row not in self.indented or row + 2 not in self.indented)
        return leads_levels or self.short or not LEAST_ROWS_ON_A_PAGE <= row + 1 <= count - LEAST_ROWS_ON_A_PAGE


def true_minus(text: str) -> str:
    """A hyphen is too short for a minus, and a line may break after it."""
    return _NEGATIVE.sub("\u2212", text)


def brackets_whole(text: str) -> str:
    """So that a line breaks before an interval, or the likes of (n = 315), and not within."""
    return _BRACKETS.sub(lambda found: found[0].replace(" ", NO_BREAK), text)


class _Column:
    """Its widths are for a text size of 1."""

    def __init__(self, title: str, texts: Sequence[str], numeric: bool, indent: float, measure: Measure) -> None:
        self.title, self.texts, self.numeric, self._indent = title, texts, numeric, indent
        self._measure, ending = measure, _ENDS_IN_BRACKETS.fullmatch(title)
        self._lead, self.bracket = ending.groups() if ending else (title, "")
        longest = sorted(set(texts), key=len)[-LONGEST_MEASURED:]

        def widest(pieces: Sequence[str], bold: bool = False) -> float:
            return SLACK * max((measure(piece, 10, bold) / 10 for piece in pieces), default=0)

        def words(lines: Sequence[str]) -> list[str]:
            return sorted({word for line in lines for word in line.split(" ")}, key=len)[-LONGEST_MEASURED:]

        self._title = widest([title], bold=True)
        self._title_lead = widest([self._lead], bold=True)
        self._title_word = OTHER_FONT * widest(words([brackets_whole(title)]), bold=True)
        self._whole = widest(longest)
        self._word = widest(words([*map(brackets_whole, texts)])) if numeric else OTHER_FONT * widest(words(texts))

    def _points(self, width: float, size: float) -> float:
        return width * size + 2 * PADDING + self._indent

    def least(self, size: float, stacked: bool, page: float) -> float:
        word = min(self._points(max(self._word, self._title_word), size), LONGEST_WORD_SHARE * page)
        if self.numeric and stacked:
            return word
        return max(
            word, min(self._points(self._whole, size), (LONGEST_WORD_SHARE if self.numeric else WORDS_SHARE) * page)
        )

    def title_wraps(self, width: float, size: float) -> bool:
        return width < self._points(self._title, size) - 0.01

    def heading(self, width: float, size: float, brackets_below: bool) -> str:
        """With its lines broken here, since Word and Qt would both break a name such as 5-FU at its hyphen."""

        def fits(text: str) -> bool:
            return self._points(SLACK * self._measure(text, 10, True) / 10, size) <= width + 0.01

        if self.bracket and brackets_below and fits(self._lead):
            return f"{self._lead}\n{self.bracket}"
        lines: list[str] = []
        for word in brackets_whole(self.title).split(" ") if self.title_wraps(width, size) else [self.title]:
            lines[-1:] = [f"{lines[-1]} {word}"] if lines and fits(f"{lines[-1]} {word}") else [*lines[-1:], word]
        return "\n".join(lines)

    def cells(self, width: float, size: float) -> Sequence[str]:
        squeezed = self.numeric and width < self.unwrapped(size) - 0.01
        return list(map(brackets_whole, self.texts)) if squeezed else self.texts

    def unwrapped(self, size: float) -> float:
        return self._points(self._whole, size)

    def with_lead_unwrapped(self, size: float) -> float:
        return self._points(max(self._whole, self._title_lead), size)

    def with_title_unwrapped(self, size: float) -> float:
        return self._points(max(self._whole, self._title), size)


def _grown(widths: list[float], wanted: list[float], page: float) -> list[float]:
    """Each grows towards what it wants, the smallest wants being met first."""
    widths, spare = list(widths), page - sum(widths)
    order = sorted(range(len(widths)), key=lambda at: wanted[at] - widths[at])
    for done, at in enumerate(order):
        growth = max(0, min(wanted[at] - widths[at], spare / (len(order) - done)))
        widths[at], spare = widths[at] + growth, spare - growth
    return widths


def _widths(columns: Sequence[_Column], size: float, stacked: bool, page: float) -> list[float]:
    widths = [column.least(size, stacked, page) for column in columns]
    widths = _grown(widths, [column.unwrapped(size) for column in columns], page)
    widths = _grown(widths, [column.with_lead_unwrapped(size) for column in columns], page)
    whole = [max(width, column.with_title_unwrapped(size)) for column, width in zip(columns, widths, strict=True)]
    widths = whole if sum(whole) <= page else widths
    return _grown(widths, [width + MOST_SPARE for width in widths], page)


def _parts(columns: list[_Column], page: float) -> tuple[list[list[_Column]], float, bool]:
    """All the columns in one part if they can be made to fit. Otherwise each part repeats the first column."""

    def fit(chosen: list[_Column], size: float, stacked: bool) -> bool:
        return sum(column.least(size, stacked, page) for column in chosen) <= page

    for size, stacked in ATTEMPTS:
        if fit(columns, size, stacked):
            return [columns], size, stacked
    first, *others = columns
    for count in range(2, len(others) + 1):
        each = math.ceil(len(others) / count)
        parts = [[first, *others[start : start + each]] for start in range(0, len(others), each)]
        if all(fit(part, SIZE_IN_PARTS, False) for part in parts):
            break
    return parts, SIZE_IN_PARTS, False


def _is_short(columns: list[Sequence[str]], widths: list[float], size: float, measure: Measure) -> bool:
    def lines(row: Sequence[str]) -> int:
        cells = zip(row, widths, strict=True)
        return max(math.ceil(measure(text or " ", size, False) / (width - 2 * PADDING)) for text, width in cells)

    rows = list(zip(*columns, strict=True))
    return len(rows) <= LINES_KEPT_WHOLE and sum(map(lines, rows)) <= LINES_KEPT_WHOLE


def printed_tables(grid: Grid, number: int, measure: Measure, page: float) -> Iterator[PrintedTable]:
    rows = [[printable(text) for text in grid.texts(row)] for row in grid.rows]
    columns = [
        _Column(
            printable(field.title),
            [row[at] if field.kind == "text" else true_minus(row[at]) for row in rows],
            field.kind != "text",
            INDENT if grid.indented and not at else 0,
            measure,
        )
        for at, field in enumerate(grid.fields)
    ]
    parts, size, stacked = _parts(columns, page)
    for part in parts:
        widths = _widths(part, size, stacked, page)
        texts = [column.cells(width, size) for column, width in zip(part, widths, strict=True)]
        below = any(
            column.bracket and column.title_wraps(width, size) for column, width in zip(part, widths, strict=True)
        )
        yield PrintedTable(
            number=number,
            title=grid.title if part is parts[0] else "Continued",
            header=[column.heading(width, size, below) for column, width in zip(part, widths, strict=True)],
            rows=[list(row) for row in zip(*texts, strict=True)],
            note=grid.note if part is parts[-1] else "",
            widths=widths,
            right_aligned=[column.numeric for column in part],
            size=size,
            indented=grid.indented,
            short=_is_short(texts, widths, size, measure),
            continued=part is not parts[0],
        )
