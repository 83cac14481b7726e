"""The manual, read offline from the same files as docs/."""

import re
from collections.abc import Iterator
from itertools import product

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextBlock, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

import resources
from engine.version import PRODUCT
from gui.widgets.basic import row, within_screen
from gui.widgets.theme import Colours, colours

PAGES = (
    "user-guide.md",
    "spreadsheets.md",
    "outcomes.md",
    "columns.md",
    "choosing-a-method.md",
    "comparing.md",
    "regression.md",
    "review.md",
    "reports.md",
    "methods.md",
    "simulation.md",
    "command-line.md",
    "validation.md",
    "installing.md",
    "benchmark.md",
)
IMAGE_WIDTH = 720


def _source(page: str) -> str:
    return (resources.MANUAL / page).read_text("utf-8")


def slug(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).strip().replace(" ", "-")


def method_topic(method_id: str) -> str:
    """The section of the methods reference that names this id, whole or as FAMILY-suffix."""
    sections = re.split(r"^## ", _source("methods.md"), flags=re.MULTILINE)[1:]
    for wanted in (f"`{method_id}`", f"`FAMILY-{method_id.partition('-')[2]}`"):
        for section in sections:
            heading, ids = section.split("\n\n")[:2]
            if wanted in ids:
                return f"methods.md#{slug(heading)}"
    return "methods.md"


def _rule(table: QTextTable) -> None:
    style = table.format()
    style.setCellPadding(5)
    style.setBorder(0)
    style.setBorderCollapse(True)
    style.setTopMargin(8)
    style.setBottomMargin(12)
    table.setFormat(style)
    for at in product(range(table.rows()), range(table.columns())):
        look = table.cellAt(*at).format().toTableCellFormat()
        look.setBottomBorder(1)
        look.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        look.setBottomBorderBrush(QColor(colours().line))
        table.cellAt(*at).setFormat(look)


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(f"{PRODUCT} manual")
        self.page = ""
        self._loaded: tuple[str, Colours] | None = None
        self.contents, self.browser = QListWidget(), QTextBrowser()
        self.contents.setProperty("look", "navigation")
        self.contents.ensurePolished()  # or the rows are laid out without the theme's padding
        self.contents.addItems([_source(page).partition("\n")[0].lstrip("# ") for page in PAGES])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(
            lambda index: self.show_topic(PAGES[index]) if index >= 0 and PAGES[index] != self.page else None
        )
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(lambda url: self.show_topic(url.toString()) if url.isRelative() else None)
        self.setLayout(row(self.contents, self.browser, margin=10))
        within_screen(self, 1090, 660)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.browser.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def show_topic(self, topic: str) -> None:
        page, _, anchor = topic.partition("#")
        self.page = page or self.page
        self.show()
        self.raise_()
        self.contents.setCurrentRow(PAGES.index(self.page) if self.page in PAGES else -1)
        if self._loaded != (self.page, colours()):
            self._loaded = self.page, colours()
            self._load(_source(self.page))
        headings = (block for block in self._blocks() if anchor and block.blockFormat().headingLevel())
        wanted = next((block for block in headings if slug(block.text()) == anchor), None)
        top = self.browser.document().documentLayout().blockBoundingRect(wanted).top() if wanted else 0
        bar = self.browser.verticalScrollBar()
        bar.setMaximum(max(bar.maximum(), int(self.browser.document().size().height()) - bar.pageStep()))
        bar.setValue(int(top))

    def _load(self, markdown: str) -> None:
        document = self.browser.document()
        document.clear()
        ratio = self.devicePixelRatioF()
        document.setMarkdown(markdown)
        while not (escaped := document.find("\\|")).isNull():  # Qt leaves a table's escapes in code
            escaped.insertText("|")
        for name in re.findall(r"!\[.*?\]\((.*?)\)", markdown):
            image = QImage(str(resources.MANUAL / name)).scaledToWidth(
                round(IMAGE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        document.setDocumentMargin(18)
        for block in self._blocks():
            if (look := block.blockFormat()).headingLevel():
                look.setTopMargin(18)
                look.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(look)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)
        document.markContentsDirty(0, document.characterCount())
