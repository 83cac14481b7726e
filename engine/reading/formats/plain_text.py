"""Splits separated text with array operations, several times faster than a row at a time.

It takes only plain files, in which a quotation mark can do nothing but wrap a whole field. It gives up on any other,
and on one whose limits the csv module would have to judge.
"""

import io
from collections.abc import Callable

import numpy as np
from numpy.dtypes import StringDType

from engine.core.estimate import Array
from engine.reading.formats.sheet import MAX_TEXT_CELLS, check_extent
from engine.table.column import Column, ColumnBuilder

BLOCK = 1 << 20  # characters
LONGEST_LINE = 100_000
_WORD = 8  # bytes, which are fetched as one number
_WIDEST_FETCHED = 4 * _WORD
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], "<u8")  # masks, by how many
_NEWLINE, _SPACE, _QUOTE, _LAST_VISIBLE = b'\n "~'


class _Block:
    """Whole lines in UTF-8, and where their fields start and end."""

    def __init__(self, data: bytes, separator: int) -> None:
        self._data = data + bytes(_WIDEST_FETCHED)
        self._bytes = np.frombuffer(self._data, np.uint8)
        self._words = np.ndarray(len(self._data) - _WORD + 1, "<u8", self._data, strides=(1,))  # one at every byte
        self._ends = np.flatnonzero((self._bytes == separator) | (self._bytes == _NEWLINE))
        self._starts = np.append(0, self._ends[:-1] + 1)
        last_fields = np.flatnonzero(self._bytes[self._ends] == _NEWLINE)
        self.widths = np.diff(last_fields, prepend=-1)  # of each line, in fields
        self._first_fields = last_fields - self.widths + 1
        longest_line = np.diff(self._ends[last_fields], prepend=0).max()
        self.is_plain = longest_line <= LONGEST_LINE and b"\0" not in data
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
        if index < self.widths.min() == self.widths.max():
            every = slice(index, None, self.widths[0])
            return self._starts[every].copy(), self._ends[every] - self._starts[every]
        present = index < self.widths
        fields = self._first_fields + index * present
        return self._starts[fields], (self._ends[fields] - self._starts[fields]) * present

    def _fetch(self, starts: Array, lengths: Array) -> Array:
        """The fields as byte strings of one width, a whole number of words."""
        words = np.empty((starts.size, max(1, -(-lengths.max() // _WORD))), "<u8")
        for at in range(words.shape[1]):
            words[:, at] = self._words[starts + at * _WORD] & _FIRST_BYTES[(lengths - at * _WORD).clip(0, _WORD)]
        return words.view(f"S{words.shape[1] * _WORD}")[:, 0]

    def _may_have_outer_spaces(self, starts: Array, lengths: Array) -> bool:
        filled = lengths > 0
        edges = self._bytes[np.append(starts[filled], (starts + lengths - 1)[filled])]
        return bool(((edges <= _SPACE) | (edges > _LAST_VISIBLE)).any())

    def add_column(self, index: int, builder: ColumnBuilder) -> None:
        starts, lengths = self._column(index)
        if lengths.max() > _WIDEST_FETCHED:
            spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
            builder.add([self._data[start:end].decode() for start, end in spans])
            return
        fields = self._fetch(starts, lengths)
        if not builder.tracks_repeats:
            texts = fields.astype(StringDType())
            builder.add_texts(np.strings.strip(texts) if self._may_have_outer_spaces(starts, lengths) else texts)
        elif fields.itemsize == _WORD:
            distinct, places = np.unique(fields.view("<u8"), return_inverse=True)
            builder.add(distinct.view(fields.dtype).astype(StringDType()).tolist(), places)
        else:
            builder.add(fields.astype(StringDType()).tolist())


def _whole_lines(stream: io.TextIOBase) -> str:
    text = stream.read(BLOCK)
    text += stream.readline(LONGEST_LINE + 2)  # what that leaves unfinished is too long to be plain
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.endswith("\n") or not text else text + "\n"


def read_plain(stream: io.TextIOBase, separator: str, tick: Callable[[int], None]) -> tuple[Column, ...] | None:
    """None if the text is not plain."""
    if separator == " " or not separator.isascii():
        return None
    builders: list[ColumnBuilder] = []
    done = 0
    while text := _whole_lines(stream):
        block = _Block(text.encode(errors="replace"), ord(separator or "\n"))
        if not block.is_plain:
            return None
        width = max(len(builders), int(block.widths.max()))
        check_extent(done + block.widths.size, width, MAX_TEXT_CELLS)
        builders += [ColumnBuilder(done) for _ in range(width - len(builders))]
        for index, builder in enumerate(builders):
            block.add_column(index, builder)
        done += block.widths.size
        tick(done)
    return tuple(builder.build() for builder in builders)
