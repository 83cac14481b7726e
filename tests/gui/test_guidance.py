"""The window says what has happened, and leads to what comes next."""

from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QPushButton

from engine.project.roles import Roles, Term
from gui.charts.plot import ChartView
from gui.columns import labels
from gui.files import preferences
from gui.results.page_list import HEADING
from gui.widgets.basic import panel
from gui.widgets.wrapping_row import WrappingRow
from tests.gui.driving import headline, press, tab_on_view, words_on
from tests.gui.forms import TRIAL, page, tick_column, without_refits

pytestmark = pytest.mark.usefixtures("no_fitting")

# Three cautions at once: a patient on two rows, an unused entry, and deaths treated as censored.
TROUBLED = "patient_id,entry,time,status\n" + "".join(
    f"{at // 2},{1 + at % 7},{10 + at * 37 % 41},{('alive', 'died', 'relapse')[at % 3]}\n" for at in range(60)
)


def status(window):
    return window.statusBar().currentMessage()


def test_the_questions_are_short_even_before_the_data_have_been_checked(window):
    assert "Late entry" not in words_on(window.data.roles)
    assert "Status" in words_on(window.data.roles)


def test_run_leads_to_the_buttons_of_an_open_question(user, window, text_file):
    user.open(text_file(TROUBLED))
    window.tabs.setCurrentIndex(2)
    assert "Which values mean" in words_on(window.results)
    user.run()
    assert (user.asked, tab_on_view(window)) == ([], window.data)
    assert window.focusWidget() is window.data.banner.answers.buttons[0]


def test_cautions_come_first_and_leave_the_whole_curve_on_view(user, window, text_file):
    user.open(text_file(TROUBLED))
    window.document.edit("", roles=replace(window.document.analysis.roles, event_values=("relapse",)))
    user.wait()
    assert headline(window) == "60 rows, 20 events"
    user.run()
    first, cautions = window.results.view.page, window.document.outcome.results.review.cautions
    assert len(cautions) >= 3
    assert words_on(first).index(cautions[0].text) < words_on(first).index("median follow-up")
    for height in (730, 640):
        window.resize(1200, height)
        user.wait()
        curve = first.findChild(ChartView)
        assert 0 <= first.viewport().height() - curve.mapTo(first, QPoint(0, curve.height())).y() < 30
    assert first.verticalScrollBar().maximum() > 0  # the words do run on below it


def test_a_long_header_is_wrapped_in_the_notes_and_cut_in_a_button(user, window, text_file):
    header = "_of_the_hospital_registry" * 5
    user.open(text_file(TROUBLED.replace("died", f"died{header}").replace("status", f"status{header}")))
    window.document.edit("", roles=Roles(time="time", event=f"status{header}", event_values=("relapse",)))
    user.wait()
    notes = window.data.notes
    needed = notes.fontMetrics().boundingRect(0, 0, notes.width(), 0, Qt.TextFlag.TextWordWrap, notes.text())
    assert "registry" in notes.text()
    assert needed.width() <= notes.width()
    user.run()
    (remedy,) = (each for each in window.results.findChildren(QPushButton) if "as competing" in each.text())
    assert len(remedy.text()) < len(remedy.accessibleName())
    assert window.results.view.page.horizontalScrollBar().maximum() == 0


def test_a_remedy_undo_and_redo_say_what_they_did_and_the_focus_stays_near(user, window):
    user.open("veteran")
    user.run()
    remedy = next(each for each in window.results.findChildren(QPushButton) if each.text() == "Stratify by celltype")
    remedy.setFocus()
    remedy.click()
    user.wait()
    assert status(window).startswith("Done: Stratify by celltype.")
    assert window.focusWidget() is window.results.view.navigation
    window.document.history.undo()
    assert status(window) == 'Undid "Stratify by celltype".'
    window.document.history.redo()
    assert status(window) == 'Redid "Stratify by celltype".'
    window.document.change_analysis("renaming", name="Other")
    assert status(window) == ""


def test_pages_stand_under_headings_and_the_page_holds_across_analyses(user, window):
    user.open("colon-trial")
    user.run()
    pages = window.results.view.navigation
    items = [pages.item(at) for at in range(pages.count())]
    assert {item.data(HEADING): item.text() for item in items if item.data(HEADING)} == {
        "For the paper": "Baseline table",
        "More detail": "Restricted mean",
    }
    window.results.show_page("cox")
    window.document.choose(1)
    user.wait()
    assert window.results.page == "cox"
    user.open("leukaemia")
    user.run()
    assert window.results.page == "summary"


def test_the_first_page_links_to_what_the_paper_lacks(user, window, text_file, dropped_down):
    user.open(text_file(TRIAL.replace("days", "time")))
    user.run()
    press(window.results, "State the unit of time")
    assert tab_on_view(window) is window.data
    assert [box.isVisible() for box in dropped_down] == [True]
    for text, key in (("Add a baseline table", "described"), ("Adjust for other factors", "cox")):
        press(window.results, text)
        picker = window.methods.picker
        assert (tab_on_view(window), picker.tree.currentItem()) == (window.methods, picker.items[key])
    tick_column(user, picker.form, "age")
    links = [each.text() for each in window.results.view.page.findChildren(QPushButton)]
    assert ("Add a baseline table" in links, "Adjust for other factors" in links) == (True, False)


