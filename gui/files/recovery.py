"""Unsaved work, kept on disk in case the program is killed.

Each running window owns a private folder, and holds a lock beside it. A folder whose
lock is free belongs to a window that never closed.
"""

import json
import shutil
import tempfile
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from engine.core.files import WriteError, atomic_write
from engine.core.progress import Progress
from engine.project.storage import save_project
from gui.files import preferences
from gui.project.document import Document, Origin

DELAY_MS, RETRY_MS = 1000, 15_000
WORK, ORIGIN = "work.swb", "origin.json"


@dataclass(frozen=True)
class Shelter:
    folder: Path
    lock: QLockFile

    @classmethod
    def claim(cls, folder: Path) -> "Shelter | None":
        lock = QLockFile(f"{folder}.lock")
        lock.setStaleLockTime(0)  # stale only once its process is gone, however old
        return cls(folder, lock) if lock.tryLock(0) else None

    @property
    def work(self) -> Path:
        """The newest copy. One that could not replace a file held by a virus scanner has another name."""
        return max(self.copies(), key=lambda copy: copy.stat().st_mtime_ns)

    def copies(self) -> list[Path]:
        """Without one that a kill has cut short."""
        return [copy for copy in self.folder.glob("*.swb") if zipfile.is_zipfile(copy)]

    def described(self) -> tuple[str, Origin]:
        with suppress(OSError, ValueError, KeyError, TypeError):
            saved = json.loads((self.folder / ORIGIN).read_text("utf-8"))
            project_file, spreadsheet = (
                Path(saved[key]) if saved[key] else None for key in ("project_file", "spreadsheet")
            )
            return saved["name"], Origin(project_file, spreadsheet, updates=tuple(map(Path, saved.get("updates", ()))))
        return "your data", Origin()

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.lock.unlock()


def _root() -> Path:
    return preferences.home() / "recovery"


def abandoned() -> Shelter | None:
    """The newest work left behind, now locked by this process."""
    with suppress(OSError):
        for folder in sorted(filter(Path.is_dir, _root().iterdir()), key=lambda folder: -folder.stat().st_mtime):
            if shelter := Shelter.claim(folder):
                if shelter.copies():
                    return shelter
                shelter.remove()
    return None


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._shelter: Shelter | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._save)
        document.changed.connect(self._on_change)

    def adopt(self, shelter: Shelter) -> None:
        """Recovered work stays on disk until it is saved or given up."""
        self.discard()
        self._shelter = shelter

    def discard(self) -> None:
        self._timer.stop()
        self._document.jobs.drop("autosave", wait=True)
        if self._shelter:
            self._shelter.remove()
            self._shelter = None

    def _on_change(self) -> None:
        if not self._document.dirty:
            self.discard()
        elif not self._timer.isActive():  # not restarted, so that steady typing cannot put it off
            self._timer.start(DELAY_MS)

    def _save(self) -> None:
        document = self._document
        if document.jobs.running("autosave"):
            self._timer.start(DELAY_MS)
            return
        try:
            if self._shelter is None:
                _root().mkdir(mode=0o700, parents=True, exist_ok=True)
                self._shelter = Shelter.claim(Path(tempfile.mkdtemp(dir=_root())))
            if self._shelter is None:
                raise OSError("its folder cannot be locked")
        except OSError as error:
            self._on_failure(error)
            return
        project, folder, origin = document.project, self._shelter.folder, document.origin
        description = {
            "name": document.name,
            "project_file": str(origin.project_file or ""),
            "spreadsheet": str(origin.spreadsheet or ""),
            "updates": list(map(str, origin.updates)),
        }

        def work(progress: Progress) -> None:
            try:
                save_project(project, folder / WORK, progress, private=True)
                newest = WORK
            except WriteError as error:
                if error.kept is None:
                    raise
                newest = error.kept.name
            for older in folder.glob("*.swb"):
                if older.name != newest:
                    with suppress(OSError):
                        older.unlink()
            with atomic_write(folder / ORIGIN, private=True) as partial:
                partial.write_text(json.dumps(description), "utf-8")

        document.jobs.start("autosave", "", work, lambda _: None, self._on_failure)

    def _on_failure(self, error: Exception) -> None:
        self._timer.start(RETRY_MS)
        self.failed.emit(f"No recovery copy could be kept, so save your project often. {error}")
