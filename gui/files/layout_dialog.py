"""Asks for the sheet, the header row and the encoding, over a preview."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QSpinBox, QTableWidget, QTableWidgetItem, QWidget

from engine.reading.formats.encoding import CODE_PAGES
from engine.reading.formats.sheet import Sheet
from engine.reading.reader import FilePreview, ReadOptions
from engine.table.column import cell_text, column_letter
from gui.widgets.basic import column, combo, fill, form, label, row, select
from gui.widgets.dialogs import ok_or_cancel
from gui.widgets.theme import colours

Load = Callable[[str, Callable[[Any], object]], None]  # reads the previews in an encoding, and hands them on
AUTOMATIC = -1


class LayoutDialog(QDialog):
    def __init__(self, parent: QWidget, options: ReadOptions, question: str, load: Load) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sheet and header row")
        self._sheets: dict[str, Sheet] = {}
        self._first_sheet = options.sheet
        self.sheet = combo((), self._on_sheet)
        self.sheet.setMinimumContentsLength(20)
        code_pages = [(f"{script} ({page})", page) for page, script in CODE_PAGES.items()]
        encodings = (("Automatic", ""), ("UTF-8", "utf-8"), ("UTF-16", "utf-16"), *code_pages)
        self.encoding = combo(encodings, lambda encoding: load(encoding, self._on_loaded))
        self.encoding.setMinimumContentsLength(20)
        select(self.encoding, options.encoding)
        self.header = QSpinBox(minimum=AUTOMATIC, maximum=100_000)
        self.header.setSpecialValueText("Automatic")
        self.header.setValue(AUTOMATIC if options.header_row is None else options.header_row)
        self.header.valueChanged.connect(self._show)
        self.preview = QTableWidget()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.horizontalHeader().setMinimumSectionSize(70)
        self.preview.horizontalHeader().setMaximumSectionSize(220)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.preview.cellClicked.connect(self._on_clicked)
        self._form = form(("Sheet", self.sheet), ("Encoding", self.encoding), ("Header row", self.header))
        self._hint = label(
            "Click the row that holds the column names, or set the header row to 0 if there is none.", "muted"
        )
        heading = label(question or "How should this file be read?", "heading")
        self.setLayout(column(heading, row(self._form, None), self._hint, self.preview, ok_or_cancel(self), margin=16))
        self.resize(820, 560)
        load(options.encoding, self._on_loaded)

    @property
    def options(self) -> ReadOptions:
        header = self.header.value()
        sheet = self.sheet.currentData() or self._first_sheet
        return ReadOptions(sheet, None if header == AUTOMATIC else header, self.encoding.currentData())

    def _on_loaded(self, preview: FilePreview) -> None:
        self._sheets = sheets = preview.sheets
        named_columns = any(sheet.variables for sheet in sheets.values())
        if named_columns:
            self.header.setValue(AUTOMATIC)
        self._form.setRowVisible(self.header, not named_columns)
        self._hint.setVisible(not named_columns)
        fill(self.sheet, ((name, name) for name in sheets), self.options.sheet)
        self._form.setRowVisible(self.sheet, "" not in sheets)
        self._form.setRowVisible(self.encoding, preview.takes_an_encoding)
        self._show()

    def _on_clicked(self, at: int) -> None:
        if self._form.isRowVisible(self.header):
            self.header.setValue(at + 1)

    def _on_sheet(self, name: str) -> None:
        self.header.setValue(AUTOMATIC)
        self._show()

    def _show(self) -> None:
        sheet = self._sheets.get(self.sheet.currentData(), Sheet(()))
        self.preview.setRowCount(len(sheet))
        self.preview.setColumnCount(len(sheet.columns))
        self.preview.setHorizontalHeaderLabels([column_letter(index) for index in range(len(sheet.columns))])
        for at in range(len(sheet)):
            for index, cell in enumerate(sheet.row(at)):
                item = QTableWidgetItem(cell_text(cell))
                if at + 1 == self.header.value():
                    item.setBackground(QColor(colours().chosen))
                self.preview.setItem(at, index, item)
        self.preview.resizeColumnsToContents()
