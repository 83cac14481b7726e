"""Survival Workbench's statistics and file formats.

The public Python interface is what this module exports. Everything below it is internal.
"""

from typing import Any

from engine.core.errors import InputError
from engine.version import VERSION as __version__

__all__ = ["InputError", "__version__", "analyze"]


def analyze(*arguments: str) -> dict[str, Any]:
    """Takes the analyze command's arguments, and returns what it prints with --json.

    >>> analyze("--example", "leukaemia", "--method", "km")["data"]["n"]
    42

    Raises InputError where the command would exit with status 2. It writes no files.
    """
    from engine.cli.arguments import command_parser
    from engine.cli.running import analysed, run_json
    from engine.core.progress import silent

    parsed = command_parser().parse_args(["analyze", *map(str, arguments)])
    if parsed.out or parsed.figure or parsed.save or parsed.r_script:
        raise InputError("analyze() writes no files. Use the command line for --out, --figure, --r-script and --save.")
    return run_json(analysed(parsed, silent))
