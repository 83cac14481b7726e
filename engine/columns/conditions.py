"""Which rows meet a condition. A missing value meets none, not even "is not"."""

import math
import re
from dataclasses import dataclass

import numpy as np

from engine.columns.values import (
    FEWEST_MEASURED,
    Marks,
    Measures,
    first_example,
    index_of,
    is_dated,
    no_such_level,
    plain_number,
    read_measures,
)
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import inline, listed, quoted
from engine.project.labels import Labels
from engine.project.roles import Roles
from engine.project.scope import Condition
from engine.table.categories import level_key, read_categories
from engine.table.cells import fold, is_missing
from engine.table.dates import parse_date
from engine.table.numbers import parse_number
from engine.table.table import Table

NUMBER_WORDS = {"=": "is", "!=": "is not", "<": "is under", "<=": "is at most", ">": "is over", ">=": "is at least"}
DATE_WORDS = NUMBER_WORDS | {"<": "is before", "<=": "is on or before", ">": "is after", ">=": "is on or after"}
_ORDERINGS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}


@dataclass(frozen=True, eq=False)
class Verdict:
    meets: Array
    missing: Array  # the rows with no value to judge by
    note: str = ""


def _day(text: str, order: str) -> float:
    date = parse_date(text)
    if date is None:
        raise InputError(f"{quoted(text)} is not a date. Write it like 2020-12-31.")
    days = {"dmy": date.day_first, "mdy": date.month_first}
    possible = {day for day in days.values() if not math.isnan(day)}
    if len(possible) > 1 and not order:
        raise InputError(f"{quoted(text)} can be read day first or month first. Write it like 2020-12-31.")
    return math.floor(days[order] if len(possible) > 1 else possible.pop())


def _number(text: str, decimal: str) -> float:
    number = parse_number(text)
    if number is None or number.censored or number.unit:
        raise InputError(f"{quoted(text)} is not a plain number. Write one such as 65 or 2.5.")
    if "," in text and number.with_point != number.with_comma and not math.isnan(number.with_point):
        if not decimal:
            raise InputError(f"{quoted(text)} can be read in two ways. Write 1500 or 1.5, with no comma.")
        return number.with_comma if decimal == "comma" else number.with_point
    return number.value


def _comparable(measures: Measures, texts: tuple[str, ...], marks: Marks) -> tuple[Array, list[float]]:
    """Dates are compared by the day, whatever the hour."""
    if measures.dates:
        return np.floor(measures.values), [_day(text, marks.date_order) for text in texts]
    return measures.values, [_number(text, marks.decimal) for text in texts]


def _by_measure(table: Table, index: int, condition: Condition, marks: Marks) -> Verdict:
    measures = read_measures(table, index, marks)
    if measures.is_text:
        raise InputError(
            f"{quoted(table.names[index])} holds text ({first_example(table, index, measures.unread)}), which has no "
            "size. Choose its levels instead.",
            hint="Write COL=a|b.",
        )
    values, bounds = _comparable(measures, condition.values, marks)
    missing = np.isnan(values)
    if condition.operator in _ORDERINGS:
        met = _ORDERINGS[condition.operator](values, bounds[0])
    else:
        met = np.isin(values, bounds, invert=condition.operator == "!=") & ~missing
    return Verdict(met, missing, " ".join(measures.notes))


def _plain_number(text: str, decimal: str) -> float | None:
    """None unless the text is one number, beyond doubt."""
    number = parse_number(text)
    if number is None or number.censored or number.unit:
        return None
    two_ways = abs(number.with_point - number.with_comma) > 0
    return None if two_ways and ("," in text or decimal == "comma") else number.value


def _among_numbers(name: str, values: Array, wanted: dict[str, float], equal: bool) -> Verdict:
    """A number that no row has is a slip among a few codes, but may be meant among measurements."""
    missing = np.isnan(values)
    distinct = np.unique(values[~missing])
    absent = [text for text, number in wanted.items() if number not in distinct]
    if absent and distinct.size < FEWEST_MEASURED:
        raise no_such_level(name, absent[0], map(plain_number, distinct))
    note = f"No row has {listed(absent, last='or')} in {quoted(name)}." if absent else ""
    return Verdict(np.isin(values, list(wanted.values()), invert=not equal) & ~missing, missing, note)


