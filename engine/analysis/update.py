"""A project with its rows taken from a newer file, and an account of what that changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine.cohort.build import cohort_for
from engine.columns.live import faults, full_table
from engine.columns.preview import level_counts
from engine.columns.values import FEWEST_MEASURED
from engine.core.errors import InputError
from engine.core.progress import Progress, portion, silent
from engine.core.words import counted, listed, quoted, row_list
from engine.project.analysis import Analysis
from engine.project.editing import column_names, columns_behind, settings_renamed, unused_name
from engine.project.new_columns import in_place
from engine.project.new_data import read_newer, under_project_names, with_placeholders
from engine.project.project import Project
from engine.project.row_matching import Matching, match_rows
from engine.reading.reader import ReadOptions
from engine.table.categories import level_key
from engine.table.cells import fold
from engine.table.column import cell_text
from engine.table.headers import looks_like_value
from engine.table.table import SWITCHED_OFF, Table


@dataclass(frozen=True)
class Counts:
    patients: int
    events: int
    unusable: int
    control: str
    columns: tuple[str, ...]  # with those that are evident
    identifier: str


@dataclass(frozen=True)
class Effect:
    """On one analysis. The counts are None where it cannot run."""

    title: str
    before: Counts | None
    after: Counts | None
    obstacle: str = ""

    @property
    def text(self) -> str:
        if self.after is None:
            return f"{quoted(self.title)} cannot run on the new data. {self.obstacle}"
        was = f" (before: {self.before.patients:,} and {self.before.events:,})" if self.before else ""
        patients, events = counted(self.after.patients, "patient"), counted(self.after.events, "event")
        return f"{quoted(self.title)} has {patients} and {events}{was}."


@dataclass(frozen=True)
class Change:
    text: str
    needs_a_look: bool = False


@dataclass(frozen=True, eq=False)
class Update:
    project: Project
    effects: tuple[Effect, ...]
    changes: tuple[Change, ...]  # those that need a look come first


def _counts(project: Project, analysis: Analysis) -> tuple[Counts | None, str]:
    try:
        cohort = cohort_for(project, analysis)
    except InputError as error:
        return None, str(error)
    return Counts(
        patients=cohort.everyone.patient_count,
        events=cohort.everyone.events,
        unusable=len(cohort.excluded),
        control=cohort.group_names[cohort.control],
        columns=(*analysis.columns, *cohort.roles.columns),
        identifier=cohort.roles.id,
    ), ""


def _filled_rows(table: Table) -> np.ndarray:
    return replace(table, off={}).active


def _carry_switches(old: Table, new: Table, matching: Matching) -> tuple[Table, list[Change]]:
    """Rows that the user switched off stay off, wherever they have moved to."""
    places = np.flatnonzero(np.isin(old.rows, [row for row, reason in old.off.items() if reason == SWITCHED_OFF]))
    partners, changes = matching.partners[places], []
    if (found := partners[partners >= 0]).size:
        changes.append(Change(f"Still switched off: {row_list(np.sort(new.rows[found]))} of the new file."))
    if (lost := places[partners < 0]).size:
        text = (
            f"Switching off {row_list(old.rows[lost])} no longer applies: the new file has no row that is the same. "
            "If those patients are still in it, switch them off again."
        )
        changes.append(Change(text, needs_a_look=True))
    was_on = matching.partners[old.active & (matching.partners >= 0)]
    if (now_off := was_on[np.isin(new.rows[was_on], list(new.off))]).size:
        rows = row_list(new.rows[now_off])
        text = f"In use before, but taken for no patient and switched off: {rows} of the new file."
        changes.append(Change(text, needs_a_look=True))
    return new.switched(found.tolist(), on=False), changes


def _row_changes(old: Table, new: Table, matching: Matching, identifier: str) -> Iterator[Change]:
    before, after = _filled_rows(old), _filled_rows(new)
    gone = before & (matching.partners < 0)
    added = int(after.sum() - (before & ~gone).sum())
    yield Change(
        f"{quoted(new.source.name)} has {counted(int(after.sum()), 'row')}, where there were {int(before.sum()):,}: "
        f"{added:,} {'new' if identifier or not gone.any() else 'new or changed'}."
    )
    earlier = row_list(old.rows[gone])
    if gone.any() and identifier:
        yield Change(f"The new file has no match in {quoted(identifier)} for the earlier {earlier}.", needs_a_look=True)
    elif gone.any():
        yield Change(f"Changed or gone: the earlier {earlier}. With no patient identifier, there is no telling which.")
    for name, rows in matching.differing.items():
        first, partner = int(rows[0]), int(matching.partners[rows[0]])
        was, now = (cell_text(cell) for cell in (old.column(name)[first], new.column(name)[partner]))
        yield Change(
            f"{quoted(name)} has changed in {row_list(np.sort(new.rows[matching.partners[rows]]))}: in row "
            f"{new.rows[partner]}, from {quoted(was) if was else 'empty'} to {quoted(now) if now else 'empty'}."
        )
    if old.source.edited and (gone.any() or matching.differing):
        yield Change(
            "Edits made here to cells and rows no longer apply: the data are now as the new file has them. "
            "Make any that you still need in the spreadsheet itself.",
            needs_a_look=True,
        )
    elif old.source.edited and added:
        yield Change("The data were edited here. Any row that was deleted here, and is in the new file, is back.")


def _column_changes(old: Project, names: tuple[str, ...], used: set[str]) -> Iterator[Change]:
    missing = [name for name in old.table.names if name not in names]
    if needed := [quoted(name) for name in missing if fold(name) in used]:
        text = f"Missing from the new file, and in use: {listed(needed)}. Restore the header, or choose another column."
        yield Change(text, needs_a_look=True)
    if spare := [quoted(name) for name in missing if fold(name) not in used]:
        yield Change(f"Missing from the new file, and not in use: {listed(spare)}.")
    if added := [quoted(name) for name in names if name not in old.table.names]:
        yield Change(f"Columns that were not there before: {listed(added)}.")


def _level_changes(old: Table, new: Table, name: str, used: bool) -> Iterator[Change]:
    before, after = (level_counts(table.column(name), table) for table in (old, new))
    if not before or not after or len(before) == old.active.sum():
        return
    if len(before) >= FEWEST_MEASURED and (not used or sum(map(looks_like_value, before)) > len(before) / 2):
        return
    for words, these, those in (("now also holds", after, before), ("no longer holds", before, after)):
        known = set(map(level_key, those))
        if only := [
            f"{quoted(own)} ({counted(rows, 'row')})" for own, rows in these.items() if level_key(own) not in known
        ]:
            yield Change(f"{quoted(name)} {words} {listed(only)}.", needs_a_look=used)


def _effect_changes(effect: Effect) -> Iterator[Change]:
    before, after, title = effect.before, effect.after, quoted(effect.title)
    if before and after and after.control != before.control:
        text = f"In {title}, the control is now {quoted(after.control)} and not {quoted(before.control)}. Check it."
        yield Change(text, needs_a_look=True)
    if before and after and after.unusable > before.unusable:
        text = f"{title} leaves out {counted(after.unusable, 'row')} as unusable (before: {before.unusable:,})."
        yield Change(text, needs_a_look=True)
    if before and after and after.events < before.events:
        yield Change(f"{title} has fewer events than before. Check that this is the newer file.", needs_a_look=True)


def _clear_of(project: Project, table: Table) -> tuple[Project, list[Change]]:
    """A new column makes way for a column of its name that the file has gained."""
    taken = (*column_names(project), *table.names)
    names = {
        recipe.name: unused_name(recipe.name, taken)
        for recipe in project.columns
        if not in_place(recipe) and fold(recipe.name) in map(fold, table.names)
    }
    text = "The file now has a column {}, so the one made here is renamed {}. The analyses still use the one made here."
    changes = [Change(text.format(quoted(old), quoted(new)), needs_a_look=True) for old, new in names.items()]
    return settings_renamed(project, names), changes


def plan_update(project: Project, table: Table, progress: Progress = silent) -> Update:
    table, headers = under_project_names(project, table)
    old, changes = _clear_of(project, table)
    before = [_counts(old, analysis)[0] for analysis in old.analyses]
    shared = [name for name in old.table.names if name in table.names]
    identifier = next((counts.identifier for counts in before if counts and counts.identifier in shared), "")
    matching = match_rows(old.table, table, shared, identifier, portion(progress, 0, 2))
    changes += _row_changes(old.table, table, matching, identifier)
    table, switches = _carry_switches(old.table, table, matching)
    missing = [name for name in old.table.names if name not in shared]
    new = replace(old, table=with_placeholders(table, missing), headers=headers)

    effects = []
    for at, analysis in enumerate(new.analyses):
        progress((1 + at / len(before)) / 2, "Counting the patients")
        effects.append(Effect(analysis.title, before[at], *_counts(new, analysis)))
    named = [name for own, counts in zip(old.analyses, before, strict=True) for name in (counts or own).columns]
    used = columns_behind(old, named)
    changes += (*switches, *_column_changes(old, table.names, used))
    broken, old_full, new_full = faults(new), full_table(old), full_table(new)
    for name in (name for name in old_full.names if name in new_full.names and name not in broken):
        changes += _level_changes(old_full, new_full, name, fold(name) in used)
    changes += (Change(str(fault), True) for name, fault in broken.items() if name not in faults(old))
    changes += (change for effect in effects for change in _effect_changes(effect))
    return Update(new, tuple(effects), tuple(sorted(dict.fromkeys(changes), key=lambda own: not own.needs_a_look)))


def read_update(
    project: Project, path: Path, options: ReadOptions | None = None, progress: Progress = silent
) -> Update:
    table = read_newer(project, path, options or ReadOptions(), portion(progress, 0, 2))
    return plan_update(project, table, portion(progress, 1, 2))
