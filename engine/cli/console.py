"""Standard output and error, on any platform."""

import io
import json
import sys
import time
from typing import Any


def prepare_streams() -> None:
    """A windowed build has no streams, and a Windows pipe cannot otherwise carry Arabic."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def say(text: str) -> None:
    print(text, file=sys.stderr)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=1, allow_nan=False))


class ConsoleProgress:
    """One line, redrawn, on a terminal; a line every few seconds in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._next = time.monotonic() + (0.5 if self._live else 5)

    def __call__(self, fraction: float, text: str) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + (0.2 if self._live else 5)
            line = f"{fraction:4.0%} {text}"[:78]
            print(f"\r{line:78}\r" if self._live else line, end="" if self._live else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._live:
            print(f"\r{'':78}\r", end="", file=sys.stderr, flush=True)
