"""The Methods tab."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from gui.results.table_view import TableView
from tests.gui.driving import press, tick


def test_one_click_compares_the_wavelets(user, window):
    user.open("kidney")
    window.methods.picker.tree.setCurrentItem(window.methods.picker.items["compare_wavelets"])
    press(window.methods.picker.form, "Compare now")
    user.wait()
    assert window.results.view.page.findChild(TableView).model().rowCount() == 10


def test_a_prior_is_asked_for_previewed_and_set_per_group(user, window):
    user.open("leukaemia")
    form = tick(window, "weibull-bayes")
    user.run()
    assert "needs your prior" in user.asked[0]
    assert window.current_tab is window.methods
    user.type(form.editors["prior_median"], "20")
    user.type(form.editors["n0"], "500")
    prior = form.preview.chart.series[0]
    assert prior.value_at(20, prior.y) == pytest.approx(0.5, abs=0.002)
    form.own_priors.click()
    user.pick(form.group, "placebo")
    user.type(form.editors["prior_median"], "8")
    user.run()
    assert [group.fits[-1].options["prior_median"] for group in window.document.outcome.results.groups] == [20, 8]


def test_a_mistyped_horizon_is_kept_and_stops_every_way_of_running(user, window):
    user.open("leukaemia")
    picker = window.methods.picker
    picker.tree.setCurrentItem(picker.items["tests"])
    user.type(picker.form.findChild(QLineEdit), "1,000")
    for key in ("km", "tests"):
        picker.tree.setCurrentItem(picker.items[key])
    assert (picker.form.findChild(QLineEdit).text(), window.document.analysis.plan.tau) == ("1,000", None)
    window.run()
    window.document.run()
    window.exports.analysis_report(".pdf")
    user.wait()
    assert ([text.partition(",")[0] for text in user.asked], window.document.outcome) == (["Horizon"] * 3, None)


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


def test_cox_terms_and_their_reference(user, window):
    user.open("leukaemia")
    window.methods.picker.tree.setCurrentItem(window.methods.picker.items["cox"])
    used, _, reference = window.methods.picker.form.rows["arm"]
    used.click()
    user.wait()
    user.pick(reference, "placebo")
    user.run()
    assert window.document.outcome.results.regressions.cox.terms[0].name == "arm=6-MP"
