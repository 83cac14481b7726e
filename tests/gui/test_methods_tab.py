"""The Methods tab."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from engine.project import editing
from engine.project.plan import Choice, Plan
from engine.project.roles import Term
from engine.steps.cox.result import Cox
from engine.steps.fits.result import Fits
from gui.results.table_view import TableView
from tests.gui.driving import press, tab_on_view, tick
from tests.gui.forms import TRIAL, page, tick_column, without_refits


@pytest.fixture(autouse=True)
def only_on_run(monkeypatch):
    without_refits(monkeypatch)


def test_one_click_compares_the_wavelets(user, window):
    user.open("kidney")
    results = window.results  # as the program has it ready before any click
    press(page(window, "compare_wavelets"), "Compare now")
    user.wait()
    assert 10 in [table.model().rowCount() for table in results.view.page.findChildren(TableView)]


def test_a_prior_is_asked_for_previewed_and_set_per_group(user, window):
    user.open("leukaemia")
    form = tick(window, "weibull-bayes")
    user.run()
    assert "needs your prior" in user.asked[0]
    assert tab_on_view(window) is window.methods
    user.type(form.editors["prior_median"], "20")
    user.type(form.editors["n0"], "500")
    prior = form.preview.chart.series[0]
    assert prior.value_at(20, prior.y) == pytest.approx(0.5, abs=0.002)
    form.own_priors.click()
    user.pick(form.group, "placebo")
    user.type(form.editors["prior_median"], "8")
    user.run()
    assert [group.fits[-1].options["prior_median"] for group in window.document.outcome.results[Fits].groups] == [20, 8]


def test_a_mistyped_horizon_is_kept_and_stops_every_way_of_running(user, window):
    user.open("leukaemia")
    picker = window.methods.picker
    picker.tree.setCurrentItem(picker.items["tau"])
    user.type(picker.form.findChild(QLineEdit), "1,000")
    for key in ("km", "tau"):
        picker.tree.setCurrentItem(picker.items[key])
    assert (picker.form.findChild(QLineEdit).text(), window.document.analysis.plan.tau) == ("1,000", None)
    window.run()
    window.document.run()
    window.exports.analysis_report(".pdf")
    user.wait()
    assert ([text.partition(":")[0] for text in user.asked], window.document.outcome) == (["Horizon"] * 3, None)


def test_going_back_to_the_default_methods_keeps_a_prior(user, window):
    user.open("heart-attack")
    press(window.methods, "Tick only the default methods")
    assert len(window.document.analysis.plan.choices) == 8
    tick(window, "weibull-robust-bayes")
    assert window.document.analysis.plan.choices[-1].options["y0_high"] == 20


def test_a_method_that_cannot_run_is_disabled_with_the_reason(user, window, text_file):
    user.open(text_file("time\n1\n2\n3\n"))
    picker = window.methods.picker
    picker.tree.setCurrentItem(picker.items["weibull-robust"])
    assert not picker.items["weibull-robust"].flags() & Qt.ItemFlag.ItemIsUserCheckable
    assert "at least 8" in picker.obstacle.text()


def test_cox_terms_take_the_group_along_and_follow_undo(user, window, text_file):
    user.open(text_file(TRIAL))
    user.pick(window.data.roles.groups.group, "arm")
    form = page(window, "cox")
    assert list(form.columns.items) == ["arm", "age", "stage", "sex"]
    tick_column(user, form, "age")
    user.type(form.per.editor, "10")
    assert window.document.analysis.roles.terms == (Term("arm", categorical=True), Term("age", per=10))
    form.columns.tree.setCurrentItem(form.columns.items["arm"])
    user.wait()
    user.pick(form.reference, "b")
    user.run()
    assert window.document.outcome.results[Cox].fit.terms[0].name == "arm=a"
    for _ in range(2):
        window.document.history.undo()
    user.wait()
    assert form.reference.currentText() == "a"
    form.columns.tree.setCurrentItem(form.columns.items["age"])
    assert form.per.editor.text() == ""
    tick_column(user, form, "arm", False)
    tick_column(user, form, "sex")  # the group was taken out on purpose
    assert [term.column for term in window.document.analysis.roles.terms] == ["age", "sex"]


def test_a_column_is_found_and_ticked_among_200_by_keyboard(user, window, text_file, qtbot):
    header = ",".join(f"gene{at}" for at in range(250))
    user.open(text_file(f"time,status,{header}\n" + "".join(f"{at},1{f',{at % 3}' * 250}\n" for at in range(1, 9))))
    columns = page(window, "cox").columns
    qtbot.keyClicks(columns.search, "E249")
    qtbot.keyClick(columns.search, Qt.Key.Key_Return)
    qtbot.keyClick(columns.tree, Qt.Key.Key_Space)
    user.wait()
    assert [name for name, item in columns.items.items() if not item.isHidden()] == ["gene249"]
    assert window.document.analysis.roles.terms == (Term("gene249", categorical=True),)


def test_what_needs_groups_says_so_until_they_are_chosen(user, window, text_file):
    user.open(text_file(TRIAL))
    picker = window.methods.picker
    for group, can_run in (("None", []), ("arm", ["subgroups"]), ("stage", ["subgroups", "trend"])):
        user.pick(window.data.roles.groups.group, group)
        assert [key for key in ("subgroups", "trend") if page(window, key).isEnabled()] == can_run
        assert bool(picker.obstacle.text()) == ("trend" not in can_run)


def test_competing_events_swap_what_can_run(user, window, text_file):
    user.open(text_file(TRIAL))
    picker = window.methods.picker

    def refused():
        keys = ("km", "incidence", "life_table", "tau", "weibull-mle", "goodness_p")
        return [key for key in keys if page(window, key) and picker.obstacle.text()]

    assert refused() == ["incidence"]
    window.data.roles.change(event="stage", event_values=("1",), competing_values=("2",))
    user.wait()
    assert refused() == ["km", "life_table", "tau", "weibull-mle", "goodness_p"]
    assert "Fine-Gray" in page(window, "cox").notes.text()


def test_the_forms_promise_nothing_that_the_report_declines(user, window, text_file):
    user.open(text_file(TRIAL))
    roles = window.data.roles
    roles.change(group="arm", firth=True)
    user.wait()
    assert (page(window, "fitting").ties.currentData(), page(window, "tests").problem.text()) == ("breslow", "")
    roles.change(id="stage", repeats="cluster")
    user.wait()
    assert page(window, "fitting").ties.currentData() == "efron"
    assert "Rank tests are not given" in page(window, "tests").problem.text()
    roles.change(id="", repeats="", entry="stage")
    user.wait()
    page(window, "goodness_p")
    assert "late entry" in window.methods.picker.obstacle.text()


def test_a_page_says_where_another_pages_mistake_lies(user, window, text_file):
    user.open(text_file("days,status,age\n" + "".join(f"{5 + at},1,{20 + at}\n" for at in range(60))))
    window.data.roles.change(terms=(Term("age"),), subgroups=("age",))
    user.wait()
    assert "a subgroup of its own" in page(window, "cox").problem.text()


def test_a_prior_follows_undo_the_unit_and_the_analysis_on_view(user, window):
    user.open("leukaemia")
    document, picker = window.document, window.methods.picker
    user.type(tick(window, "dirichlet").editors["prior_median"], "20")
    user.pick(window.data.roles.outcome.units.report, "In days")
    assert picker.form.editors["prior_median"].text() == "140"
    document.history.undo()
    user.wait()
    assert picker.form.editors["prior_median"].text() == "20"
    document.add_analysis("adding", editing.add_analysis(document.project))
    user.wait()
    assert (picker.form.editors["prior_median"].text(), picker.choices) == ("", Plan().choices)


def test_a_method_used_twice_survives_other_ticks(user, window):
    user.open("kidney")
    twice = tuple(Choice("weibull-wavelet", {"rule": rule}) for rule in ("soft", "hard"))
    tab = window.methods
    window.document.change_analysis("", plan=Plan(twice))
    tick(window, "km")
    assert window.document.analysis.plan.choices == (Choice("km"), *twice)
    assert tab.count.text() == "3 methods chosen"
