"""How this program starts another copy of itself, from a checkout, a package or a bundle."""

import sys
from pathlib import Path

WINDOWED_NAME, CONSOLE_NAME = "SurvivalWorkbench", "survival-workbench"
CHECK_WINDOW = "--check-window"  # for the self-test alone; no part of the command line that is promised to last


def own_command(*, windowed: bool) -> list[str]:
    """A bundle has one program with a console and one without."""
    if not getattr(sys, "frozen", False):
        return [sys.executable, str(Path(__file__).parents[2] / "main.py")]
    program = Path(sys.executable)
    return [str(program.with_stem(WINDOWED_NAME if windowed else CONSOLE_NAME))]
