"""A number with many values, chosen where categories are wanted."""

from PySide6.QtWidgets import QWidget

from engine.core.words import quoted
from engine.project.roles import Roles
from engine.table.categories import TooManyLevels
from engine.table.numbers import parse_number
from gui.columns.new_column import offer_bands
from gui.roles.settings import Settings

MANY_VALUES = 10  # as in the baseline table, where fewer are categories


def wants_bands(settings: Settings, names: tuple[str, ...]) -> str:
    """The first of these groups, strata or subgroups that would be better in bands."""
    error, cohort = settings.inspection.error, settings.cohort
    if isinstance(error, TooManyLevels) and error.column in names:
        cells = settings.table.column(error.column).head()
        return error.column if sum(parse_number(cell) is not None for cell in cells) > len(cells) / 2 else ""
    if cohort is None:
        return ""
    levels = {cohort.roles.group: cohort.group_names} | {
        each.name: each.levels for each in (*cohort.strata, *cohort.subgroups)
    }
    return next(
        (name for name in names if len(levels.get(name, ())) >= MANY_VALUES and all(map(parse_number, levels[name]))),
        "",
    )


def why_bands(roles: Roles, name: str) -> str:
    part = "group" if name == roles.group else "stratum" if name in roles.strata else "subgroup"
    return f"{quoted(name)} is a number with many values, each of which would be a {part} of its own."


def put_in_bands(parent: QWidget, settings: Settings, name: str) -> None:
    """The new column takes the old one's place wherever categories are wanted."""
    if not (banded := offer_bands(parent, settings.document, name)):
        return
    roles = settings.roles

    def swapped(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(banded if each == name else each for each in names))

    group = {"group": banded, "control": ""} if roles.group == name else {}
    settings.change("using the bands", strata=swapped(roles.strata), subgroups=swapped(roles.subgroups), **group)