def _by_level(table: Table, index: int, condition: Condition, marks: Marks) -> Verdict:
    name, equal = table.names[index], condition.operator == "="
    texts = [table.shown_as(name, text) for text in condition.values]
    numbers = {text: number for text in texts if (number := _plain_number(text, marks.decimal)) is not None}
    measures = read_measures(table, index, marks) if numbers else None
    if measures and len(numbers) == len(set(texts)) and not measures.unread.any():
        return _among_numbers(name, measures.values, numbers, equal)

    found = read_categories(table, index, table.active, most=len(table))
    codes = {level_key(level): code for code, level in enumerate(found.names)}
    chosen = np.zeros(len(table), bool)
    for text in texts:
        same = found.codes == codes.get(level_key(text), len(codes))
        if measures and text in numbers:  # 2.5 is 2.50 and 2,5 too
            same |= measures.values == numbers[text]
        if not same.any():
            raise no_such_level(name, text, found.names)
        chosen |= same
    # Among numbers, "unknown" is a gap. Among words it is a level, as it is for groups.
    gaps = [code for code, level in enumerate(found.names) if is_missing(level)]
    among_numbers = bool(gaps) and all(is_missing(level) or parse_number(level) for level in found.names)
    missing = np.isin(found.codes, [-1, *(gaps if among_numbers else ())]) & ~chosen
    return Verdict(chosen if equal else ~chosen & ~missing, missing)


def verdict(table: Table, condition: Condition, roles: Roles) -> Verdict:
    marks = Marks(roles.decimal, roles.date_order)
    try:
        index = index_of(table, condition.column)
        if not condition.values or not all(text.strip() for text in condition.values):
            raise InputError("A value is missing. Say what the column is compared with.")
        if condition.operator in _ORDERINGS and len(condition.values) > 1:
            raise InputError(f"{condition.operator} compares with one value. Give only one.")
        if condition.operator in _ORDERINGS or is_dated(table.columns[index]):
            return _by_measure(table, index, condition, marks)
        return _by_level(table, index, condition, marks)
    except InputError as error:
        error.args = (f"The condition {quoted(condition_text(condition, Labels()))} cannot be used. {error}",)
        raise


def predicate(condition: Condition, labels: Labels, verb: str = "is") -> str:
    dates = any(parse_date(text) and not parse_number(text) for text in condition.values)
    words = (DATE_WORDS if dates else NUMBER_WORDS)[condition.operator]
    values = condition.values
    if condition.operator not in _ORDERINGS:
        values = tuple(labels.level(condition.column, value) for value in values)
    return f"{verb}{words.removeprefix('is')} {listed(map(inline, values), last='or')}".rstrip()


def condition_text(condition: Condition, labels: Labels) -> str:
    """Such as "nodes is over 4" or "arm is Obs or Lev+5FU"."""
    return f"{inline(labels.column(condition.column))} {predicate(condition, labels)}"


def parse_condition(text: str, table: Table) -> Condition:
    """A column's name may hold a sign itself, as "age>65" does, and so may a level, as "<65" does."""
    splits = [
        Condition(
            text[: sign.start()].strip(),
            {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}.get(sign[0], sign[0]),
            tuple(value.strip() for value in text[sign.end() :].split("|")),
        )
        for sign in re.finditer(r"==|!=|<>|<=|>=|[=<>≠≤≥]", text)
    ]
    if not splits or not splits[0].column:
        raise InputError(
            f"The condition {quoted(text)} needs a column, one of =, !=, <, <=, > or >=, and a value, as in age>=65."
        )
    names = set(map(fold, table.names))
    found = next((split for split in reversed(splits) if fold(split.column) in names), splits[0])
    name = found.column if fold(found.column) in names else found.column.removeprefix("[").removesuffix("]")
    return Condition(table.names[table.find(name)], found.operator, found.values)
