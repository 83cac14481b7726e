"""Tells a damaged file from a fault of ours.

Only what a parser raises, inside `damage()`, is blamed on the file. Any other exception is a bug, and passes through.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from engine.core.errors import Cancelled, InputError, Question

SAVE_AGAIN = "Open it in your spreadsheet program, and save a copy as .xlsx or .csv."
PASSWORD = "it is protected by a password. Open it in the program that made it, and save a copy without one."
Item = TypeVar("Item")


class Damaged(Exception):
    """The bytes break their format's rules."""


class WrongEncoding(Damaged):
    pass


class Crashed(Damaged):
    """A library died on them, or outran its time or memory."""


@contextmanager
def damage(*kinds: type[BaseException]) -> Iterator[None]:
    """For a call that parses a file's bytes. Name what it raises on bad ones, unless that could be anything."""
    blamed = kinds or (BaseException,)  # a panic in calamine is no Exception
    try:
        yield
    except (Damaged, InputError, Cancelled, MemoryError, ImportError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except blamed as error:
        raise Damaged(type(error).__name__) from error


@contextmanager
def decoding() -> Iterator[None]:
    try:
        yield
    except UnicodeError as error:
        raise WrongEncoding from error


def parsed(items: Iterable[Item]) -> Iterator[Item]:
    """A parser's items. What it raises is damage; what the loop over them raises is not."""
    with damage():
        yield from items


@contextmanager
def reading(name: str, remedy: str = SAVE_AGAIN) -> Iterator[None]:
    """Puts the file's name, and a remedy, to whatever is wrong with it."""
    prefix = f'Cannot read "{name}": '
    try:
        yield
    except Question:
        raise
    except InputError as error:
        raise InputError(prefix + str(error), hint=error.hint) from None
    except MemoryError:
        raise InputError(prefix + "there is not enough memory. Keep only the columns that you need.") from None
    except WrongEncoding:
        raise InputError(
            prefix + f"it is damaged, or its text is not in one encoding. {remedy}",
            hint="Or name the encoding with --encoding.",
        ) from None
    except Crashed:
        raise InputError(prefix + f"it is damaged, or takes too much time or memory to read. {remedy}") from None
    except Damaged as error:
        raise InputError(prefix + f"it is damaged, or was cut short. {remedy}") from error