def test_the_horizon_is_set_above_the_restricted_means(user, window):
    user.open("leukaemia")
    user.run()
    window.results.show_page("restricted-mean")
    user.wait()
    for text in ("-1", "20"):
        user.type(window.results.times, text)
        press(window.results, "Update")
        user.wait()
    assert (len(user.asked), window.document.outcome.results.tau) == (1, 20)
    assert "up to 20 weeks" in words_on(window.results)


def test_results_that_cannot_follow_a_change_say_why(user, window):
    user.open("colon-trial")
    user.run()
    window.document.edit("", roles=replace(window.document.analysis.roles, subgroups=("age",)))
    user.wait()
    assert '"age"' in window.results.stale.message.text()
    press(window.results.stale, "Show me")
    user.wait()
    assert (user.asked, tab_on_view(window)) == ([], window.data)


def test_a_reopened_project_starts_at_its_first_page(user, window, tmp_path):
    user.open("kidney")
    window.document.change_analysis("", compare_wavelets=True)
    user.file_names.append(tmp_path / "p.swb")
    window.files.save()
    user.wait()
    user.open(tmp_path / "p.swb")
    assert (tab_on_view(window), window.results.page) == (window.results, "summary")


def test_a_term_with_a_few_codes_starts_as_categories(user, window, text_file, monkeypatch):
    without_refits(monkeypatch)
    user.open(text_file(TRIAL))
    form = page(window, "cox")
    for name in ("age", "stage"):
        tick_column(user, form, name)
    assert window.document.analysis.roles.terms[-2:] == (Term("age"), Term("stage", categorical=True))


def test_a_forest_plot_fills_its_frame(user, window):
    user.open("colon-trial")
    window.document.edit("", roles=replace(window.document.analysis.roles, subgroups=("sex", "grade", "extent")))
    user.run()
    window.results.show_page("subgroups")
    user.wait()
    plots = [view.plot for view in window.results.view.page.findChildren(ChartView)]
    assert [plot.sceneRect().toRect() for plot in plots] == [plot.rect() for plot in plots] != []


def test_labels_open_on_the_group_rather_than_the_identifier(user, window, monkeypatch):
    opened = []
    monkeypatch.setattr(labels, "edit_labels", lambda parent, document, name: opened.append(name))
    user.open("colon-trial")
    window.data.columns.labels()
    window.data.grid.show_place(0, 2)
    window.data.columns.labels()
    assert opened == ["arm", "sex"]


def test_what_else_the_file_calls_a_column_is_in_the_grid_the_lists_and_the_report(user, window, text_file):
    rows = "".join(f"{at},{at % 3 % 2},{'ab'[at % 2]},1,2\n" for at in range(1, 13))
    comments = "#Survival months,Status,Treatment arm,Other,Other\n#NUMBER,NUMBER,STRING,NUMBER,NUMBER\n"
    user.open(text_file(f"{comments}v1,v2,v3,v4,v5\n{rows}"))
    assert window.data.grid.cells.heading(0).alias == "Survival months"
    user.pick(window.data.roles.groups.group, "v3: Treatment arm")
    user.run()
    assert "by treatment arm" in words_on(window.results)
    assert window.document.project.labels.column("v4") == "v4"  # its label would not tell it from v5


def test_a_saved_report_can_be_opened(user, window, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(Path(url.toLocalFile())) or True)
    user.open("leukaemia")
    user.file_names.append(tmp_path / "r.pdf")
    window.exports.analysis_report(".pdf")
    user.wait()
    press(window.statusBar(), "Open the report")
    assert opened == [tmp_path / "r.pdf"]
    window.statusBar().clearMessage()
    assert window.exports.open_button.isHidden()


def test_file_dialogs_start_in_a_folder_that_exists(qapp, tmp_path):
    preferences.remember(tmp_path / "unplugged" / "p.swb")
    assert preferences.usual_folder().is_dir()


def test_the_list_that_has_the_keyboard_stands_out(user, window):
    user.open("leukaemia")
    box = window.data.roles.groups.group

    def middle():
        return box.grab().toImage().pixelColor(box.width() - 40, box.height() // 2)

    before = middle()
    box.setFocus()
    user.wait()
    assert middle().blue() - middle().red() > before.blue() - before.red() + 8


def test_buttons_continue_on_the_next_line(qtbot):
    buttons = [QPushButton("Stratify") for _ in range(3)]
    qtbot.addWidget(holder := panel(WrappingRow(*buttons)))
    holder.resize(round(2.5 * buttons[0].sizeHint().width()), 100)
    holder.show()
    first, second, third = (each.geometry() for each in buttons)
    assert (second.top(), third.left()) == (first.top(), first.left())
    assert holder.heightForWidth(holder.width()) == third.bottom() + 1 > 2 * first.height()
