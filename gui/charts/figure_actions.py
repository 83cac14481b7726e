"""Copy and Save, for any figure in the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine.core.chart import Chart
from gui.files.exporting import Exports
from gui.widgets.basic import button, row

FORMATS = (
    ("PNG, 300 dpi…", ".png", 300),
    ("PNG, 600 dpi…", ".png", 600),
    ("TIFF, 300 dpi…", ".tif", 300),
    ("TIFF, 600 dpi…", ".tif", 600),
    ("SVG…", ".svg", 300),
    ("PDF…", ".pdf", 300),
)


class FigureActions(QWidget):
    def __init__(self, exports: Exports, chart: Callable[[], Chart | None], look: str = "") -> None:
        super().__init__()
        self._exports, self._chart = exports, chart
        self.save_menu, save = QMenu("Save as", self), QPushButton("Save as   ")
        for text, suffix, dpi in FORMATS:
            self.save_menu.addAction(text, partial(self.save, suffix, dpi))
        save.setMenu(self.save_menu)
        save.setProperty("look", look)
        copy = button("Copy", self.copy, look)
        copy.setAccessibleName("Copy the figure")
        save.setAccessibleName("Save the figure")
        self.setLayout(row(copy, save, spacing=2 if look else 8))

    def copy(self) -> None:
        if chart := self._chart():
            self._exports.copy_figure(chart)

    def save(self, suffix: str, dpi: int) -> None:
        if chart := self._chart():
            self._exports.save_figure(chart, suffix, dpi)
