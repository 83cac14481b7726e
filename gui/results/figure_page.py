"""The journal figure: its settings beside a preview of exactly what is saved."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QColorDialog,
    QLineEdit,
    QMenu,
    QPushButton,
    QSpinBox,
    QToolButton,
    QWidget,
)

from engine.core.chart import Chart
from engine.core.errors import InputError
from engine.project.figure import FigureSettings, GroupStyle
from engine.report.figures.survival_figure import styled_groups, survival_figure
from engine.results.results import Results
from gui.document import Document
from gui.drawing.chart import ChartPainter
from gui.drawing.files import SIZE_RANGE_MM, chart_image
from gui.drawing.pen import POINTS_PER_MM
from gui.exporting import Exports
from gui.theme import colours
from gui.widgets import (
    button,
    column,
    empty,
    form,
    label,
    line_edit,
    numbers_text,
    one_number,
    row,
    scrolling,
    set_message,
    stretching,
)

FORMATS = (("PNG, 300 dpi…", ".png", 300), ("PNG, 600 dpi…", ".png", 600), ("SVG…", ".svg", 300), ("PDF…", ".pdf", 300))
SWITCHES = {
    "percent": "Percent, not proportion",
    "bands": "Confidence bands",
    "censor_marks": "Censor marks",
    "risk_table": "Table of those at risk",
}


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.size_mm = (1.0, 1.0)
        self.setMinimumSize(300, 240)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart is None:
            return
        page = QRectF(0, 0, self.size_mm[0] * POINTS_PER_MM, self.size_mm[1] * POINTS_PER_MM)
        frame = page.adjusted(-6, -6, 6, 6)
        scale = min((self.width() - 2) / frame.width(), (self.height() - 2) / frame.height())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(scale, scale)
            painter.translate(-page.center())
            painter.fillRect(frame, Qt.GlobalColor.white)
            painter.setPen(QColor(colours().line))
            painter.drawRect(frame)
            ChartPainter(self.chart, page).paint(painter)


class FigurePage(QWidget):
    def __init__(self, document: Document, results: Results, exports: Exports) -> None:
        super().__init__()
        self._document, self._results, self._exports = document, results, exports
        settings = document.analysis.figure
        self.preview, self.problem, self._groups = Preview(), label(look="warning"), column(spacing=4)
        self.fields: dict[str, QLineEdit] = {}
        for key, placeholder, text in (
            ("title", "None", settings.title),
            ("x_label", results.cohort.time_label, settings.x_label),
            ("y_label", "Survival", settings.y_label),
            ("x_min", "0", numbers_text(settings.x_min or None)),
            ("x_max", "Automatic", numbers_text(settings.x_max)),
            ("x_step", "Automatic", numbers_text(settings.x_step)),
            ("y_min", "0", numbers_text(100 * settings.y_min or None)),
        ):
            self.fields[key] = line_edit(placeholder, self._read)
            self.fields[key].setText(text)
        self.switches = {key: QCheckBox(text) for key, text in SWITCHES.items()}
        for key, box in self.switches.items():
            box.setChecked(getattr(settings, key))
            box.clicked.connect(self._read)
        self.sides = {
            key: QSpinBox(minimum=SIZE_RANGE_MM[0], maximum=SIZE_RANGE_MM[1], suffix=" mm")
            for key in ("width_mm", "height_mm")
        }
        for key, side in self.sides.items():
            side.setValue(round(getattr(settings, key)))
            side.valueChanged.connect(self._read)
        self._lay_out()
        self._list_groups()
        self._apply(settings)

    def _lay_out(self) -> None:
        fields = self.fields
        rows = form(
            ("Title", fields["title"]),
            ("Time label", fields["x_label"]),
            ("Survival label", fields["y_label"]),
            ("Time from", row(fields["x_min"], label("to", wrap=False), fields["x_max"])),
            ("Tick every", fields["x_step"]),
            ("Survival from", row(fields["y_min"], label("%", wrap=False))),
            ("Size", row(self.sides["width_mm"], label("by", wrap=False), self.sides["height_mm"], None)),
        )
        side = scrolling(
            column(
                label("Figure", "heading"),
                rows,
                column(*self.switches.values(), spacing=4),
                4,
                self._groups,
                None,
                margin=14,
            )
        )
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 52)
        self.save_menu, save = QMenu(self), QPushButton("Save as ")
        for text, suffix, dpi in FORMATS:
            self.save_menu.addAction(text, partial(self._save, suffix, dpi))
        save.setMenu(self.save_menu)
        actions = row(
            label("The reports use this figure too.", "muted", wrap=False), None, button("Copy", self.copy), save
        )
        self.setLayout(
            stretching(row(side, stretching(column(actions, self.problem, self.preview, margin=14), 2), spacing=0), 1)
        )

    @property
    def _styles(self) -> list[GroupStyle]:
        return [style for _, style in styled_groups(self._results, self._document.analysis.figure)]

    def _list_groups(self) -> None:
        empty(self._groups)
        styles = self._styles
        self.names: list[QLineEdit] = []
        self._groups.addWidget(label("Groups" if len(styles) > 1 else "Colour", "heading"))
        for at, style in enumerate(styles):
            swatch, colour, up, name = QPixmap(QSize(16, 16)), QToolButton(), QToolButton(), line_edit(style.group)
            swatch.fill(QColor(style.colour))
            colour.setIcon(QIcon(swatch))
            up.setArrowType(Qt.ArrowType.UpArrow)
            for tool, tip, action in ((colour, "Choose a colour", self._recolour), (up, "Move up", self.move_up)):
                tool.setToolTip(tip)
                tool.setAccessibleName(tip)
                tool.clicked.connect(lambda _=False, action=action, at=at: action(at))
            up.setEnabled(at > 0)
            name.setText(style.label)
            name.textEdited.connect(lambda text, at=at: self._restyle(at, label=text))
            self.names.append(name)
            self._groups.addLayout(row(colour, name, up, spacing=4) if len(styles) > 1 else row(colour, None))

    def _set_styles(self, styles: list[GroupStyle]) -> None:
        self._apply(replace(self._document.analysis.figure, groups=tuple(styles)))

    def _restyle(self, at: int, **changes: str) -> None:
        self._set_styles(
            [replace(style, **changes) if index == at else style for index, style in enumerate(self._styles)]
        )

    def _recolour(self, at: int) -> None:
        if (colour := QColorDialog.getColor(QColor(self._styles[at].colour), self)).isValid():
            self._restyle(at, colour=colour.name())
            self._list_groups()

    def move_up(self, at: int) -> None:
        styles = self._styles
        styles.insert(at - 1, styles.pop(at))
        self._set_styles(styles)
        self._list_groups()

    def _read(self) -> None:
        fields = self.fields
        problem, axes = "", []
        for key in ("x_min", "x_max", "x_step", "y_min"):
            try:
                axes.append(one_number(fields[key].text(), "Each axis setting"))
            except InputError as error:  # automatic, and not the part that was typed before the slip
                problem = str(error)
                axes.append(None)
        x_min, x_max, x_step, y_min = axes
        changes: dict[str, object] = {
            "x_min": x_min or 0.0,
            "x_max": x_max or None,
            "x_step": x_step or None,
            "y_min": (y_min or 0) / 100,
        }
        changes |= {key: fields[key].text() for key in ("title", "x_label", "y_label")}
        changes |= {key: box.isChecked() for key, box in self.switches.items()} | {
            key: float(side.value()) for key, side in self.sides.items()
        }
        self._apply(replace(self._document.analysis.figure, **changes), problem)  # type: ignore[arg-type]

    def _apply(self, settings: FigureSettings, problem: str = "") -> None:
        try:
            self.preview.chart = survival_figure(self._results, settings)
        except InputError as error:
            problem = str(error)
        set_message(self.problem, problem)
        self.preview.size_mm = (settings.width_mm, settings.height_mm)
        self.preview.update()
        if settings != self._document.analysis.figure:
            self._document.set_figure(settings)

    def copy(self) -> None:
        if chart := self.preview.chart:
            size = self.preview.size_mm
            self._document.jobs.start(
                "copy", "Copying", lambda progress: chart_image(chart, *size, 300), QApplication.clipboard().setImage
            )

    def _save(self, suffix: str, dpi: int) -> None:
        if self.preview.chart:
            self._exports.figure(self.preview.chart, suffix, *self.preview.size_mm, dpi)
