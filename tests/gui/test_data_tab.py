from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from gui.files.layout_dialog import LayoutDialog
from tests.engine.reading.writers import as_xlsx
from tests.gui.driving import headline


def test_typing_undo_and_redo(user, window, qtbot):
    window.files.type_in()
    grid = window.data.grid
    for row, column, text in ((0, 0, "12"), (0, 1, "dead"), (1, 0, "7"), (1, 1, "alive")):
        grid.show_cell(row, column)
        grid.edit(grid.currentIndex())
        editor = grid.indexWidget(grid.currentIndex())
        qtbot.keyClicks(editor, text)
        user.wait()  # the check of the previous cell ends, and must not disturb this one
        qtbot.keyClick(editor, Qt.Key.Key_Return)
        qtbot.waitUntil(lambda row=row: grid.currentIndex().row() == row + 1)
    user.wait()
    assert headline(window) == "2 patients, 1 event, 1 censored"
    window.document.history.undo()
    user.wait()
    assert "Cell B3: the status is empty" in window.data.problems.item(0).text()
    window.document.history.redo()
    user.wait()
    assert window.data.problems.isHidden()


def test_rows_are_typed_as_in_a_spreadsheet(user, window, qtbot):
    window.files.type_in()
    grid = window.data.grid
    grid.edit(grid.currentIndex())
    for text, key in (("5", Qt.Key.Key_Tab), ("1", Qt.Key.Key_Return)):
        editor = grid.indexWidget(grid.currentIndex())
        qtbot.keyClicks(editor, text)
        qtbot.keyClick(editor, key)
    qtbot.waitUntil(lambda: (grid.currentIndex().row(), grid.currentIndex().column()) == (1, 1))
    user.wait()
    assert headline(window) == "1 patient, 1 event, 0 censored"


def test_pasting_a_table_and_then_a_block(user, window):
    QApplication.clipboard().setText("time\tstatus\r\n5\t1\r\n8\t0\r\n")
    window.data.grid.paste_action.trigger()
    user.wait()
    assert (headline(window), window.document.dirty) == ("2 patients, 1 event, 1 censored", True)
    QApplication.clipboard().setText("9\t1\n10\t1\n")
    window.data.grid.show_cell(1, 0)
    window.data.grid.paste_action.trigger()
    user.wait()
    assert window.document.inspection.cohort.sample.time.tolist() == [5, 9, 10]
    window.data.grid.selectAll()
    window.data.grid.copy()
    user.wait()
    assert QApplication.clipboard().text() == "5\t1\n9\t1\n10\t1\n"


def test_dropping_a_file(user, window, text_file):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(text_file("time\n1\n2\n")))])
    window.dropEvent(
        QDropEvent(
            QPointF(9, 9), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        )
    )
    user.wait()
    assert headline(window).startswith("2 patients")


def test_a_row_is_switched_off_without_being_deleted(user, window):
    user.open("kidney")
    model = window.data.grid.model()
    model.setData(model.index(0, 0), Qt.CheckState.Unchecked.value, Qt.ItemDataRole.CheckStateRole)
    user.wait()
    assert (headline(window)[:11], model.index(0, 1).data()) == ("47 patients", "13")
    window.data.grid.show_cell(0, 0)
    window.data.grid.switch_rows()
    user.wait()
    assert headline(window).startswith("48 patients")


def test_a_problem_jumps_to_its_cell(user, window, text_file):
    user.open(text_file("id,time,status\n1,4,1\n\n2,5,\n3,6,0\n"))
    window.data.problems.itemClicked.emit(window.data.problems.item(0))
    index = window.data.grid.currentIndex()
    assert (window.data.grid.model().headerData(index.row(), Qt.Orientation.Vertical), index.column()) == ("4", 3)


def test_the_sheet_is_chosen_over_a_preview(user, window, tmp_path, monkeypatch):
    (tmp_path / "two.xlsx").write_bytes(as_xlsx([("time",), (1,), (2,)], Later=[("time",), (7,), (8,), (9,)]))

    def choose(dialog):
        user.wait()
        user.pick(dialog.sheet, "Later")
        assert dialog.preview.item(1, 0).text() == "7"
        return 1

    monkeypatch.setattr(LayoutDialog, "exec", choose)
    user.open(tmp_path / "two.xlsx")
    assert headline(window).startswith("3 patients")


def test_a_file_that_cannot_be_read_leaves_the_open_data(user, window, tmp_path):
    user.open("kidney")
    (tmp_path / "bad.xlsx").write_bytes(b"PK\x03\x04 cut short")
    user.open(tmp_path / "bad.xlsx")
    assert "bad.xlsx" in user.asked[0]
    assert headline(window).startswith("48 patients")


def test_a_renamed_column_keeps_its_role(user, window, monkeypatch):
    user.open("leukaemia")
    monkeypatch.setattr("gui.widgets.dialogs.ask_text", lambda *_: "Treatment")
    window.data.grid.show_cell(0, 2)
    window.data.columns.rename()
    user.wait()
    assert window.document.inspection.cohort.roles.group == "Treatment"
