"""Writes a report in the format that its file name asks for."""

from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path

from engine.core.errors import InputError
from engine.core.files import atomic_write, check_writable, refuse_overwriting
from engine.core.progress import Progress, silent
from engine.core.words import listed
from engine.report.content import Figure, Grid, Media, Report
from engine.report.formats.drawing import Drawing

FORMATS = {".xlsx": "Excel workbook", ".pdf": "PDF document", ".docx": "Word document"}
FIGURE_FORMATS = (".png", ".tif", ".tiff", ".svg", ".pdf")


GetDrawing = Callable[[], Drawing]


def check_target(path: Path, inputs: Iterable[Path | None], suffixes: Collection[str] = tuple(FORMATS)) -> None:
    refuse_overwriting(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InputError(f'Cannot tell the format of "{path.name}". End its name with {listed(suffixes, last="or")}.')
    check_writable(path)


def _drawn_texts(report: Report, figures_only: bool) -> Iterator[str]:
    if not figures_only:
        yield from (report.title, report.subtitle)
    for section in report.sections_for(Media.PRINT):
        for block in section.blocks:
            if isinstance(block, Figure):
                yield from block.chart.texts()
            elif isinstance(block, Grid) and not figures_only:
                yield from (*block.header, *(cell for row in block.rows for cell in row if isinstance(cell, str)))


def export_report(
    report: Report, path: Path, drawing: GetDrawing, inputs: Iterable[Path | None] = (), progress: Progress = silent
) -> list[str]:
    """Returns what the user should be told about the file."""
    check_target(path, inputs)
    suffix = path.suffix.lower()
    with atomic_write(path) as partial:
        if suffix == ".xlsx":
            from engine.report.formats.excel import write_excel

            write_excel(report, partial, progress)
            return []
        if suffix == ".docx":
            from engine.report.formats.word import write_word

            write_word(report, partial, drawing(), progress)
        else:
            drawing().write_pdf(report, partial, progress)
    return drawing().font_warnings(_drawn_texts(report, figures_only=suffix == ".docx"))
