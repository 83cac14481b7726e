"""CSV, TSV and other separated text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.formats.sheet import MAX_TEXT_CELLS, Sheet, TooLarge, build_columns

SEPARATORS = ("\t", ";", "|", ",", "؛", "،", " ")  # on a tie, the one less likely to occur inside a value
LONGEST_LINE = 1_000_000
_NO_SEPARATOR = "\x1f"
_END = "\0end\0"  # a line after the last; it lands inside a cell only if a quotation is still open
_COMMA_NUMBER = re.compile(r"\s*-?[\d.]+(?:,\d+)*\s*\+?\s*")
_VALUE_WITH_SPACES = re.compile(
    r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[\d.,]+ ?\+?(?: (?:[hdwmy]|(?:hour|hr|day|week|wk|mo|month|year|yr)s?)\.?)? ?\+?",
    re.IGNORECASE,
)


def _split(lines: Iterable[str], separator: str) -> Any:
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator or _NO_SEPARATOR, skipinitialspace=True)


def _agreement(lines: list[str], separator: str) -> float:
    """The share of lines that the separator cuts into the commonest number of fields, if that is over one."""
    try:
        widths = Counter(len(row) for row in _split(lines, separator))
    except csv.Error:
        return 0
    several = [count for width, count in widths.items() if width > 1]
    return (max(several) + sum(several)) / (2 * widths.total()) if several else 0


def find_separator(lines: list[str]) -> str:
    """Empty for a single column."""
    lines = [line for line in lines if line.strip()]
    scores = {separator: _agreement(lines, separator) for separator in SEPARATORS}
    body = [line for line in lines if line.lstrip()[:1].isdigit()]
    heading = lines[: lines.index(body[0])][-1:] if body else lines
    numbers = [line for line in body if _COMMA_NUMBER.fullmatch(line)]
    uneven = any("," not in line for line in body)
    beyond_status_codes = any(re.search(r",(?![012]\s*$)", line) for line in body)
    one_name = bool(heading) and "," not in heading[0]
    if len(numbers) > 0.9 * len(body) and uneven + beyond_status_codes + one_name >= 2 and (one_name or not heading):
        scores[","] = 0  # one column, with decimal commas
    spaces_inside_values = bool(body) and all(_VALUE_WITH_SPACES.fullmatch(line.strip()) for line in body)
    if max(scores[separator] for separator in SEPARATORS[:-1]) >= 0.3 or spaces_inside_values:
        scores[" "] = 0
    best = max(scores.values())
    if best < (0.8 if best == scores[" "] else 0.3):
        return ""
    return next(separator for separator in SEPARATORS if scores[separator] >= 0.8 * best and scores[separator] > 0)


def _blocks(stream: io.TextIOBase) -> Iterator[list[str]]:
    while lines := stream.readlines(100_000):
        if max(map(len, lines)) > LONGEST_LINE:
            raise TooLarge(
                f"one line has over {LONGEST_LINE:,} characters, so it is not a table. Save it again as CSV."
            )
        yield lines


def _lines(stream: io.TextIOBase) -> Iterator[str]:
    return chain.from_iterable(_blocks(stream))


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether the later lines of a quoted cell look like rows of the table, and not like a note."""
    inner = cell.splitlines()[1:]
    return bool(separator) and any(
        line.count(separator) >= max(1, width - 1) and re.search(rf"(?:^|{re.escape(separator)})\d", line)
        for line in inner
    )


def _rows(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    """Stops at a stray quotation mark, which would swallow the rows after it."""
    rows, line = _split(chain(lines, [_END]), separator), 0
    for number, row in enumerate(rows, 1):
        line += 1
        if rows.line_num != line:
            line = rows.line_num
            if _END in row[-1] or any(_swallows_rows(cell, separator, len(row)) for cell in row):
                raise InputError(
                    f'a quotation mark (") opens in row {number} and swallows the rows after it. '
                    "Remove it, or close it."
                )
        elif row and row[0] == _END:
            return
        yield row


def read_delimited(
    stream: io.TextIOBase, size: int, progress: Progress, notes: tuple[str, ...] = (), separator: str | None = None
) -> Sheet:
    head = list(islice(_lines(stream), 300))
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None
    if separator is None:
        separator = declared.group(1) if declared else find_separator(head)
    stream.seek(0)
    lines = islice(_lines(stream), 1 if declared else 0, None)  # Excel shows no row for that line either
    expected = size * len(head) / max(1, sum(map(len, head)))
    try:
        columns = build_columns(
            _rows(lines, separator),
            MAX_TEXT_CELLS,
            lambda done: progress(min(1, done / max(expected, 1)), f"{done:,} rows"),
        )
    except csv.Error:
        raise InputError(
            'it has a cell too long to be real, usually from a quotation mark (") that never closes. Remove that mark.'
        ) from None
    return Sheet(columns, separator, notes, tuple(map(len, _split(head[bool(declared) :], separator))))
