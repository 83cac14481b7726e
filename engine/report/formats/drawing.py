"""What needs a graphics toolkit. The engine has none, so its caller supplies this."""

from collections.abc import Iterable
from pathlib import Path
from typing import Protocol

from engine.core.chart import Chart
from engine.core.progress import Progress
from engine.report.content import Report


class Drawing(Protocol):
    """Lengths are in points, unless their names say otherwise."""

    def text_width(self, text: str, size: float, bold: bool) -> float: ...

    def font_warnings(self, texts: Iterable[str]) -> list[str]: ...

    def chart_height(self, chart: Chart, width: float) -> float: ...

    def chart_png(self, chart: Chart, width: float, height: float) -> bytes: ...

    def save_figure(self, chart: Chart, path: Path, width_mm: float, height_mm: float, dpi: int) -> list[str]:
        """Returns what the user should be told about the figure."""

    def write_pdf(self, report: Report, path: Path, progress: Progress) -> None: ...
