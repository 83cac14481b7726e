"""The list of analyses, their results, and the export that holds them."""

from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt

from engine.project.figure import FigureSettings
from engine.project.report_settings import ReportSettings
from engine.project.roles import Roles
from gui.analyses.name_dialog import NameDialog
from gui.files.report_dialog import ReportDialog
from tests.gui.driving import press

TWO_ENDPOINTS = "patient_no,arm,os_months,os_status,pfs_months,pfs_status\n" + "".join(
    f"MRN{n:04},{'AB'[n % 2]},{10 + 3 * n},{int(n % 3 > 0)},{4 + 2 * n},{int(n % 5 > 0)}\n" for n in range(24)
)


@pytest.fixture
def study(user, window, text_file, no_fitting):
    user.open(text_file(TWO_ENDPOINTS))
    return window.document


@pytest.fixture
def naming(user, monkeypatch):
    def answer(link, name=None, event=None):
        seen = {}

        def fill_in(dialog):
            for field, text in ((dialog.name, name), (dialog.event_name, event)):
                if text:
                    user.type(field, text)
            seen.update(
                offered=[dialog.endpoint.itemText(at) for at in range(dialog.endpoint.count())],
                problem=dialog.problem.text(),
            )
            return dialog.buttons.buttons()[0].isEnabled()

        monkeypatch.setattr(NameDialog, "exec", fill_in)
        press(user.window.analyses, link)
        user.wait()
        return seen

    return answer


def titles(window):
    names = window.analyses.names
    return [names.tabText(index) for index in range(names.count())]


def exported(user, path):
    user.file_names.append(path)
    user.window.exports.analysis_report(".xlsx")
    user.wait()
    assert path.exists(), user.asked
    book = openpyxl.load_workbook(path)
    return " ".join(str(cell) for sheet in book for line in sheet.values for cell in line if cell is not None)


def test_each_endpoint_is_an_analysis_with_its_own_results(user, window, study, qtbot):
    assert [analysis.roles.time for analysis in study.project.analyses] == ["os_months", "pfs_months"]
    assert titles(window) == ["Overall survival", "Progression-free survival"]
    user.run()
    first = study.outcome
    qtbot.keyClick(window, Qt.Key.Key_PageDown, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert (first.results.cohort.sample.events, study.outcome.results.cohort.sample.events) == (16, 19)
    window.analyses.names.setCurrentIndex(0)
    assert (study.outcome, study.stale, study.dirty) == (first, False, False)


def test_new_offers_the_endpoint_that_was_deleted(user, window, study, naming):
    study.edit("", roles=replace(study.analysis.roles, group="arm"))
    study.choose(1)
    press(window.analyses, "Delete")
    assert titles(window) == ["Overall survival"]
    assert naming("New")["offered"][:-1] == ["Progression-free survival"]
    assert (study.index, study.analysis.roles.time, study.analysis.roles.group) == (1, "pfs_months", "arm")
    assert naming("New")["offered"][:-1] == []


def test_a_duplicate_drops_the_title_and_names_stay_distinct(user, window, study, naming):
    study.set_figure(FigureSettings(title="Overall survival by arm", percent=False))
    naming("Duplicate", "Relapse", "relapse")
    assert (study.index, study.analysis.event_name) == (2, "relapse")
    assert study.analysis.figure == FigureSettings(percent=False)
    assert "Another analysis" in naming("Rename", "overall SURVIVAL")["problem"]
    naming("Rename", "R&D", "failure")
    assert (titles(window)[2], study.outcome.results.wording.event) == ("R&&D", "failure")


def test_undoing_a_deletion_brings_back_the_analysis_and_its_results(user, window, study):
    user.run()
    first = study.outcome
    press(window.analyses, "Delete")
    user.wait()
    assert study.outcome.results.analysis.roles.time == "pfs_months"
    study.history.undo()
    assert (len(titles(window)), study.index, study.outcome) == (2, 0, first)


def test_one_export_holds_all_or_those_ticked(user, window, study, tmp_path, monkeypatch):
    whole = exported(user, tmp_path / "all.xlsx")
    assert ("os_months" in whole, "pfs_months" in whole, "MRN0001" in whole) == (True, True, False)

    def tick(dialog):
        for at in range(2):
            dialog.analyses.item(at).setCheckState(Qt.CheckState.Unchecked)
        assert not dialog.keep.isEnabled()
        dialog.analyses.item(1).setCheckState(Qt.CheckState.Checked)
        for at in range(dialog.sections.count()):
            dialog.sections.item(at).setCheckState(Qt.CheckState.Unchecked if at else Qt.CheckState.Checked)
        dialog.keep.click()
        return dialog.result()

    monkeypatch.setattr(ReportDialog, "exec", tick)
    window.exports.choose_contents()
    user.wait()
    assert study.project.report == ReportSettings(("summary",), ("Overall survival",))
    part = exported(user, tmp_path / "part.xlsx")
    assert ("Progression-free" in part, "Overall survival" in part, len(part) < len(whole) / 4) == (True, False, True)
    study.history.undo()
    assert study.project.report == ReportSettings()


def test_an_analysis_that_cannot_run_is_named(user, window, study, tmp_path):
    study.edit("", roles=Roles(time="arm", event="os_status"))
    user.file_names.append(tmp_path / "none.xlsx")
    window.exports.analysis_report(".xlsx")
    user.wait()
    assert user.asked[0].startswith('"Overall survival" cannot run.')
    assert not (tmp_path / "none.xlsx").exists()
    user.answers.append("Export the others")
    assert 'could not be run: "Overall survival"' in exported(user, tmp_path / "rest.xlsx")


def test_the_r_script_covers_every_analysis(user, window, study, tmp_path):
    user.file_names.append(tmp_path / "check.R")
    next(action for action in window.menus.export.actions() if "R script" in action.text()).trigger()
    user.wait()
    script = (tmp_path / "check.R").read_text("ascii")
    assert all(title in script for title in titles(window))
    assert window.statusBar().currentMessage().count(".csv") == 2


def test_a_file_with_the_same_headers_offers_an_update(user, window, study, text_file, monkeypatch):
    def accept(dialog):
        dialog.accept_button.click()
        return dialog.result()

    monkeypatch.setattr("gui.columns.update.UpdateDialog.exec", accept)
    study.edit("", roles=replace(study.analysis.roles, group="arm"))
    longer = text_file(TWO_ENDPOINTS + "MRN0099,A,7,1,3,1\n", "later.xlsx")
    user.open(longer)
    assert ("same columns" in user.asked[0], len(study.project.table)) == (True, 24)  # cancelled
    user.answers.append("Update the data")
    user.open(longer)
    assert (len(study.project.table), study.outcome.results.cohort.group_names) == (25, ("A", "B"))
    user.file_names.append(longer)
    window.exports.analysis_report(".xlsx")
    user.wait()
    assert "never overwritten" in user.asked[-1]
    study.history.undo()
    assert len(study.project.table) == 24


def test_a_new_analysis_takes_the_unit_of_the_results(user, window, study, naming):
    study.choose(1)
    window.analyses.delete()
    user.wait()
    user.pick(window.data.roles.outcome.units.report, "In years")
    naming("New")
    assert (study.index, study.inspection.cohort.unit) == (1, "years")


def test_the_files_unit_holds_for_each_analysis_of_that_column(user, window, text_file, naming, no_fitting):
    user.open(text_file(TWO_ENDPOINTS.replace("_months", "_time")))
    naming("Duplicate")
    user.pick(window.data.roles.outcome.units.file, "In weeks")
    assert [each.roles.unit for each in window.document.project.analyses] == ["weeks", "", "weeks"]
