"""Sorting and finding. A sorted grid must act on the rows that the user sees."""

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtWidgets import QApplication

from engine.core.progress import silent
from engine.project.editing import with_new_column
from engine.project.new_columns import Formula
from engine.project.scope import Condition, Scope
from engine.table.column import cell_text
from engine.table.table import Table
from gui.columns.new_column import NewColumnDialog
from gui.data.row_order import sorted_by
from tests.gui.driving import headline

Role = Qt.ItemDataRole


@pytest.fixture
def grid(user, window, text_file, no_fitting):
    """Sorted by time, which shows the rows of c, a, d, b."""
    user.open(text_file("name,time,status\na,9,1\nb,100,0\nc,2,1\nd,10,1\n"))
    window.data.grid.sort_by(1, False)
    user.wait()
    return window.data.grid


def on_view(grid, column):
    return [grid.cells.index(place, column + 1).data() for place in range(len(grid.cells.table))]


def in_file(window, column):
    return window.document.project.table.columns[column].map(cell_text).tolist()


def select(grid, places, columns):
    corners = (grid.cells.index(place, column + 1) for place, column in zip(places, columns, strict=True))
    grid.selectionModel().select(QItemSelection(*corners), QItemSelectionModel.SelectionFlag.ClearAndSelect)


@pytest.mark.parametrize(
    ("cells", "rising", "falling"),
    [
        (["10", "", "9", "n/a", "x", -1.5, "2,5"], [5, 6, 2, 0, 4, 1, 3], [0, 2, 6, 5, 4, 1, 3]),
        (["P10", "p2", "", "P2", "A"], [4, 1, 3, 0, 2], [0, 1, 3, 4, 2]),
        (["13/01/2020", "02/02/2019", "01/03/2020"], [1, 0, 2], [2, 0, 1]),
        (["03/01/2020", "01/13/2020", "02/02/2019"], [2, 1, 0], [0, 1, 2]),
        ([], [], []),
    ],
)
def test_numbers_and_dates_sort_by_value_with_blanks_last_and_ties_in_file_order(cells, rising, falling):
    table = Table.of({"x": cells})
    assert [sorted_by(table, "x", down, "", silent).of(table).tolist() for down in (False, True)] == [rising, falling]


def test_clicks_on_a_heading_sort_the_view_alone(user, window, grid, qtbot):
    header = grid.horizontalHeader()
    assert [grid.cells.headerData(place, Qt.Orientation.Vertical) for place in range(5)] == ["4", "2", "5", "3", "6"]
    for expected in ("bdac", "abcd", "cadb"):
        qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(header.sectionPosition(2) + 20, 9))
        user.wait()
        assert on_view(grid, 0) == list(expected)
    assert (in_file(window, 0), window.document.dirty) == (list("abcd"), False)


def test_typing_switching_and_deleting_hit_the_rows_on_view(user, window, grid):
    grid.cells.setData(grid.cells.index(0, 2), "500")
    assert (in_file(window, 1), on_view(grid, 0)) == (["9", "100", "500", "10"], list("cadb"))
    grid.cells.setData(grid.cells.index(3, 0), Qt.CheckState.Unchecked.value, Role.CheckStateRole)
    select(grid, (0, 0), (0, 0))
    grid.switch_rows()
    assert set(window.document.project.table.off) == {3, 4}
    select(grid, (1, 2), (1, 1))
    grid.clear_cells()
    assert in_file(window, 1) == ["", "100", "500", ""]
    grid.delete_rows()
    assert in_file(window, 0) == ["b", "c"]
    window.document.history.undo()
    assert on_view(grid, 0) == list("cadb")


def test_copying_and_pasting_follow_the_view(user, window, grid):
    select(grid, (0, 2), (0, 1))
    grid.copy()
    user.wait()
    assert QApplication.clipboard().text() == "c\t2\na\t9\nd\t10\n"
    select(grid, (2, 2), (0, 0))
    grid.paste()
    user.wait()
    assert (in_file(window, 0), in_file(window, 1)) == (list("aaccd"), ["9", "9", "2", "2", "10"])
    assert on_view(grid, 0) == list("cacad")


