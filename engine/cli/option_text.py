"""Taking an option's text apart."""

import re
from collections.abc import Iterable
from typing import Any

from engine.core.errors import InputError
from engine.core.words import quoted
from engine.methods.options import parse_specification
from engine.project.plan import Choice
from engine.table.cells import fold


def given(**settings: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def parse_choice(text: str) -> Choice:
    """A key written key@GROUP holds for that group alone."""
    method, settings = parse_specification(text)
    by_group: dict[str, dict[str, str]] = {}
    for key, value in settings.items():
        name, _, group = key.partition("@")
        by_group.setdefault(group.strip(), {})[name.strip().lower()] = value
    return Choice(method, by_group.pop("", {}), by_group)


def malformed(option: str, text: str, form: str) -> InputError:
    return InputError(f"{option} {quoted(text)} cannot be read. Write it as {form}.")


def split_after(text: str, names: Iterable[str], signs: str = "=") -> tuple[str, str, str]:
    """As `str.partition`. A name may hold the sign itself, so the longest of `names` that fits decides."""
    places = [match.start() for match in re.finditer(f"[{signs}]", text)]
    if not places:
        return text.strip(), "", ""
    known = set(map(fold, names))
    at = next((at for at in reversed(places) if fold(text[:at]) in known), places[0])
    return text[:at].strip(), text[at], text[at + 1 :].strip()
