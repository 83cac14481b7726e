"""A report as a list of pages, each built when first shown."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QLabel, QScrollArea, QScrollBar, QVBoxLayout, QWidget

from engine.report.content import Block, Figure, Media, Report, Text
from gui.charts.plot import ChartView
from gui.files.exporting import Exports
from gui.results.page_list import PageList
from gui.results.table_view import TableView
from gui.widgets.basic import Item, add, button, column, empty, label, panel, row, scrolling, stretching
from gui.widgets.theme import colours

Pages = dict[str, Callable[[], QWidget]]

USUAL_CHART_WIDTH = 560  # pixels: with a chart's aspect, it sets the height
LIST_MARGINS = 44  # its padding, the mark of focus, and a scroll bar


class LivePage(QWidget):
    """A page that follows the document by itself. New results leave it in place, with whatever is being typed."""


class _HeldPosition(QObject):
    """Returns a new page to where the old one was scrolled. A page grows in stages, so this lasts until it moves."""

    def __init__(self, bar: QScrollBar, position: int) -> None:
        super().__init__(bar)
        self._bar, self.position, self.held = bar, position, True
        bar.rangeChanged.connect(self._restore)
        bar.valueChanged.connect(self._on_moved)

    def _restore(self) -> None:
        if self.held:
            self._bar.setValue(self.position)

    def _on_moved(self, value: int) -> None:
        self.held = self.held and value == min(self.position, self._bar.maximum())


def _scroll_bars(page: QWidget | None) -> list[QScrollBar]:
    areas = [page, *page.findChildren(QScrollArea)] if page else []
    return [area.verticalScrollBar() for area in areas if isinstance(area, QScrollArea)]


def _position(bar: QScrollBar) -> int:
    """A page that was never laid out, being hidden or replaced at once, passes on the position that it was given."""
    kept = bar.findChild(_HeldPosition)
    return kept.position if kept and kept.held else bar.value()


def marked(text: str) -> QLabel:
    """A warning, set off by a line down its side."""
    widget = label(text)
    widget.setStyleSheet(f"QLabel {{ border-left: 3px solid {colours().warning_line}; padding-left: 4px; }}")
    return widget


class ReportView(QWidget):
    row_chosen = Signal(int)

    def __init__(self, exports: Exports, *under_the_list: Item) -> None:
        super().__init__()
        self.exports = exports
        self._pages: Pages = {}
        self._wanted = ""  # the user's page, kept across runs
        self.page: QWidget | None = None
        self.navigation, self._holder = PageList(), column()
        self.navigation.currentTextChanged.connect(self._show)
        side = panel(stretching(column(self.navigation, *under_the_list), 0))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("Methods paragraph") + LIST_MARGINS)
        self.setLayout(stretching(row(side, panel(self._holder, "card"), spacing=10), 1))

    def section_pages(self, report: Report) -> Pages:
        return {
            section.title: partial(self.blocks_page, section.blocks) for section in report.sections_for(Media.SCREEN)
        }

    def set_pages(self, pages: Pages, current: str = "", headings: Mapping[str, str] | None = None) -> None:
        """The page on view is built afresh, and stays scrolled as it was."""
        on_view, wanted, titles = self._wanted if self.page else "", current or self._wanted, list(self._pages)
        self._pages, title = pages, wanted if wanted in pages else next(iter(pages), "")
        with QSignalBlocker(self.navigation):
            if titles != list(pages):
                self.navigation.list_pages(list(pages), headings or {})
            self.show_page(title)
        if title == on_view and isinstance(self.page, LivePage):
            return
        positions = list(map(_position, _scroll_bars(self.page))) if title == on_view else []
        self._show(title)
        for bar, position in zip(_scroll_bars(self.page), positions, strict=False):
            _HeldPosition(bar, position)

    def show_page(self, title: str) -> None:
        self.navigation.setCurrentRow(list(self._pages).index(title) if title else -1)

    def _show(self, title: str) -> None:
        if self.page and self.page.isAncestorOf(self.window().focusWidget()):
            self.navigation.setFocus()  # or Qt would pass it to some button, for the next key to press
        self.page = None  # even if making the next one fails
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
            return [marked(block.text) if block.warning else label(block.text, "heading" if block.strong else "")]
        if isinstance(block, Figure):
            chart, view = block.chart, ChartView(self.exports, captioned=False)
            view.show_chart(chart, height=round(50 + USUAL_CHART_WIDTH * chart.aspect))
            view.row_chosen.connect(self.row_chosen)
            return [label(chart.name, "heading"), view, *([label(chart.caption, "muted")] if chart.caption else []), 10]
        table = TableView(block)
        table.row_chosen.connect(self.row_chosen)
        hint = "Click a row to go to its cell." if block.fields[0].kind == "row" else ""
        note = " ".join(filter(None, (block.note, hint)))
        heading = stretching(row(label(block.title, "heading"), button("Copy", table.copy, "link")), 0)
        return [heading, table, *([label(note, "muted")] if note else []), 10]
