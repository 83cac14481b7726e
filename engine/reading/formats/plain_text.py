"""Splits separated text with array operations, several times faster than a row at a time.

It takes only plain files, in which a quotation mark can do nothing but wrap a whole field. It gives up on any other,
and on one whose limits the csv module would have to judge.
"""

import io
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.dtypes import StringDType

from engine.core.estimate import Array
from engine.reading.formats.sheet import MAX_TEXT_CELLS, check_extent
from engine.table.column import WIDEST_ENCODED, Column, ColumnBuilder

BLOCK = 1 << 19  # characters; its arrays then fit the processor's cache
LONGEST_LINE = 100_000
ROWS_THAT_SHOW_REPEATS = 5_000
_WORD = 8  # bytes, which are fetched as one number
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], "<u8")  # masks, by how many
_SPACES = b" \t\v\f\x1c\x1d\x1e\x1f"
_NEWLINE, _SPACE, _QUOTE, _LAST_VISIBLE = b'\n "~'


class _SplitLines:
    """Whole lines in UTF-8, and where their fields start and end."""

    def __init__(self, data: bytes, separator: int) -> None:
        self._data = data + bytes(WIDEST_ENCODED)
        self._bytes = np.frombuffer(self._data, np.uint8)
        self._words = np.ndarray(len(self._data) - _WORD + 1, "<u8", self._data, strides=(1,))  # one at every byte
        self._ends = np.flatnonzero((self._bytes == separator) | (self._bytes == _NEWLINE))
        self._starts = np.empty_like(self._ends)
        self._starts[0] = 0
        np.add(self._ends[:-1], 1, out=self._starts[1:])
        last_fields = np.flatnonzero(self._bytes.take(self._ends) == _NEWLINE)
        self.widths = np.diff(last_fields, prepend=-1)  # of each line, in fields
        self._even_width = self.widths[0] if np.ptp(self.widths) == 0 else 0
        self._first_fields = last_fields - self.widths + 1
        longest_line = np.diff(self._ends[last_fields], prepend=0).max()
        self.is_plain = longest_line <= LONGEST_LINE and b"\0" not in data
        self._has_spaces = not data.isascii() or any(space in data for space in _SPACES if space != separator)
        if self.is_plain and b" " in data:
            self._skip_leading_spaces()
        if self.is_plain and b'"' in data:
            self.is_plain = self._unwrap() * 2 == data.count(b'"')

    def _skip_leading_spaces(self) -> None:
        spaced = np.flatnonzero(self._bytes[self._starts] == _SPACE)
        while spaced.size:
            self._starts[spaced] += 1
            spaced = spaced[self._bytes[self._starts[spaced]] == _SPACE]

    def _unwrap(self) -> int:
        """Takes the quotation marks off the fields that are wrapped in them, and says how many were."""
        opened, closed = self._bytes[self._starts] == _QUOTE, self._bytes[self._ends - 1] == _QUOTE
        wrapped = opened & closed & (self._ends - self._starts >= 2)
        self._starts += wrapped
        self._ends -= wrapped
        return int(wrapped.sum())

    def _column(self, index: int) -> tuple[Array, Array]:
        """Where each line's field starts, and its length, which is 0 in a line that stops short of it."""
        if index < self._even_width:
            every = slice(index, None, self._even_width)
            return self._starts[every].copy(), self._ends[every] - self._starts[every]
        present = index < self.widths
        fields = self._first_fields + index * present
        return self._starts[fields], (self._ends[fields] - self._starts[fields]) * present

    def _fetch(self, starts: Array, lengths: Array, longest: int) -> Array:
        """The fields as byte strings of one width, a whole number of words."""
        words = np.empty((starts.size, max(1, -(-longest // _WORD))), "<u8")
        for at in range(words.shape[1]):
            kept = _FIRST_BYTES.take(lengths - at * _WORD, mode="clip")
            np.bitwise_and(self._words[at * _WORD :][starts], kept, out=words[:, at])
        return words.view(f"S{words.shape[1] * _WORD}")[:, 0]

    def _may_have_outer_spaces(self, starts: Array, lengths: Array) -> bool:
        if not self._has_spaces:
            return False
        filled = lengths > 0
        edges = self._bytes[np.append(starts[filled], (starts + lengths - 1)[filled])]
        return bool(((edges <= _SPACE) | (edges > _LAST_VISIBLE)).any())

    def add_column(self, index: int, builder: ColumnBuilder) -> None:
        starts, lengths = self._column(index)
        if (longest := int(lengths.max())) > WIDEST_ENCODED:
            spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
            builder.add([self._data[start:end].decode() for start, end in spans])
            return
        fields = self._fetch(starts, lengths, longest)
        if not builder.tracks_repeats or (builder.is_new and _hardly_repeat(fields)):
            builder.add_encoded(_stripped(fields) if self._may_have_outer_spaces(starts, lengths) else fields)
        elif fields.itemsize == _WORD:
            distinct = _distinct(fields)
            places = _places(fields.view(distinct.dtype), distinct)
            builder.add(distinct.view(fields.dtype).astype(StringDType()).tolist(), places)
        else:
            builder.add(fields.astype(StringDType()).tolist())


def _distinct(fields: Array) -> Array:
    """In order; as numbers if each is one word, since those sort far faster."""
    ordered = np.sort(fields.view("<u8") if fields.itemsize == _WORD else fields)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])]


def _places(words: Array, distinct: Array) -> Array:
    if distinct[-1] >= 1 << 16:
        return distinct.searchsorted(words)
    places = np.zeros(int(distinct[-1]) + 1, np.intp)  # one or two letters are few enough to look up
    places[distinct] = np.arange(distinct.size)
    return places.take(words.view("<i8"))


def _hardly_repeat(fields: Array) -> bool:
    return fields.size >= ROWS_THAT_SHOW_REPEATS and _distinct(fields).size > 0.8 * fields.size


def _stripped(fields: Array) -> Array:
    return np.strings.encode(np.strings.strip(fields.astype(StringDType())))


def _next_block(stream: io.TextIOBase, separator: str) -> _SplitLines | None:
    text = stream.read(BLOCK)
    text += stream.readline(LONGEST_LINE + 2)  # what that leaves unfinished is too long to be plain
    if not text:
        return None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    lines = text if text.endswith("\n") else text + "\n"
    return _SplitLines(lines.encode(errors="replace"), ord(separator or "\n"))


def read_plain(stream: io.TextIOBase, separator: str, tick: Callable[[int], None]) -> tuple[Column, ...] | None:
    """None if the text is not plain."""
    if separator == " " or not separator.isascii():
        return None
    builders: list[ColumnBuilder] = []
    done = 0
    with ThreadPoolExecutor(2) as threads:
        coming = threads.submit(_next_block, stream, separator)
        while block := coming.result():
            if not block.is_plain:
                return None
            coming = threads.submit(_next_block, stream, separator)  # split while this one's columns are taken
            width = max(len(builders), int(block.widths.max()))
            check_extent(done + block.widths.size, width, most_cells=MAX_TEXT_CELLS)
            builders += [ColumnBuilder(done) for _ in range(width - len(builders))]
            for index, builder in enumerate(builders):
                block.add_column(index, builder)
            done += block.widths.size
            tick(done)
        return tuple(threads.map(ColumnBuilder.build, builders))
