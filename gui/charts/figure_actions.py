"""Copy and Save, for any figure in the window."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from engine.core.chart import Chart
from gui.drawing.files import chart_image, figure_size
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
    def __init__(self, chart: Callable[[], Chart | None], look: str = "") -> None:
        super().__init__()
        self._chart = chart
        self.save_menu, save = QMenu("Save as", self), QPushButton("Save as   ")
        for text, suffix, dpi in FORMATS:
            self.save_menu.addAction(text, partial(self.save, suffix, dpi))
        save.setMenu(self.save_menu)
        save.setProperty("look", look)
        copy = button("Copy", self.copy, look)
        copy.setAccessibleName("Copy the figure")
        save.setAccessibleName("Save the figure")
        self.setLayout(row(copy, save, spacing=2 if look else 8))

    def _main_window(self) -> Any:
        """Its `exports` know which files must never be overwritten. Found, not passed, so that no view can lack it."""
        widget = self.window()
        while parent := widget.parentWidget():
            widget = parent.window()
        return widget

    def copy(self) -> None:
        if chart := self._chart():
            size = figure_size(chart)
            self._main_window().jobs.start(
                "copy", "Copying", lambda progress: chart_image(chart, *size, 300), QApplication.clipboard().setImage
            )

    def save(self, suffix: str, dpi: int) -> None:
        if chart := self._chart():
            self._main_window().exports.figure(chart, suffix, *figure_size(chart), dpi)
