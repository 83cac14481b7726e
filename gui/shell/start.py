"""Starts Qt, for the window or for drawing without one."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import cache

from engine.cli.arguments import window_parser
from engine.cli.commands import report_error
from engine.core.errors import InputError
from engine.report.export import Drawing
from gui.shell.messages import ONE_AT_A_TIME
from gui.shell.system_check import check_display, check_libraries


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


def _show_without_console(text: str) -> None:
    """A windowed build has nowhere to print, and would seem not to have started."""
    if sys.__stderr__ is None:
        from gui.shell.application import show_alone

        show_alone(text)


def _arguments(words: Sequence[str]) -> Namespace:
    try:
        return window_parser().parse_args(words)
    except InputError as error:
        several = len(words) > 1 and all(map(os.path.isfile, words))
        problem = InputError(ONE_AT_A_TIME) if several else error
        _show_without_console(f"{problem} {problem.hint}".rstrip())
        raise problem from None
    except SystemExit:  # after --help or --version
        if isinstance(sys.stdout, io.StringIO):
            _show_without_console(sys.stdout.getvalue())
        raise


def open_window(words: Sequence[str]) -> int:
    try:
        arguments = _arguments(words)
        check_display()
    except InputError as error:
        return report_error(error)
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    from gui.shell.application import run

    return run(arguments.file, arguments.example)
