"""The questions beside the grid."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from engine.project import editing
from engine.project.roles import REPEATS
from engine.project.scope import Condition, Scope
from engine.results.caution import Remedy
from gui.roles import bands
from gui.roles.patients import REPEAT_WORDS
from tests.gui.driving import headline, press, tab_on_view, words_on
from tests.gui.forms import without_refits

TWO_ENDPOINTS = "os_days,os_event,rfs_days,rfs_event,arm\n730.5,1,100,1,a\n400,0,400,0,b\n500,0,200,1,b\n90,1,90,1,a\n"
VISITS = "patient_id,time,status\nA,3,0\nA,8,1\nB,5,1\nC,2,0\nC,9,0\n"


@pytest.fixture
def roles(window, monkeypatch):
    without_refits(monkeypatch)
    return window.data.roles


def answers(window):
    return [each.text() for each in window.data.banner.findChildren(QPushButton) if each.isVisible()]


def answer(user, words):
    press(user.window.data.banner, next(text for text in answers(user.window) if words in text))
    user.wait()


def captions(roles):
    sections = (roles.outcome, roles.patients, roles.groups)
    return [caption.text() for section in sections for caption in section.captions.values() if caption.isVisible()]


def test_the_first_screen_asks_little_and_a_rare_role_shows_once_in_use(user, window, roles, text_file):
    user.open(text_file("days,status,joined\n4,1,1\n5,0,2\n6,1,0\n"))
    plain = ["Follow-up", "Time", "Status", "Event's name", "File's times are", "Show results", "Group"]
    assert captions(roles) == plain
    remedy = Remedy("Use it", {"entry": "joined", "landmark": 2.5})
    window.document.change(
        "a remedy", window.document.project.with_analysis(0, window.document.analysis.changed(**remedy.changes))
    )
    user.wait()
    assert set(captions(roles)) - set(plain) == {"Late entry", "Landmark at"}
    assert (roles.outcome.entry.currentText(), roles.groups.landmark.editor.text()) == ("joined", "2.5")
    window.document.history.undo()
    user.wait()
    assert (roles.outcome.entry.currentData(), roles.groups.landmark.editor.text()) == ("", "")


def test_an_unclear_status_is_asked_about(user, window, roles, text_file):
    user.open(text_file("time,status\n4,1\n5,2\n6,2\n"))
    assert "Which values mean" in window.data.banner.message.text()
    user.run()
    assert (window.document.outcome, tab_on_view(window)) == (None, window.data)
    answer(user, '"2" is the event')
    assert headline(window) == "3 patients, 2 events, 1 censored"
    user.pick(roles.outcome.meanings.boxes["2"], "Censored")  # so the other value must be the event
    assert headline(window) == "3 patients, 1 event, 2 censored"


def test_each_status_value_is_the_event_a_competing_event_or_censored(user, window, roles, text_file):
    user.open(text_file("time,status\n4,0\n5,1\n6,2\n7,2\n"))
    boxes = roles.outcome.meanings.boxes
    for value, meaning in (("0", "Censored"), ("2", "Competing event"), ("1", "The event")):
        user.pick(boxes[value], meaning)
    assert headline(window) == "4 patients, 1 event, 2 competing, 1 censored"
    user.pick(boxes["1"], "Competing event")  # the censored must not become the event by default
    assert boxes["0"].currentText() != "The event"


def test_dates_are_set_up_and_their_order_asked_with_a_preview(user, window, roles, text_file):
    user.open(text_file("in,out,status\n01/02/2021,01/03/2021,1\n"))
    assert roles.outcome.kind.currentText() == "Start and end dates"
    user.pick(roles.outcome.start, "in")
    user.pick(roles.outcome.ends.boxes[0], "out")
    answer(user, "1 February 2021")
    assert window.document.inspection.cohort.sample.time.tolist() == [28]
    assert "File's times are" not in captions(roles)


def test_the_earliest_of_several_dates_is_the_event(user, window, roles, text_file):
    rows = "2020-01-01,2020-01-11,2020-01-21,\n2020-01-01,,2020-01-06,\n2020-01-01,,,2020-01-31\n"
    user.open(text_file("surgery,relapse,death,seen\n" + rows))
    for words in ("surgery", "Several events", "relapse", "death is the event too", "seen"):
        answer(user, words)
    assert [box.currentData() for box in roles.outcome.event_dates.boxes] == ["relapse", "death", ""]
    sample = window.document.inspection.cohort.sample
    assert (sample.time.tolist(), sample.event.tolist()) == ([10, 5, 30], [True, True, False])


def test_the_time_and_the_status_move_together_and_leave_the_old_names(user, window, roles, text_file):
    user.open(text_file(TWO_ENDPOINTS))
    outcome = roles.outcome
    user.pick(outcome.time, "os_days")
    user.type(outcome.event_name, "death")
    user.pick(outcome.time, "rfs_days")
    assert (outcome.status.currentText(), outcome.event_name.text()) == ("rfs_event", "")
    assert headline(window) == "4 patients, 3 events, 1 censored, in 2 groups"
    assert window.document.analysis.name == "Relapse-free survival 2"  # the file's own is the next analysis
    user.pick(outcome.status, "os_event")
    assert window.document.inspection.cohort.sample.time.tolist() == [730.5, 400, 500, 90]


def test_the_reports_unit_converts_results_and_settings_and_the_files_unit_does_not(user, window, roles, text_file):
    user.open(text_file(TWO_ENDPOINTS))
    outcome = roles.outcome
    user.pick(outcome.time, "os_days")
    outcome.fold.click()
    user.type(outcome.censor_at.editor, "1461")
    user.pick(outcome.units.report, "In years")
    assert (outcome.censor_at.editor.text(), outcome.censor_at.unit.text()) == ("4", "years")
    assert "The longest follow-up is 2 years." in words_on(outcome)
    window.document.history.undo()
    user.wait()
    assert (outcome.censor_at.editor.text(), outcome.units.report.currentText()) == ("1461", "In days")
    user.pick(outcome.units.file, "In years")
    assert "header says days" in words_on(outcome)
    press(outcome, "Keep days, show results in years")
    user.wait()
    assert "The longest follow-up is 2 years." in words_on(outcome)


def test_times_keep_their_meaning_when_the_new_time_column_has_another_unit(user, window, roles, text_file):
    user.open(text_file("os_days,os_event,pfs_years,pfs_event\n900,1,2,1\n100,1,0.25,1\n"))
    user.pick(roles.outcome.time, "os_days")
    roles.outcome.fold.click()
    user.type(roles.outcome.censor_at.editor, "365")
    user.pick(roles.outcome.time, "pfs_years")
    cohort = window.document.inspection.cohort
    assert (cohort.unit, cohort.sample.time.tolist()) == ("days", [365, 365.25 / 4])


def test_repeated_patients_are_offered_the_four_choices(user, window, roles, text_file):
    user.open(text_file(VISITS))
    assert answers(window)[:4] == [REPEAT_WORDS[choice] for choice in REPEATS]
    answer(user, "Merge")
    assert (headline(window), window.data.banner.isVisible()) == ("3 patients, 2 events, 1 censored", False)
    user.pick(roles.patients.repeats, "Keep the first row")
    assert headline(window) == "3 patients, 1 event, 2 censored"


@pytest.mark.parametrize("patients", [12, 80])  # too many to read, and too many to allow
def test_a_many_valued_group_is_offered_bands(user, window, roles, text_file, monkeypatch, patients):
    rows = "".join(f"{at + 1},1,{20 + at},{'old' if at > 5 else 'young'}\n" for at in range(patients))
    user.open(text_file("time,status,age,banded\n" + rows))
    monkeypatch.setattr(bands, "offer_bands", lambda parent, document, column: {"age": "banded"}[column])
    user.pick(roles.groups.group, "age")
    answer(user, "bands")
    assert window.document.inspection.cohort.group_names == ("old", "young")
    assert not window.data.banner.isVisible()


def test_start_stop_rows_lead_to_the_folded_entry(user, window, roles, text_file, dropped_down):
    user.open(text_file("patient,from,time,status\nA,0,3,0\nA,3,8,1\nB,0,5,1\n"))
    answer(user, "Start-stop")
    assert dropped_down == [roles.outcome.entry] and roles.outcome.entry.isVisible()
    user.pick(roles.outcome.entry, "from")
    assert (headline(window), window.data.banner.isVisible()) == ("2 patients, 2 events, 0 censored", False)


def test_the_control_does_not_outlive_its_group(user, window, roles, text_file):
    user.open(text_file("time,status,arm,sex\n1,1,a,f\n2,1,b,m\n"))
    user.pick(roles.groups.group, "arm")
    user.pick(roles.groups.control, "b")
    assert window.document.inspection.cohort.control == 1
    user.pick(roles.groups.group, "sex")
    assert (window.document.inspection.error, roles.groups.control.currentText()) == (None, "f")


def test_the_control_is_set_once_except_where_an_analysis_lacks_it(user, window, roles, text_file):
    user.open(text_file(TWO_ENDPOINTS + "50,1,40,1,c\n"))
    document = window.document
    user.pick(roles.groups.control, "b")
    document.choose(1)
    user.wait()
    assert roles.groups.control.currentText() == "b"
    document.change_analysis("a condition", scope=Scope((Condition("arm", "!=", ("b",)),)))
    user.wait()
    user.pick(roles.groups.control, "c")
    assert (document.analysis.roles.control, document.project.labels.of("arm").control) == ("c", "b")


def test_a_mistyped_time_stops_the_run_and_stays_with_its_analysis(user, window, roles, text_file):
    user.open(text_file("time,status\n4,1\n5,0\n"))
    document, landmark = window.document, roles.groups.landmark
    roles.groups.fold.click()
    user.type(landmark.editor, "3x")
    user.run()
    assert (user.asked[0].startswith("Landmark at"), document.analysis.scope) == (True, Scope())
    document.add_analysis("adding", editing.duplicate_analysis(document.project, 0))
    user.wait()
    assert (landmark.editor.text(), landmark.isVisible(), document.obstacle) == ("", False, None)


def test_tab_goes_down_the_panel_in_reading_order(user, window, roles, text_file, qtbot):
    user.open(text_file("time,status,arm\n1,1,a\n2,0,b\n"))
    user.pick(roles.groups.group, "arm")
    roles.outcome.kind.setFocus()
    visited = []
    while roles.isAncestorOf(focused := window.focusWidget()) and focused not in visited:
        visited.append(focused)
        qtbot.keyClick(focused, Qt.Key.Key_Tab)
    heights = [widget.mapTo(roles, widget.rect().center()).y() for widget in visited]
    assert heights == sorted(heights)
    assert {*roles.outcome.meanings.boxes.values(), roles.groups.control, roles.groups.fold} <= set(visited)


def test_an_end_date_that_some_lack_leads_on_to_the_date_last_seen(user, window, roles, text_file):
    rows = "2020-01-01,2020-01-11,2020-03-01\n2020-01-01,,2020-01-21\n"
    user.open(text_file(f"surgery,progression,seen\n{rows}"))
    for words in ("surgery", "progression", "Yes, it is the event", "seen"):
        answer(user, words)
    assert window.document.inspection.cohort.sample.time.tolist() == [10, 20]
    user.answers.append("Don't save")
    user.open(text_file("surgery,death,seen,status\n2020-01-01,2020-01-11,,1\n2020-01-01,,2020-01-21,0\n", "b.csv"))
    for words in ("surgery", "death", "seen"):
        answer(user, words)
    assert window.document.inspection.cohort.sample.time.tolist() == [10, 20]


def test_a_flag_under_any_header_is_offered_as_the_status(user, window, roles, text_file):
    user.open(text_file("time,z7\n5,1\n6,0\n"))
    assert answers(window)[0] == "z7"


def test_the_other_analyses_follow_the_unit_of_the_results(user, window, roles, text_file):
    user.open(text_file(TWO_ENDPOINTS))
    user.pick(roles.outcome.units.report, "In years")
    assert [each.scope.report_unit for each in window.document.project.analyses] == ["years", "years"]
