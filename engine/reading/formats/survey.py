"""What a library leaves out when it reads a sheet, found by a pass of our own."""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Survey:
    rows: int = 0  # how far the filled cells reach
    columns: int = 0
    hidden_rows: int = 0
    marks: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))  # by column, then row

    def mark(self, row: int, column: int, text: str) -> None:
        """The cell is to show this text, whatever the library read."""
        self.marks[column][row] = text
