"""A report as a list of pages, each built when first shown."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from engine.report.content import Block, Figure, Media, Report, Text
from gui.plot import ChartView
from gui.results.table_view import TableView
from gui.widgets import Item, add, button, column, empty, label, panel, row, scrolling, stretching

Pages = dict[str, Callable[[], QWidget]]


class ReportView(QWidget):
    row_chosen = Signal(int)

    def __init__(self, *under_the_list: Item) -> None:
        super().__init__()
        self._pages: Pages = {}
        self._wanted = ""  # the user's page, kept across runs
        self.page: QWidget | None = None
        self.navigation, self._holder = QListWidget(), column()
        self.navigation.setProperty("look", "navigation")
        self.navigation.setAccessibleName("Pages")
        self.navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.navigation.currentTextChanged.connect(self._show)
        side = panel(stretching(column(self.navigation, *under_the_list), 0))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("Proportional hazards") + 24)
        self.setLayout(stretching(row(side, panel(self._holder, "card"), spacing=10), 1))

    def section_pages(self, report: Report) -> Pages:
        return {
            section.title: partial(self.blocks_page, section.blocks) for section in report.sections_for(Media.SCREEN)
        }

    def set_pages(self, pages: Pages, current: str = "") -> None:
        wanted, self._pages = current or self._wanted, pages
        self.navigation.clear()
        self.navigation.addItems(list(pages))
        self.show_page(wanted if wanted in pages else next(iter(pages), ""))

    def show_page(self, title: str) -> None:
        self.navigation.setCurrentRow(list(self._pages).index(title) if title else -1)

    def _show(self, title: str) -> None:
        empty(self._holder)
        self.page = self._pages[title]() if title in self._pages else None
        if self.page:
            self._wanted = title
            self._holder.addWidget(self.page)

    def blocks_layout(self, blocks: Sequence[Block], *lead: Item) -> QVBoxLayout:
        layout = column(*lead, margin=16)
        for block in blocks:
            for item in self._items(block):
                add(layout, item)
        layout.addStretch(1)
        return layout

    def blocks_page(self, blocks: Sequence[Block], *lead: Item) -> QWidget:
        return scrolling(self.blocks_layout(blocks, *lead))

    def _items(self, block: Block) -> list[Item]:
        if isinstance(block, Text):
            return [label(block.text, "warning" if block.warning else "heading" * block.strong)]
        if isinstance(block, Figure):
            view = ChartView()
            view.show_chart(block.chart)
            view.setFixedHeight(int(110 + 560 * block.chart.aspect))
            view.row_chosen.connect(self.row_chosen)
            return [label(block.chart.title, "heading"), view, 6]
        table = TableView(block)
        table.row_chosen.connect(self.row_chosen)
        note = " ".join(filter(None, (block.note, "Click a row to go to its cell." * (block.fields[0].kind == "row"))))
        return [
            stretching(row(label(block.title, "heading"), button("Copy", table.copy, "link")), 0),
            table,
            *([label(note, "muted")] if note else []),
            10,
        ]
