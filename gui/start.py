"""Starts Qt, for the window or for drawing without one."""

import os
import sys
from collections.abc import Sequence
from functools import cache

from engine.cli.arguments import window_parser
from engine.cli.commands import report_error
from engine.core.errors import InputError
from engine.report.export import Drawing
from gui.system_check import check_display, check_libraries


@cache
def _headless_application() -> object:
    check_libraries()
    from PySide6.QtGui import QGuiApplication

    # Windows and macOS need no display, and find their fonts only through their own platform.
    platform = ["-platform", "offscreen"] if sys.platform == "linux" else []
    return QGuiApplication.instance() or QGuiApplication(["survival-workbench", *platform])


def headless_drawing() -> Drawing:
    _headless_application()
    from gui.drawing.files import QtDrawing

    return QtDrawing()


def open_window(words: Sequence[str]) -> int:
    try:
        arguments = window_parser().parse_args(words)
        check_display()
    except InputError as error:
        return report_error(error)
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    from gui.application import run

    return run(arguments.file, arguments.example)
