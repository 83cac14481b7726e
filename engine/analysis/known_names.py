"""Refuses a project that names a method, an option or a section that this version lacks.

Reading the file checks every other setting. These names belong to later stages, so they are checked from here.
"""

from pathlib import Path

from engine.analysis.report import PARTS
from engine.core.progress import Progress, silent
from engine.core.words import quoted
from engine.methods.registry import METHODS
from engine.project.plan import Choice
from engine.project.project import Project
from engine.project.settings_json import unknown, unknown_value
from engine.project.storage import open_file
from engine.reading.damage import reading
from engine.reading.reader import ReadOptions
from engine.table.cells import fold


def _check_choice(choice: Choice) -> None:
    if choice.method not in METHODS:
        raise unknown(f"the method {quoted(choice.method)}")
    options = {option.key: option for option in METHODS[choice.method].options}
    for settings in (choice.options, *choice.by_group.values()):
        for key, value in settings.items():
            if key not in options:
                raise unknown(f"the option {quoted(key)} of {quoted(choice.method)}")
            if options[key].choices and value and fold(str(value)) not in map(fold, options[key].choices):
                raise unknown_value(f"{choice.method}:{key}", value)


def open_known(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> tuple[Project, bool]:
    """As `open_file`."""
    project, is_project = open_file(path, options, progress)
    with reading(path.name):
        for choice in (choice for analysis in project.analyses for choice in analysis.plan.choices):
            _check_choice(choice)
        if strange := [name for name in project.report.sections or () if name not in PARTS]:
            raise unknown(f"the report section {quoted(strange[0])}")
    return project, is_project
