"""Reads a formula into a tree. Nothing here, or anywhere, hands its text to Python."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.table.cells import fold, tidy

FUNCTIONS = ("log", "log2", "log10", "exp", "sqrt", "abs")
MOST_CHARACTERS = 1000
MOST_TOKENS = 200
MOST_DEPTH = 30

_PLAIN_NAME = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    rf"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<word>{_PLAIN_NAME})"
    r"|(?P<bracketed>\[(?:[^\]]|\]\])*\])|(?P<sign>[-+*/^()−×÷])|(?P<stray>\S)"
)
_SIGNS = {"−": "-", "×": "*", "÷": "/"}


class _Kind(Enum):
    NUMBER = "number"
    WORD = "word"
    BRACKETED = "bracketed"
    SIGN = "sign"
    STRAY = "stray"
    END = "end"


@dataclass(frozen=True)
class _Token:
    kind: _Kind
    text: str
    at: int

    @property
    def sign(self) -> str:
        return _SIGNS.get(self.text, self.text) if self.kind is _Kind.SIGN else ""

    @property
    def name(self) -> str:
        return self.text[1:-1].replace("]]", "]").strip() if self.kind is _Kind.BRACKETED else self.text


@dataclass(frozen=True)
class Constant:
    value: float


@dataclass(frozen=True)
class Reference:
    column: str
    at: int


@dataclass(frozen=True)
class Call:
    function: str  # one of FUNCTIONS
    argument: "Node"
    at: int


@dataclass(frozen=True)
class Operation:
    sign: str
    left: "Node"
    right: "Node"
    at: int


Node = Constant | Reference | Call | Operation


def fault_at(formula: str, at: int, problem: str) -> InputError:
    place = f"at character {at + 1}" if at < len(formula.rstrip()) else "at its end"
    return InputError(f"The formula {quoted(formula)} has a fault {place}: {problem}")


def _tokens(formula: str) -> list[_Token]:
    found = [_Token(_Kind(match.lastgroup), match[0], match.start()) for match in _TOKEN.finditer(formula)]
    return [*found, _Token(_Kind.END, "", len(formula))]


class _Parser:
    def __init__(self, formula: str) -> None:
        self._formula = formula
        self._rest = _tokens(formula)[::-1]
        self._depth = 0

    @property
    def _next(self) -> _Token:
        return self._rest[-1]

    def whole(self) -> Node:
        if len(self._rest) > MOST_TOKENS:
            raise InputError(f"The formula has over {MOST_TOKENS} parts. Build it from several new columns.")
        node = self._sum()
        if self._next.kind is not _Kind.END:
            raise self._after_value()
        return node

    def _fault(self, token: _Token, problem: str) -> InputError:
        if token.kind is _Kind.STRAY:
            problem = {
                "[": 'this "[" is never closed. Add "]" after the column\'s name.',
                ",": "a comma cannot be used. Write 1.5 for one and a half, and 1000 for a thousand.",
            }.get(token.text, f"{quoted(token.text)} cannot be used. Use + - * / ^, brackets, numbers and columns.")
        return fault_at(self._formula, token.at, problem)

    def _after_value(self) -> InputError:
        if self._next.sign == ")":
            return self._fault(self._next, 'this ")" closes nothing. Remove it, or add "(".')
        return self._fault(
            self._next,
            f"+, -, *, / or ^ is missing before {quoted(self._next.text)}. A name with spaces goes in [brackets].",
        )

    def _sum(self) -> Node:
        node = self._product()
        while self._next.sign in ("+", "-"):
            token = self._rest.pop()
            node = Operation(token.sign, node, self._product(), token.at)
        return node

    def _product(self) -> Node:
        node = self._signed()
        while self._next.sign in ("*", "/"):
            token = self._rest.pop()
            node = Operation(token.sign, node, self._signed(), token.at)
        return node

    def _signed(self) -> Node:
        """A power binds tighter than a minus before it, so -2^2 is -4; and 2^3^2 is 2^9."""
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise self._fault(self._next, f"it is nested over {MOST_DEPTH} deep. Build it from several new columns.")
        node: Node
        if self._next.sign in ("+", "-"):
            token = self._rest.pop()
            node = Operation(token.sign, Constant(0.0), self._signed(), token.at)
        else:
            node = self._value()
            if self._next.sign == "^":
                token = self._rest.pop()
                node = Operation("^", node, self._signed(), token.at)
        self._depth -= 1
        return node

    def _closed(self, opening: _Token) -> Node:
        node = self._sum()
        if self._next.kind is _Kind.END:
            raise self._fault(opening, 'this "(" is never closed. Add ")".')
        if self._next.sign != ")":
            raise self._after_value()
        self._rest.pop()
        return node

    def _value(self) -> Node:
        token = self._rest.pop()
        if token.kind is _Kind.NUMBER:
            if not math.isfinite(value := float(tidy(token.text))):
                raise self._fault(token, f"{quoted(token.text)} is too large.")
            return Constant(value)
        if token.kind is _Kind.WORD and self._next.sign == "(":
            if fold(token.text) not in FUNCTIONS:
                raise self._fault(
                    token, f"there is no function {quoted(token.text)}. Choose {listed(FUNCTIONS, last='or')}."
                )
            return Call(fold(token.text), self._closed(self._rest.pop()), token.at)
        if token.kind in (_Kind.WORD, _Kind.BRACKETED):
            return Reference(token.name, token.at)
        if token.sign == "(":
            return self._closed(token)
        before = f" before {quoted(token.text)}" if token.text else ""
        power = " Write a power as ^." if self._formula[: token.at + 1].endswith("**") else ""
        raise self._fault(token, f"a number or a column is missing{before}.{power}")


def parse_formula(formula: str) -> Node:
    if not formula.strip():
        raise InputError("The formula is empty. Write one such as weight / height^2.")
    if len(formula) > MOST_CHARACTERS:
        raise InputError(f"The formula has over {MOST_CHARACTERS:,} characters. Build it from several new columns.")
    return _Parser(formula).whole()


def as_written(column: str) -> str:
    """A column's name as a formula needs it."""
    return column if re.fullmatch(_PLAIN_NAME, column) else f"[{column.replace(']', ']]')}]"


def _references(formula: str) -> list[_Token]:
    """From the tokens alone, so that a formula with a fault still follows a renamed column."""
    return [
        token
        for token, following in pairwise(_tokens(formula))
        if token.kind is _Kind.BRACKETED or (token.kind is _Kind.WORD and following.sign != "(")
    ]


def formula_columns(formula: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(token.name for token in _references(formula)))


def formula_renamed(formula: str, names: Mapping[str, str]) -> str:
    for token in reversed(_references(formula)):
        if token.name in names:
            formula = formula[: token.at] + as_written(names[token.name]) + formula[token.at + len(token.text) :]
    return formula
