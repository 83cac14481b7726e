"""Opens the window, or runs a command."""

import gc
import os
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.report.export import Drawing


def _drawing() -> "Drawing":
    from gui.shell.start import headless_drawing

    return headless_drawing()


def main() -> int:
    if getattr(sys, "frozen", False):
        import multiprocessing

        multiprocessing.freeze_support()
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    # The matrices here are tiny. More threads only cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:] == ["--serve-reader"]:  # engine.reading.child.ARGUMENT, spelled out to keep start-up short
        from engine.reading.child import serve

        serve()
        return 0

    from engine.cli.arguments import COMMANDS
    from engine.cli.console import prepare_streams
    from engine.core.program import CHECK_WINDOW

    prepare_streams()
    words = sys.argv[1:]
    if len(words) == 2 and words[0] == CHECK_WINDOW:
        from gui.self_test.tour import check_window

        return check_window(words[1])
    if words and words[0] in COMMANDS:
        from engine.cli.commands import run_command

        status = run_command(words, _drawing)
        gc.freeze()  # or Python would search every module for garbage on its way out
        return status
    from gui.shell.start import open_window

    return open_window(words)


if __name__ == "__main__":
    sys.exit(main())
