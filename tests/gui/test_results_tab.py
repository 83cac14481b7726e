"""The Results tab."""

from PySide6.QtWidgets import QApplication

from gui.results.table_view import TableView
from gui.widgets import dialogs
from tests.gui.driving import press, tab_on_view, words_on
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
    (caution,) = window.document.outcome.results.review.cautions
    assert "row 50" in words_on(window.results)
    press(window.results, "Go to row 50")
    assert (tab_on_view(window), window.data.grid.currentIndex().data()) == (window.data, "210")
    user.run()
    press(window.results, caution.remedies[0].label)
    user.wait()
    assert "without their pull and" in words_on(window.results)
    window.results.show_page("diagnostics")
    table = window.results.view.page.findChild(TableView)
    table.clicked.emit(table.model().index(0, 0))
    assert (tab_on_view(window), window.data.grid.currentIndex().data()) == (window.data, "210")


def test_a_remedy_is_one_click_and_can_be_undone(user, window):
    user.open("veteran")
    user.run()
    press(window.results, "Stratify by celltype")
    user.wait()
    assert window.document.analysis.roles.strata == ("celltype",)
    assert "stratified log-rank" in words_on(window.results)
    window.document.history.undo()
    user.wait()
    assert window.document.analysis.roles.strata == ()
    assert "stratified log-rank" not in words_on(window.results)


def test_a_caution_is_dismissed_only_with_a_reason_and_can_be_restored(user, window, monkeypatch):
    answers = [" ", "Known from the original trial"]
    monkeypatch.setattr(dialogs, "ask_text", lambda *_: answers.pop(0))
    user.open("veteran")
    user.run()
    window.results.show_page("review")
    user.wait()
    press(window.results, "Dismiss…")
    user.wait()
    assert (window.results.page, window.results.view.navigation.currentItem().text()) == ("review", "Review")
    assert "Your reason: Known from the original trial" in words_on(window.results)
    press(window.results, "Restore")
    user.wait()
    assert window.results.view.navigation.currentItem().text() == "Review (1)"
