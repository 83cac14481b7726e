"""Numbers as people write them: either decimal mark, thousands separators, a unit, a plus sign."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.words import quoted
from engine.table.cells import bare
from engine.table.column import Cell, Column
from engine.table.plain_numbers import read_plain_numbers
from engine.table.table import Table

DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25, "hours": 1 / 24}
UNITS = tuple(DAYS_IN)
UNIT_WORDS = {
    bare(word): unit
    for unit, words in {
        "hours": "h hr hrs hour hours heure heures horas stunden ساعة ساعات بالساعات",
        "days": "d day days jour jours día días tag tage يوم يوما أيام بالأيام",
        "weeks": "w wk wks week weeks semaine semaines semanas woche wochen أسبوع أسبوعا أسابيع بالأسابيع",
        "months": "m mo mos mth mths month months mois mes meses monat monate شهر شهرا أشهر شهور بالأشهر",
        "years": "y yr yrs year years ans año años jahr jahre سنة سنوات سنين عام أعوام بالسنوات",
    }.items()
    for word in words.split()
}
MARKS = {"point": ".", "comma": ","}

_PARTS = re.compile(r"'?(>?) ?([-+]?) ?([\d.,٫٬' ]*\d[.,]?)(e[-+]?\d{1,3})? ?(\+?) ?([^\W\d_]*)\.? ?(\+?)")
# Tidying would make a digit of a footnote mark, and 12,180 of 12 and 180 on two lines.
_NOT_ONE_NUMBER = re.compile(r"[¹²³\u2070-\u2089]|\d\s*[\r\n]\s*\d")
_CLEAR = re.compile(r"-?[0-9]{1,20}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")  # the commonest case, taken first for speed
_GROUPED = r"[1-9]\d{0,2}(?:SEP\d{2,3})*SEP\d{3}"
_READINGS = {
    mark: re.compile(rf"(\d*|{_GROUPED.replace('SEP', f'[{other} ٬' + chr(39) + ']')})(?:[{mark}٫](\d*))?")
    for mark, other in (".,", ",.")
}


class Number(NamedTuple):
    """The value under each decimal mark; NaN where the text cannot be read with that mark."""

    with_point: float
    with_comma: float
    censored: bool = False
    unit: str = ""

    @property
    def value(self) -> float:
        return self.with_comma if math.isnan(self.with_point) else self.with_point


def parse_number(cell: Cell) -> Number | None:
    if not isinstance(cell, str):
        return Number(cell, cell)
    if _CLEAR.fullmatch(cell):
        return Number(value := float(cell), math.nan if "." in cell else value)
    parts = _PARTS.fullmatch(bare(cell)) if len(cell) < 60 and not _NOT_ONE_NUMBER.search(cell) else None
    if parts is None:
        return None
    above, sign, digits, exponent, plus, word, late_plus = parts.groups("")
    matches = [pattern.fullmatch(digits) for pattern in _READINGS.values()]
    if not any(matches) or (word and word not in UNIT_WORDS):
        return None
    point, comma = (
        float(f"{sign}0{re.sub('[^0-9]', '', match[1])}.{match[2] or 0}{exponent}") if match else math.nan
        for match in matches
    )
    if math.isinf(point) or math.isinf(comma):
        return None
    return Number(point, comma, bool(above or plus or late_plus), UNIT_WORDS.get(word, ""))


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column read as numbers, a value per row. NaN marks a cell that is not one."""

    values: Array
    censored: Array
    units: Array  # an index into UNITS, or -1
    note: str = ""

    def comparable(self, rows: Array) -> Array:
        """NaN also for a lower limit, and for another unit than most of `rows` have, such as an age of "6 months"."""
        usual = np.bincount(self.units[rows] + 1, minlength=1).argmax() - 1
        return np.where((self.units == usual) & ~self.censored, self.values, np.nan)


