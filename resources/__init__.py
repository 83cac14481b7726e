"""Example data, the icon and the manual, wherever the program is installed."""

from pathlib import Path

FOLDER = Path(__file__).parent
# An installed copy carries docs/ as resources/manual.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent / "docs"
