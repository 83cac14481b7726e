"""Works out a formula for every row."""

import datetime
from dataclasses import dataclass

import numpy as np

from engine.columns.made import Made
from engine.columns.values import Marks, first_example, index_of, read_measures
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import quoted, row_list
from engine.project.formula import Call, Constant, Node, Operation, Reference, fault_at, parse_formula
from engine.project.new_columns import Formula
from engine.table.column import Column, pack
from engine.table.table import Table

_FUNCTIONS = {"log": np.log, "log2": np.log2, "log10": np.log10, "exp": np.exp, "sqrt": np.sqrt, "abs": np.abs}
_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_UNDEFINED = {
    **dict.fromkeys(("log", "log2", "log10"), "takes the log of 0 or less"),
    "sqrt": "takes the square root of a negative number",
    "/": "divides by 0",
    "^": "takes a power that is not a finite real number",
}
_DAYS = (datetime.date(1850, 1, 1).toordinal(), datetime.date(2200, 12, 31).toordinal())


@dataclass(frozen=True, eq=False)
class _Value:
    numbers: Array
    date: bool = False


class _Evaluation:
    def __init__(self, table: Table, formula: Formula, marks: Marks) -> None:
        self._table, self._formula, self._marks = table, formula, marks
        self._read: dict[int, _Value] = {}
        self.notes: list[str] = []

    def value(self, node: Node) -> _Value:
        if isinstance(node, Constant):
            return _Value(np.where(self._table.active, node.value, np.nan))
        if isinstance(node, Reference):
            return self._column(node)
        return self._call(node) if isinstance(node, Call) else self._operation(node)

    def _fault(self, at: int, problem: str) -> InputError:
        return fault_at(self._formula.formula, at, problem)

    def _column(self, node: Reference) -> _Value:
        table = self._table
        try:
            index = index_of(table, node.column)
        except InputError as error:
            raise self._fault(node.at, f"t{str(error)[1:]}") from None
        if index not in self._read:
            measures = read_measures(table, index, self._marks)
            if measures.censored.any():
                raise self._fault(
                    node.at,
                    f"{first_example(table, index, measures.censored)}, which is only a lower limit, and arithmetic "
                    "would lose that. Use the column as it is, or enter plain numbers.",
                )
            if measures.is_text:
                raise self._fault(
                    node.at,
                    f"{quoted(node.column)} holds text ({first_example(table, index, measures.unread)}), and "
                    "arithmetic needs numbers or dates.",
                )
            self.notes += measures.notes
            self._read[index] = _Value(measures.values, measures.dates)
        return self._read[index]

    def defined(self, result: Array, known: Array, cause: str) -> Array:
        if (lost := known & ~np.isfinite(result)).any():
            self.notes.append(
                f"{quoted(self._formula.name)} is missing in {row_list(self._table.rows[lost])}, where its formula "
                f"{cause}."
            )
        return np.where(known & ~lost, result, np.nan)

    def _applied(self, name: str, function: np.ufunc, *operands: _Value) -> Array:
        with np.errstate(all="ignore"):
            result = function(*(operand.numbers for operand in operands))
        known = np.logical_and.reduce([~np.isnan(operand.numbers) for operand in operands])  # NaN^0 would be 1
        return self.defined(result, known, _UNDEFINED.get(name, "gives too large a number"))

    def _call(self, node: Call) -> _Value:
        argument = self.value(node.argument)
        if argument.date:
            raise self._fault(node.at, f"{node.function} needs a number. Subtract another date first, to get days.")
        return _Value(self._applied(node.function, _FUNCTIONS[node.function], argument))

    def _operation(self, node: Operation) -> _Value:
        left, right = self.value(node.left), self.value(node.right)
        # A column of dates that is still empty cannot be told from one of numbers.
        if node.sign == "-" and left.date != right.date and np.isnan((right if left.date else left).numbers).all():
            return _Value(left.numbers - right.numbers)
        if node.sign == "-" and left.date and right.date and (early := left.numbers < right.numbers).any():
            self.notes.append(
                f"{quoted(self._formula.name)} takes a later date from an earlier one in "
                f"{row_list(self._table.rows[early])}, which gives negative days. If that is not meant, check those "
                "dates, and the century of any two-digit year."
            )
        allowed = {"+": not (left.date and right.date), "-": left.date or not right.date}
        if not allowed.get(node.sign, not (left.date or right.date)):
            raise self._fault(
                node.at,
                f"{quoted(node.sign)} cannot be used on a date here. Subtract one date from another to get days, in "
                "brackets, or add days to a date.",
            )
        return _Value(self._applied(node.sign, _OPERATIONS[node.sign], left, right), left.date != right.date)


def _rounded(values: Array) -> Array:
    """To 14 significant digits, so that 0.1 + 0.2 ties with 0.3 and lies on a cut there."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (13 - np.floor(np.log10(np.abs(values))))
        return np.where((scale >= 1) & (scale <= 1e22), np.round(values * scale) / scale, values) + 0.0


def _number_column(values: Array) -> Column:
    known = ~np.isnan(values)
    distinct, found = np.unique(_rounded(values[known]), return_inverse=True)
    codes = np.zeros(values.size, np.int32)
    codes[known] = found + 1
    return Column(np.zeros(distinct.size + 1, np.dtypes.StringDType()), np.append(np.nan, distinct), codes)


def _date_column(days: Array) -> Column:
    known = ~np.isnan(days)
    distinct, found = np.unique(np.round(days[known] * 86400), return_inverse=True)
    moments = (datetime.datetime.min + datetime.timedelta(seconds=second - 86400) for second in distinct)
    codes = np.zeros(days.size, np.int32)
    codes[known] = found + 1
    texts = [moment.isoformat(" ").removesuffix(" 00:00:00") for moment in moments]
    return Column(*pack(["", *texts]), codes)


def make_formula(table: Table, formula: Formula, marks: Marks) -> Made:
    evaluation = _Evaluation(table, formula, marks)
    result = evaluation.value(parse_formula(formula.formula))
    if result.date:
        days = np.where((result.numbers >= _DAYS[0]) & (result.numbers <= _DAYS[1]), result.numbers, np.nan)
        column = _date_column(evaluation.defined(days, ~np.isnan(result.numbers), "gives an impossible date"))
    else:
        column = _number_column(result.numbers)
    return Made(column, f"is {' '.join(formula.formula.split())}", tuple(dict.fromkeys(evaluation.notes)))
