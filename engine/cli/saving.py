"""The --save option."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.analysis.known_names import open_known
from engine.analysis.merging import merged_into, spelled_out
from engine.cli.request import Request, report_settings
from engine.core.errors import InputError
from engine.core.files import check_writable, refuse_overwriting
from engine.core.words import listed, quoted
from engine.project.labels import Labels
from engine.project.project import Project
from engine.project.row_matching import same_data
from engine.project.storage import SUFFIX
from engine.results.results import Results
from engine.table.cells import fold


def check_save_target(arguments: Namespace, request: Request) -> None:
    path: Path = arguments.save
    refuse_overwriting(path, [arguments.data, None if request.was_project else arguments.file])
    if path.suffix.lower() != SUFFIX:
        raise InputError(f'A project\'s name ends in {SUFFIX}, and "{path.name}" does not. Choose another name.')
    check_writable(path)


def _target(arguments: Namespace, request: Request) -> Project | None:
    """The project that the analyses join, if there is one."""
    path: Path = arguments.save
    if not path.exists() or (arguments.file and path.samefile(arguments.file)):
        return request.opened if request.was_project else None
    target = open_known(path)[0]
    if not same_data(target.table, request.project.table):
        raise InputError(
            f'"{path.name}" holds other data, from {quoted(target.table.source.name)}'
            f"{' with edits' if target.table.source.edited else ''}, which its analyses rest on. Nothing was saved.",
            hint=f'To add an analysis of its own data, analyse "{path.name}" itself; add --data FILE to give all its '
            "analyses the newer rows. Or save under another name.",
        )
    return target


def _labels(target: Labels, opened: Labels, asked: Labels) -> Labels:
    """The target's, with what this command changed, and with what they leave unsaid."""
    for column in (*opened.columns, *asked.columns):
        was, now, there = opened.of(column), asked.of(column), target.of(column)
        changes = {
            name: own for name, own in vars(now).items() if own != getattr(was, name) or not getattr(there, name)
        }
        target = target.changed(column, **{**changes, "levels": {**there.levels, **changes.get("levels", {})}})
    return target


def project_to_save(arguments: Namespace, request: Request, results: Sequence[Results], notes: list[str]) -> Project:
    added = replace(request.project, analyses=tuple(spelled_out(own.analysis, own.cohort) for own in results))
    target, had = _target(arguments, request), []
    if target is not None:
        had = [fold(analysis.title) for analysis in target.analyses]
        labels = _labels(target.labels, request.opened.labels, added.labels)
        added, renames = merged_into(target, added, labels)
        added = replace(added, report=report_settings(target.report, arguments))
        notes += renames
    ran = [fold(own.analysis.title) for own in results]
    titles = (
        quoted(own.title) + ((" (replaced)" if fold(own.title) in had else " (new)") if fold(own.title) in ran else "")
        for own in added.analyses
    )
    notes.append(f'"{arguments.save.name}" now holds {listed(titles, 40)}.')
    return added
