"""What the program keeps between runs, in the user's own folder."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

MOST_RECENT = 8


def home() -> Path:
    standard = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation))
    return Path(os.environ.get("SURVIVAL_WORKBENCH_HOME") or standard / "survival-workbench")


def _settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    return [Path(name) for name in str(_settings().value("recent", "")).split("\n") if name]


def remember(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    _settings().setValue("recent", "\n".join(map(str, list(paths)[:MOST_RECENT])))


def forget_recent() -> None:
    _settings().remove("recent")


def usual_folder() -> Path:
    """One that exists, or a file dialog would start in the program's own folder."""
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    folders = (*(path.parent for path in recent_files()[:1]), documents)
    return next((folder for folder in folders if os.path.isdir(folder)), Path.home())
