"""Runs the self-test from the Help menu, and saves its record for a lab to file."""

import datetime
import subprocess
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from engine.core.files import atomic_write
from engine.core.program import own_command
from engine.core.progress import Progress
from gui.files import preferences
from gui.files.exporting import Exports
from gui.project.jobs import Jobs
from gui.widgets import dialogs

ABOUT_THIS_MANY_CHECKS = 90
SAVE = "Save the record…"


@dataclass(frozen=True)
class Record:
    passed: bool
    text: str


def _run(progress: Progress) -> Record:
    """In another process, so that the open project is never touched."""
    lines: list[str] = []
    with subprocess.Popen(
        [*own_command(windowed=False), "self-test"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            for line in process.stdout or ():
                lines.append(line)
                progress(min(len(lines) / ABOUT_THIS_MANY_CHECKS, 1), "a second window will open and close")
        except BaseException:
            process.kill()
            raise
    return Record(process.returncode == 0, "".join(lines))


def run_self_test(window: QWidget, jobs: Jobs, exports: Exports) -> None:
    def show(record: Record) -> None:
        def write(path: Path, progress: Progress) -> None:
            with atomic_write(path) as partial:
                partial.write_text(record.text, "utf-8")

        verdict, icon = (
            ("This copy passed every check.", QMessageBox.Icon.Information)
            if record.passed
            else ("This copy FAILED its self-test. Do not rely on it: install it again.", QMessageBox.Icon.Critical)
        )
        if dialogs.ask(window, verdict, (SAVE, "Close"), record.text, icon) == SAVE:
            name = f"self-test {datetime.date.today()}.txt"
            exports.write("", "Save the record", preferences.usual_folder() / name, "Text file", write)

    jobs.start("self-test", "Self-test", _run, show)
