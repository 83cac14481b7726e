"""What goes into a bundle, where PyInstaller cannot tell by itself."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Imported by name, by an attribute of a lazy package, or from compiled code.
UNSEEN_MODULES = [
    "gui.project.run_outcome",
    "engine.simulation.report",
    "scipy.special",
    "pyreadstat._readstat_parser",
    "pyreadstat._readstat_writer",
    "pyreadstat.worker",
    "narwhals.stable.v2",
]

_QT = "Concurrent DBus Designer Help Network PrintSupport Qml Quick QuickWidgets Sql UiTools Xml"
_SCIPY = "cluster fft integrate interpolate io ndimage optimize signal sparse spatial stats"
UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in _QT.split()),
    *(f"scipy.{name}" for name in _SCIPY.split()),
    *("pyqtgraph.opengl", "pyqtgraph.examples", "tkinter", "ssl", "_ssl", "readline", "sqlite3", "curses"),
    *("lxml.html", "lxml.isoschematron", "lxml.objectify"),
    # Where one of these is installed, a library would bring it along as an optional extra.
    *("pytest", "hypothesis", "mypy", "pygments", "rich", "setuptools", "matplotlib", "pandas", "polars", "PIL"),
]

_UNUSED_FILES = re.compile(
    r"Qt/translations|PySide6/translations|opengl32sw|Qt6?(Network|Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs)"
    r"|plugins/(tls|networkinformation|generic|egldeviceintegrations|imageformats/(?!(lib)?qtiff)|iconengines)"
    r"|platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d)|platformthemes/libqgtk3"
    r"|lxml/isoschematron"
    # The C++ runtime must be the machine's own, or its graphics drivers do not load.
    r"|libstdc\+\+\.so|libgcc_s\.so|libgbm\.so"
    r"|lib(gtk|gdk|atk|atspi|pango|cairo|epoxy|harfbuzz|pixman|thai|datrie|fribidi|graphite)"
    # Parts of Windows 10. A copy found on the builder's PATH would hide the one that Qt was built for.
    r"|(?i:^(icu\w*|ucrtbase|api-ms-win-[\w-]+)\.dll$)"
)


def is_used(destination: str) -> bool:
    return not _UNUSED_FILES.search(destination.replace("\\", "/"))


def data_files() -> list[tuple[str, str]]:
    """Each file, and the folder that it goes to."""
    resources = (path for path in (ROOT / "resources").rglob("*") if path.suffix not in (".py", ".pyc"))
    return [
        *((str(path), path.parent.relative_to(ROOT).as_posix()) for path in sorted(resources) if path.is_file()),
        (str(ROOT / "docs"), "resources/manual"),
    ]
