"""The options that change a whole project: new columns and labels."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from engine.cli.option_text import malformed, split_after
from engine.columns.live import faults, full_table
from engine.columns.parsing import parse_cuts
from engine.columns.preview import MOST_LISTED
from engine.columns.values import no_such_level
from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.editing import in_working_order
from engine.project.labels import check_labels_differ
from engine.project.new_columns import QUANTILES, Bands, Crossed, Formula, Merge, Merged, NewColumn, in_place
from engine.project.project import Project
from engine.table.categories import level_key, read_categories
from engine.table.cells import fold, tidy
from engine.table.table import Table


class _Recipes:
    """Reads the options. A column may be named before the option that makes it."""

    def __init__(self, project: Project, arguments: Namespace) -> None:
        self._table, self._file = full_table(project), project.table
        self._names = [*self._table.names]
        self.made: list[NewColumn] = []
        # Each is read only once those before it have been added, so that it can name them.
        recipes: Iterator[NewColumn] = chain(
            map(self._derive, arguments.derive),
            map(self._cut, arguments.cut),
            map(self._cross, arguments.cross),
            map(self._recode, arguments.recode),
        )
        for recipe in recipes:
            self._add(recipe)

    def _add(self, recipe: NewColumn) -> None:
        for at, earlier in enumerate(self.made):
            if fold(earlier.name) == fold(recipe.name) and in_place(earlier) == in_place(recipe):
                if not (isinstance(earlier, Merged) and isinstance(recipe, Merged)):
                    raise InputError(f"The new column {quoted(recipe.name)} is defined twice. Keep one.")
                self.made[at] = replace(earlier, merges=earlier.merges + recipe.merges)
                return
        self.made.append(recipe)
        self._names.append(recipe.name)

    def _column(self, name: str) -> str:
        known = next((own for own in self._names if fold(own) == fold(name)), "")
        return known or self._table.names[self._table.find(name)]

    def _derive(self, text: str) -> Formula:
        name, equals, formula = text.partition("=")
        if not equals or not tidy(name):
            raise malformed("--derive", text, "NAME=FORMULA")
        return Formula(tidy(name), formula.strip())

    def _cut(self, text: str) -> Bands:
        name, equals, cuts = split_after(text, self._names)
        if not equals or (cuts.isalpha() and fold(cuts) not in QUANTILES):
            raise malformed("--cut", text, f"COL=V,V, or with {listed(QUANTILES, last='or')} after the =")
        column = self._column(name)
        if fold(cuts) in QUANTILES:
            return Bands(f"{column} group", column, quantiles=fold(cuts))
        return Bands(f"{column} group", column, parse_cuts(cuts))

    def _cross(self, names: list[str]) -> Crossed:
        first, second = map(self._column, names)
        return Crossed(f"{first} and {second}", first, second)

    def _recode(self, text: str) -> Merged:
        name, colon, change = split_after(text, self._names, ":")
        # Levels such as "<=5" and ">=65" hold the sign too.
        places = [at for at, sign in enumerate(change) if sign == "="]
        at = next((at for at in places if at and change[at - 1] not in "<>|"), places[-1] if places else 0)
        if not colon or not at or not change[at + 1 :].strip():
            raise malformed("--recode", text, "COL:OLD|OLD=NEW")
        column = self._column(name)
        levels = (level.strip() for level in change[:at].split("|"))
        if column in self._file.names:
            levels = (self._file.shown_as(column, level) for level in levels)
        return Merged(column, column, (Merge(tuple(levels), change[at + 1 :].strip()),))


def with_new_columns(project: Project, arguments: Namespace, notes: list[str]) -> Project:
    recipes, kept = _Recipes(project, arguments).made, list(project.columns)
    for recipe in recipes:
        for saved in project.columns:
            if fold(saved.name) == fold(recipe.name) and in_place(saved) == in_place(recipe):
                kept.remove(saved)
                if saved != recipe:
                    notes.append(f"This command's definition of {quoted(recipe.name)} is used, and not the project's.")
    project = replace(project, columns=in_working_order((*kept, *recipes)))
    broken = faults(project)
    for recipe in recipes:
        if recipe.name in broken:
            raise broken[recipe.name]
    return project


def _levels(table: Table, column: str) -> tuple[str, ...]:
    return read_categories(table, table.find(column), table.active, MOST_LISTED).names


def _level(table: Table, column: str, text: str) -> str:
    levels = _levels(table, column)
    for level in levels:
        if level_key(level) == level_key(table.shown_as(column, text)):
            return level
    raise no_such_level(column, text, levels)


def with_labels(project: Project, arguments: Namespace) -> Project:
    table, labels = full_table(project), project.labels
    for text in arguments.label:
        name, sign, label = split_after(text, table.names, ":=")
        if not sign or (sign == ":" and "=" not in label):
            raise malformed("--label", text, "COL=TEXT or COL:LEVEL=TEXT")
        column = table.names[table.find(name)]
        if sign == "=":
            labels = labels.changed(column, label=label)
        else:
            level, _, label = split_after(label, _levels(table, column))
            labels = labels.changed(column, levels={**labels.of(column).levels, _level(table, column, level): label})
    for column in (name for name in labels.columns if labels.of(name).levels != project.labels.of(name).levels):
        check_labels_differ(column, (labels.level(column, level) for level in _levels(table, column)))
    for text in arguments.order:
        name, equals, levels = split_after(text, table.names)
        if not equals:
            raise malformed("--order", text, "COL=LEVEL|LEVEL")
        column = table.names[table.find(name)]
        order = tuple(_level(table, column, level) for level in levels.split("|")) if levels else ()
        if len(set(order)) < len(order):
            raise InputError(f"--order {quoted(text)} names a level twice. Name each once.")
        labels = labels.changed(column, order=order)
    return replace(project, labels=labels)
