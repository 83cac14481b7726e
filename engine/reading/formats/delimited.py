"""CSV, TSV and other separated text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from statistics import mode
from typing import Any

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.damage import damage
from engine.reading.formats.plain_text import read_plain
from engine.reading.formats.sheet import MAX_TEXT_CELLS, Sheet, TooLarge, build_columns, row_ticker
from engine.table.column import Column

SEPARATORS = ("\t", ";", "|", ",", "؛", "،", " ")  # on a tie, the one less likely to occur inside a value
LONGEST_LINE = 1_000_000
_NO_SEPARATOR = "\x1f"
_END = "\0end\0"  # a line after the last; it lands inside a cell only if a quotation is still open
HEADER_WITHIN = 20  # lines
_NUMBER = re.compile(r"\s*[-+]?(?:\d[\d./-]*(?:,\d+)?|\d{1,3}(?:,\d{3})+\.\d+)\s*\+?\s*")  # or a date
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


def _best_cut(lines: list[str], rivals: list[str]) -> str:
    """Of separators that cut the lines about as evenly, the one that also cuts the header, and leaves most numbers."""
    cuts: dict[str, list[list[str]]] = {
        separator: [next(_split([line], separator), []) for line in lines] for separator in rivals
    }
    numbers = {
        separator: [sum(_NUMBER.fullmatch(field) is not None for field in row) for row in rows]
        for separator, rows in cuts.items()
    }
    wordy = [at for at in range(min(len(lines), HEADER_WITHIN)) if not any(counts[at] for counts in numbers.values())]

    def merit(separator: str) -> tuple[bool, int]:
        usual_width = mode(len(row) for row in cuts[separator] if len(row) > 1)
        cuts_a_header = any(len(cuts[separator][at]) >= max(2, usual_width - 1) for at in wordy)
        return cuts_a_header, sum(numbers[separator])

    return max(rivals, key=merit)


def find_separator(lines: list[str]) -> str:
    """Empty for a single column."""
    lines = [line for line in lines if line.strip()]
    if len(uncommented := [line for line in lines if not line.startswith("#")]) > 2:
        lines = uncommented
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
    rivals = [separator for separator in SEPARATORS if scores[separator] >= 0.8 * best]
    return rivals[0] if len(rivals) == 1 or rivals[0] == "\t" else _best_cut(lines, rivals)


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


def _read_by_rows(lines: Iterator[str], separator: str, tick: Callable[[int], None]) -> tuple[Column, ...]:
    try:
        return build_columns(_rows(lines, separator), tick, most_cells=MAX_TEXT_CELLS)
    except csv.Error:
        raise InputError(
            'it has a cell too long to be real, usually from a quotation mark (") that never closes. Remove that mark.'
        ) from None


def read_delimited(
    stream: io.TextIOBase, size: int, progress: Progress, notes: tuple[str, ...] = (), separator: str | None = None
) -> Sheet:
    head = list(islice(_lines(stream), 300))
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?\s*', head[0]) if head else None
    if separator is None:
        separator = declared[1] if declared else find_separator(head)
    tick = row_ticker(progress, size * len(head) // max(1, sum(map(len, head))))

    def rewound() -> io.TextIOBase:
        stream.seek(0)
        if declared:  # Excel shows no row for that line either
            stream.readline()
        return stream

    columns = read_plain(rewound(), separator, tick) or _read_by_rows(_lines(rewound()), separator, tick)
    with damage(csv.Error):
        widths = tuple(map(len, _split(head[bool(declared) :], separator)))
    return Sheet(columns, separator, notes, widths)