def test_a_cell_being_typed_in_keeps_its_row_when_a_sort_ends(user, window, grid, qtbot):
    grid.sort_by(1, True)
    grid.show_cell(2, 0)
    grid.edit(grid.currentIndex())
    qtbot.keyClicks(grid.indexWidget(grid.currentIndex()), "z")
    user.wait()
    assert in_file(window, 0) == list("abzd")


def test_going_to_a_row_and_finding(user, window, grid, qtbot):
    window.data.show_row(3)
    assert grid.currentIndex().data() == "100"
    grid.show_place(0, 0)
    qtbot.keyClick(grid, Qt.Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    finder, seen = window.data.finder, []
    qtbot.keyClicks(QApplication.focusWidget(), "10")
    for _ in range(3):
        user.wait()
        seen.append((grid.currentIndex().data(), finder.count.text()))
        qtbot.keyClick(finder.field, Qt.Key.Key_Return)
    assert seen == [("10", "1 of 2"), ("100", "2 of 2"), ("10", "1 of 2")]
    user.type(finder.field, "nobody")
    user.wait()
    assert finder.count.text() == "Not found"
    qtbot.keyClick(finder.field, Qt.Key.Key_Escape)
    assert (grid.hasFocus(), finder.isHidden()) == (True, True)


def test_the_keyboard_leaves_the_grid_and_delete_then_spares_it(user, window, grid, qtbot):
    grid.show_cell(0, 1)
    qtbot.keyClick(grid, Qt.Key.Key_Tab)
    assert not grid.hasFocus()
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Delete)
    assert not window.document.dirty
    grid.setFocus()
    qtbot.keyClick(grid, Qt.Key.Key_Delete)
    assert in_file(window, 1)[0] == ""


def test_the_heading_has_the_letter_that_messages_cite(user, window, text_file):
    user.open(text_file(",,time,status\n,,4,1\n,,5,\n,,6,0\n"))
    assert "Cell D3" in window.data.problems.item(0).text()
    assert window.data.grid.cells.headerData(2, Qt.Orientation.Horizontal) == "D  status\n[status]"


def test_a_typed_group_column_gets_its_role_in_the_same_step(user, window):
    window.files.type_in()
    cells = window.data.grid.cells
    for place, line in enumerate((("5", "1", "A"), ("7", "0", "B"))):
        for column, text in enumerate(line, 1):
            cells.setData(cells.index(place, column), text)
    user.wait()
    assert headline(window).endswith("in 2 groups")
    window.document.history.setIndex(2)
    assert window.document.analysis.roles.group == ""


def test_new_columns_are_live_and_read_only_and_rows_set_aside_are_grey(user, window, grid, monkeypatch):
    document = window.document
    document.change("", with_new_column(document.project, Formula("twice", "time * 2")))
    document.change_analysis("", scope=Scope((Condition("twice", ">", ("5",)),)))
    grid.cells.setData(grid.cells.index(1, 2), "8")
    user.wait()
    assert on_view(grid, 3) == ["4", "16", "20", "200"]
    assert (grid.cells.heading(3).new, grid.cells.heading(3).roles) == (True, "condition")
    assert not grid.cells.flags(grid.cells.index(0, 4)) & Qt.ItemFlag.ItemIsEditable
    assert [grid.cells.index(place, 1).data(Role.ForegroundRole) is not None for place in range(4)] == [1, 0, 0, 0]
    QApplication.clipboard().setText("1\t2\n")
    grid.show_cell(0, 2)
    before = document.project
    grid.paste()
    user.wait()
    assert ('"twice" is a new column' in user.asked.pop(), document.project) == (True, before)
    grid.show_cell(0, 3)
    user.answers.append("Delete")
    monkeypatch.setattr(NewColumnDialog, "exec", lambda dialog: dialog.delete_button.click())
    grid.doubleClicked.emit(grid.currentIndex())
    user.wait()
    assert "whose results will change" in user.asked[0]
    assert (grid.cells.shown.names, document.analysis.scope) == (("name", "time", "status"), Scope())
