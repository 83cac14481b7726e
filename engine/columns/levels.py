"""Levels merged, and two columns crossed."""

from dataclasses import replace
from itertools import product

import numpy as np

from engine.columns.made import Made, column_of_levels
from engine.columns.values import index_of, no_such_level
from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Crossed, Merged, in_place
from engine.table.categories import MOST_LEVELS, level_key, read_categories
from engine.table.cells import fold, is_empty, tidy
from engine.table.column import Column
from engine.table.table import Table

MISSING = "missing"  # as a level's new name, it takes the value away


def _targets(merged: Merged, spellings: dict[str, str]) -> dict[str, str]:
    targets: dict[str, str] = {}
    for merge in merged.merges:
        into = "" if fold(merge.into) == MISSING else tidy(merge.into)
        if into and is_empty(into):
            raise InputError(
                f"A level called {quoted(into)} would be read as missing. Choose another name, or call it "
                f"{quoted(MISSING)} if that is meant."
            )
        for level in merge.levels:
            if level_key(level) not in spellings:
                raise no_such_level(merged.column, level, filter(None, spellings.values()))
            if targets.setdefault(level_key(level), into) != into:
                raise InputError(f"The level {quoted(level)} is given two new names. Keep one.")
    if not targets:
        raise InputError("No level is renamed or merged yet. Give two levels the same new name to merge them.")
    return targets


def make_merged(table: Table, merged: Merged) -> Made:
    column = table.columns[index_of(table, merged.column)]
    cells = {int(code): column.value(code) for code in column.used_codes()}
    keys = {code: level_key(cell) for code, cell in cells.items()}
    targets = _targets(merged, {keys[code]: tidy(cell) for code, cell in cells.items()})
    renamed = Column.of([targets.get(keys[code], cell) for code, cell in cells.items()])
    lookup = np.zeros(column.texts.size, np.int32)
    lookup[list(cells)] = renamed.codes
    order = (targets.get(level_key(level), level) for level in column.order)
    made = replace(renamed, codes=lookup[column.codes], order=tuple(dict.fromkeys(filter(None, order))))
    changes = "; ".join(
        f"{listed(map(quoted, merge.levels))} as {quoted(merge.into) if merge.into.strip() else 'missing'}"
        for merge in merged.merges
    )
    return Made(made, f"is read with {changes}" if in_place(merged) else f"is {quoted(merged.column)} with {changes}")


def crossed_labels(table: Table, crossed: Crossed, labels: Labels) -> Labels:
    """Its levels take the labels, order and control of their parts, unless they have their own."""
    names, own = [table.names[table.find(name)] for name in (crossed.first, crossed.second)], labels.of(crossed.name)
    if all(labels.of(name) == ColumnLabels() for name in names):
        return labels
    parts, controls = [], []
    for name in names:
        rank = {level_key(level): at for at, level in enumerate(labels.of(name).order)}
        found = read_categories(table, table.find(name), table.active).names
        parts.append(sorted(found, key=lambda level: rank.get(level_key(level), len(rank))))
        controls.append(labels.of(name).control or parts[-1][0])
    occurring = table.column(crossed.name).order
    shown = {
        level: f"{labels.level(names[0], one)} / {labels.level(names[1], two)}"
        for one, two in product(*parts)
        if (level := f"{one} / {two}") in occurring
    }
    control = next((level for level in shown if level_key(level) == level_key(" / ".join(controls))), "")
    return labels.changed(
        crossed.name,
        levels={**own.levels, **{level: text for level, text in shown.items() if level not in own.levels}},
        order=own.order or tuple(shown),
        control=own.control or ("" if own.order else control),
    )


def make_crossed(table: Table, crossed: Crossed) -> Made:
    indices = index_of(table, crossed.first), index_of(table, crossed.second)
    if indices[0] == indices[1]:
        raise InputError(f"{quoted(crossed.first)} is crossed with itself. Choose two different columns.")
    first, second = (read_categories(table, index, table.active) for index in indices)
    known = table.active & (first.codes >= 0) & (second.codes >= 0)
    pairs, found = np.unique((first.codes * len(second.names) + second.codes)[known], return_inverse=True)
    if pairs.size > MOST_LEVELS:
        raise InputError(
            f"The two columns make {pairs.size:,} combinations, and at most {MOST_LEVELS} can be groups. "
            "Merge or band their levels first."
        )
    levels = [
        f"{first.names[one]} / {second.names[two]}"
        for one, two in zip(*divmod(pairs, max(len(second.names), 1)), strict=True)
    ]
    if len(set(map(level_key, levels))) < len(levels):
        raise InputError('Two combinations would have the same name. Rename the levels that hold a "/" first.')
    codes = np.full(len(table), -1)
    codes[known] = found
    return Made(
        column_of_levels(levels, codes),
        f"is {quoted(crossed.first)} crossed with {quoted(crossed.second)}, and is missing where either is",
        tuple(filter(None, (first.note, second.note))),
    )
