"""A trial's paper from its spreadsheet alone, through the window's own forms and dialogs."""

import zipfile

import pytest

from engine.project.examples import example_path
from engine.steps.comparison.result import Comparison
from gui.analyses.name_dialog import NameDialog
from gui.columns.conditions import ConditionDialog
from gui.columns.new_column import NewColumnDialog
from gui.columns.update import UpdateDialog
from gui.widgets import dialogs
from tests.gui.driving import headline, press

# R's survival: exp(coef(coxph(...))) by arm against Obs, and by age >= 65 where nodes > 4.
RATIOS = {
    "Overall survival": [0.9737141846, 0.6895539941],
    "Relapse-free survival": [0.9684284992, 0.6230074169],
    "Over 4 nodes": [1.25466634],
}


@pytest.mark.usefixtures("no_fitting")
def test_two_endpoints_a_subgroup_one_export_and_an_update(user, window, text_file, tmp_path, monkeypatch):
    def answer(kind, fill_in):
        def run(dialog):
            fill_in(dialog)
            user.wait()
            if kind is NameDialog:
                return 1
            dialog.accept_button.click()
            return dialog.result()

        monkeypatch.setattr(kind, "exec", run)

    def over_four_nodes(dialog):
        user.pick(dialog.column, "nodes")
        user.pick(dialog.operator, "is over")
        user.type(dialog.value, "4")

    answer(NameDialog, lambda dialog: user.type(dialog.name, "Over 4 nodes"))
    answer(ConditionDialog, over_four_nodes)
    answer(NewColumnDialog, lambda dialog: user.type(dialog.page.cuts, "65"))
    answer(UpdateDialog, lambda dialog: None)
    whole, document, roles = example_path("colon-trial"), window.document, window.data.roles

    user.open(text_file("\n".join(whole.read_text("utf-8").splitlines()[:301])))
    user.pick(roles.groups.control, "Obs")
    for index in (1, 0):
        window.analyses.names.setCurrentIndex(index)
        user.wait()
        user.pick(roles.outcome.controls["report_unit"], "In years")
    press(window.analyses, "Duplicate")
    press(roles, "Add a condition…")
    user.pick(roles.groups.group, "age")
    press(window.data.banner, "Put it in bands…")
    user.wait()
    assert headline(window).startswith("72 patients")

    user.file_names.append(tmp_path / "paper.docx")
    window.exports.analysis_report(".docx")
    user.wait()
    with zipfile.ZipFile(tmp_path / "paper.docx") as paper:
        text = paper.read("word/document.xml").decode()
    assert all(words in text for words in (*RATIOS, "against Obs", "≥65", "Median, years"))

    monkeypatch.setattr(dialogs, "choose_to_open", lambda *_: whole)
    press(window.data, "Update from file…")
    user.wait()
    for index, (name, ratios) in enumerate(RATIOS.items()):
        window.analyses.names.setCurrentIndex(index)
        user.wait()
        results = document.outcome.results
        assert (document.stale, results.analysis.name, results.cohort.unit) == (False, name, "years")
        assert [term.hazard_ratio.value for term in results[Comparison].ratios.terms] == pytest.approx(ratios, rel=1e-6)
    document.history.undo()
    user.wait()
    assert (headline(window)[:11], user.asked) == ("72 patients", [])
