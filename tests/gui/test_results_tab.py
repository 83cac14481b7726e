"""The Results tab."""

from PySide6.QtWidgets import QApplication

from gui.results.table_view import TableView
from tests.gui.driving import press, words_on
from tests.support import example_sample


def test_the_survival_table_at_chosen_times_copies(user, window):
    user.open("kidney")
    user.run()
    window.results.show_page("survival")
    QApplication.processEvents()
    user.type(window.results.times, "15, 20")
    press(window.results, "Update")
    user.wait()
    assert window.results.page == "survival"
    window.results.view.page.findChild(TableView).copy()
    assert QApplication.clipboard().text().splitlines()[1].startswith("All patients\t79% (65 to 88)")
    QApplication.clipboard().clear()


def test_suspect_rows_are_offered_the_robust_fit_and_lead_to_their_cell(user, window, text_file):
    user.open(text_file("\n".join(map(str, ["time", *example_sample("kidney").time, 210]))))
    user.run()
    assert "row 50" in window.results.suspects.message.text()
    press(window.results, "Fit without their pull")
    user.wait()
    assert "without their pull and" in words_on(window.results)
    window.results.view.show_page("Diagnostics")
    table = window.results.view.page.findChild(TableView)
    table.clicked.emit(table.model().index(0, 0))
    assert (window.current_tab, window.data.grid.currentIndex().data()) == (window.data, "210")