def _readings(column: Column) -> tuple[Array, Array, Array, Array]:
    """Both readings, the censoring mark and the unit of every distinct value in use."""
    point, comma = np.array(column.numbers), np.array(column.numbers)
    censored, units = np.zeros(point.size, bool), np.full(point.size, -1, np.int8)
    used = column.used_codes()
    used = used[np.isnan(point[used])]
    slow = [used[:0]]
    for start in range(0, used.size, 30_000):
        codes = used[start : start + 30_000]
        plain = read_plain_numbers(column.stored_texts[codes])
        point[codes], comma[codes] = plain.with_point, plain.with_comma
        slow.append(codes[~plain.readable])
    for code in np.concatenate(slow):
        if number := parse_number(column.value(code)):
            point[code], comma[code], censored[code] = number[:3]
            units[code] = UNITS.index(number.unit) if number.unit else -1
    return point, comma, censored, units


def rough_values(column: Column) -> Array:
    """Each row's `Number.value`, without settling the decimal mark."""
    point, comma, *_ = _readings(column)
    return np.where(np.isnan(point), comma, point)[column.codes]


def _marks_shown(point: Array, comma: Array) -> set[str]:
    one_way = np.isnan(point) != np.isnan(comma)
    return {name for name, values in (("point", point), ("comma", comma)) if (one_way & ~np.isnan(values)).any()}


def _marks_elsewhere(table: Table) -> set[str]:
    numbers = [number for column in table.columns for number in map(parse_number, column.head()) if number]
    return _marks_shown(
        np.array([number.with_point for number in numbers]), np.array([number.with_comma for number in numbers])
    )


def _settle_mark(
    table: Table, index: int, column: Column, point: Array, comma: Array, unclear: Array
) -> tuple[str, str]:
    """The decimal mark for values such as 1.234, and a note if it is inferred from little."""
    shown = _marks_shown(point, comma) or _marks_elsewhere(table)
    if len(shown) == 1:
        return shown.pop(), ""
    code = int(unclear.argmax())
    example, separator = column.value(code), table.source.separator
    with_points = bool((point < comma)[unclear].all())
    whole = (point == comma) & np.isnan(column.numbers) & (point > 0)
    if not shown and with_points and separator == ",":
        return "point", ""
    if not shown and with_points and separator != ";" and not whole.any():
        return "point", f"{quoted(example)} and the like were read as having a decimal point."
    if not shown and not with_points and separator == "," and whole.any():
        return "point", f"{quoted(example)} and the like were read as thousands, since the file is comma-separated."
    cell = table.address(int((table.columns[index].codes == code).argmax()), index)
    raise Question(
        f"Cell {cell} holds {quoted(example)}, which could be {min(point[code], comma[code]):g} or "
        f"{max(point[code], comma[code]):g}. Which decimal mark does the file use?",
        topic="decimal",
        hint="Say which with --decimal point or --decimal comma.",
        answers={"point": f"A point: {example} is {point[code]:g}", "comma": f"A comma: {example} is {comma[code]:g}"},
    )


def read_numbers(table: Table, index: int, decimal: str, whole: bool = False) -> Numbers:
    """`whole` says that only whole numbers make sense, which settles 1.234 as a thousand and more."""
    column = table.columns[index]
    column = column.with_codes(np.where(table.active, column.codes, 0))
    point, comma, censored, units = _readings(column)
    unclear, note = (point != comma) & ~np.isnan(point) & ~np.isnan(comma), ""
    if decimal:
        values = point if decimal == "point" else comma
    else:
        values = np.fmax(point, comma)
        if unclear.any() and not (
            whole and (np.fmin(point, comma)[unclear] % 1 > 0).all() and table.source.separator != ","
        ):
            mark, note = _settle_mark(table, index, column, point, comma, unclear)
            values = np.where(unclear, point if mark == "point" else comma, values)
    codes = column.codes.astype(np.intp)  # once, and not for each array
    return Numbers(values.take(codes), censored.take(codes), units.take(codes), note)
