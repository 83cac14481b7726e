"""Writes a report in the format that its file name asks for."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Protocol

from engine.core.chart import Chart
from engine.core.errors import InputError
from engine.core.files import atomic_write, check_writable, refuse_overwriting
from engine.core.progress import Progress, silent
from engine.core.words import listed
from engine.report.content import Report

FORMATS = {".xlsx": "Excel workbook", ".pdf": "PDF document", ".docx": "Word document"}
FIGURE_FORMATS = (".png", ".svg", ".pdf")


class Drawing(Protocol):
    """What needs a graphics toolkit. The engine has none, so its caller supplies this."""

    def chart_png(self, chart: Chart, width_mm: float) -> bytes: ...

    def save_figure(self, chart: Chart, path: Path, width_mm: float, height_mm: float, dpi: int) -> None: ...

    def write_pdf(self, report: Report, path: Path, progress: Progress) -> None: ...


GetDrawing = Callable[[], Drawing]


def check_target(path: Path, inputs: Iterable[Path | None], suffixes: Collection[str] = tuple(FORMATS)) -> None:
    refuse_overwriting(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InputError(f'Cannot tell the format of "{path.name}". End its name with {listed(suffixes, last="or")}.')
    check_writable(path)


def export_report(
    report: Report, path: Path, drawing: GetDrawing, inputs: Iterable[Path | None] = (), progress: Progress = silent
) -> None:
    check_target(path, inputs)
    with atomic_write(path) as partial:
        if path.suffix.lower() == ".xlsx":
            from engine.report.formats.excel import write_excel

            write_excel(report, partial, progress)
        elif path.suffix.lower() == ".docx":
            from engine.report.formats.word import write_word

            write_word(report, partial, drawing().chart_png, progress)
        else:
            drawing().write_pdf(report, partial, progress)
