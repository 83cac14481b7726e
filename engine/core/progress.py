"""Progress callbacks. A callback raises `Cancelled` to stop the work."""

from collections.abc import Callable

Progress = Callable[[float, str], None]


def silent(fraction: float, text: str) -> None:
    """The callback for callers that neither watch nor cancel."""


def portion(progress: Progress, index: int, total: int, label: str = "") -> Progress:
    """The callback for step `index` of `total` equal steps."""

    def report(fraction: float, text: str) -> None:
        progress((index + fraction) / total, ": ".join(part for part in (label, text) if part))

    return report
