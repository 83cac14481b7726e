"""Reads many numbers at once, where they are only a minus sign, digits and one decimal mark.

Those are most of any large file. They get the values that `numbers.parse_number` would give them.
"""

from typing import NamedTuple

import numpy as np

from engine.core.estimate import Array
from engine.table.column import WIDEST_ENCODED, is_encoded

EXACT_DIGITS = 15  # so many make a whole number that a float holds, and one division then rounds correctly
_POWERS_OF_TEN = np.array([float(10**power) for power in range(EXACT_DIGITS + 1)])


class PlainNumbers(NamedTuple):
    readable: Array
    with_point: Array  # NaN where the text cannot be read with that mark
    with_comma: Array


def _letters(texts: Array) -> Array:
    """A byte for each letter, with a row for each place and 0 past a text's end. Long texts come out empty."""
    if is_encoded(texts):
        letters = texts.view(np.uint8).reshape(texts.size, -1)
    else:
        lengths = np.strings.str_len(texts)
        width = int(lengths.max().clip(1, WIDEST_ENCODED))
        points = texts.astype(f"U{width}").view(np.uint32).reshape(texts.size, width)
        letters = points.clip(0, 255).astype(np.uint8) * (lengths <= width)[:, None]
    return np.ascontiguousarray(letters.T)


def _by_python(letters: Array) -> Array:
    """For numbers with more digits than can be put together exactly."""
    letters = np.where(letters == ord(","), ord("."), letters).astype(np.uint8)
    return np.abs(np.ascontiguousarray(letters.T).view(f"S{len(letters)}")[:, 0].astype(float))


def read_plain_numbers(texts: Array) -> PlainNumbers:
    letters = _letters(texts)
    letters = letters[: np.flatnonzero(letters.any(axis=1)).max(initial=0) + 1]
    negative = letters[0] == ord("-")
    whole = np.zeros(texts.size)  # the digits, read as if there were no mark
    digits, decimals, points, commas = np.zeros((4, texts.size), np.uint8)
    for place in letters:
        digit = place - np.uint8(ord("0"))
        is_digit = digit < 10
        whole *= is_digit * np.uint8(9) + np.uint8(1)
        whole += digit * is_digit
        digits += is_digit
        points += place == ord(".")
        commas += place == ord(",")
        decimals += is_digit & (points + commas > 0)
    marks, length = points + commas, (letters != 0).sum(axis=0, dtype=np.uint8)
    unbroken = ~((letters[:-1] == 0) & (letters[1:] != 0)).any(axis=0)
    readable = unbroken & (digits > 0) & (marks <= 1) & (negative + digits + marks == length)
    value = whole / _POWERS_OF_TEN.take(decimals, mode="clip")
    if (long := readable & (digits > EXACT_DIGITS)).any():
        value[long] = _by_python(letters[:, long])
    # Under the other mark, 1.234 is a thousand and more, and 0.234 or 1.23 is no number.
    first_digit = np.where(negative, letters[min(1, len(letters) - 1)], letters[0])
    grouped = (decimals == 3) & (digits > 3) & (digits <= 6) & (first_digit != ord("0"))
    sign = np.where(readable, 1.0 - 2 * negative, np.nan)
    value, otherwise = sign * value, sign * np.where(grouped, whole, np.nan)
    return PlainNumbers(readable, np.where(commas, otherwise, value), np.where(points, otherwise, value))
