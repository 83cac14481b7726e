"""Every setting of an analysis can be changed through a control that is on show and has a name."""

from dataclasses import fields

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from engine.project.plan import Plan
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Scope
from gui.columns.conditions import ConditionDialog
from tests.gui.driving import tick
from tests.gui.forms import TRIAL, page, tick_column, without_refits

RECORDS = (Roles, Scope, Plan, Term, Described)


def changed_settings(analysis):
    records = (analysis.roles, analysis.scope, analysis.plan, *analysis.roles.terms, *analysis.roles.described)
    return ({"event_name"} if analysis.event_name else set()) | {
        f"{type(record).__name__}.{field.name}"
        for record in records
        for field in fields(record)
        if getattr(record, field.name) != field.default
    }


class Hands:
    """Works only what a user could reach, and notes which settings left their defaults."""

    def __init__(self, user):
        self.user, self.changed = user, set()

    def note(self):
        self.user.wait()
        self.changed |= changed_settings(self.user.window.document.analysis)

    def reach(self, widget):
        self.user.wait()
        assert widget.isVisible()
        assert widget.isEnabled()
        return widget

    def pick(self, box, *texts):
        for text in texts:
            self.user.pick(self.reach(box), text)
            self.note()

    def type(self, editor, text):
        self.user.type(self.reach(editor), text)
        self.note()

    def click(self, button):
        self.reach(button).click()
        self.note()

    def tick(self, key):
        assert self.user.window.methods.picker.items[key].flags() & Qt.ItemFlag.ItemIsUserCheckable
        tick(self.user.window, key)
        self.note()

    def tick_column(self, form, name):
        self.reach(form.columns)
        tick_column(self.user, form, name)
        self.note()


def work_the_methods(hands, window):
    hands.pick(window.data.roles.groups.group, "stage")
    for key in ("trend", "rates", "life_table"):
        hands.tick(key)
    hands.type(page(window, "times").field.editor, "1, 3")
    hands.type(page(window, "tau").field.editor, "9")
    window.tabs.setCurrentIndex(0)
    hands.pick(window.data.roles.groups.group, "arm")
    baseline = page(window, "described")
    hands.tick_column(baseline, "age")
    hands.pick(baseline.summary, "Mean (SD)")
    hands.click(baseline.p_values)
    hands.tick_column(page(window, "strata"), "sex")
    hands.tick_column(page(window, "subgroups"), "stage")
    cox = page(window, "cox")
    hands.tick_column(cox, "age")
    hands.click(cox.curved)
    hands.click(cox.curved)
    hands.type(cox.per.editor, "5")
    hands.type(cox.periods.editor, "20")
    hands.tick_column(cox, "stage")
    hands.pick(cox.kind, "Categories")
    hands.pick(cox.reference, "2")
    fitting = page(window, "fitting")
    hands.pick(fitting.ties, "Breslow, as in SPSS")
    hands.click(fitting.firth)
    hands.type(window.methods.level, "90")
    hands.type(window.methods.seed, "7")
    for key in ("goodness_p", "compare_wavelets", "nelson-aalen"):
        hands.tick(key)


def add_condition(hands, editor):
    def fill_in():
        dialog = editor.findChild(ConditionDialog)
        try:
            hands.user.pick(dialog.column, "sex")
            dialog.levels.item(0).setCheckState(Qt.CheckState.Checked)
            dialog.accept_button.click()
        finally:
            dialog.close()

    hands.reach(editor.add_button)
    QTimer.singleShot(0, fill_in)
    editor.add_button.click()
    hands.note()


def work_a_column_for_each_group(hands, window):
    groups = window.data.roles.groups
    hands.pick(groups.group, "A column for each group")
    hands.pick(groups.control, "Treated")


def work_the_roles(hands, window):
    roles = window.data.roles
    outcome, patients, groups = roles.outcome, roles.patients, roles.groups
    window.tabs.setCurrentIndex(0)
    for section in (outcome, patients, groups):
        hands.click(section.fold)
    hands.type(outcome.event_name, "relapse")
    hands.pick(outcome.units.file, "In weeks")
    hands.pick(outcome.units.report, "In years")
    hands.pick(outcome.status, "Nobody is censored", "stage")
    hands.pick(outcome.meanings.boxes["1"], "The event")
    hands.pick(outcome.meanings.boxes["2"], "Competing event")
    add_condition(hands, patients.conditions)
    for field in (outcome.censor_at, groups.landmark):
        hands.type(field.editor, "2")
    hands.pick(outcome.decimal, "Comma: 1,5")
    hands.pick(outcome.order, "Day first")
    hands.pick(patients.repeats, "Keep the first row")
    for box in (outcome.time, outcome.entry, patients.id, patients.count, groups.exposure):
        hands.pick(box, "age")
    for box in (outcome.competing_event, outcome.competing_time):
        hands.pick(box, "age")
    hands.pick(outcome.kind, "Times in two columns")
    hands.pick(outcome.or_time, "age")
    hands.pick(outcome.kind, "A date for each event")
    for box in (
        outcome.start,
        *(each.boxes[0] for each in (outcome.ends, outcome.event_dates, outcome.competing_dates)),
    ):
        hands.pick(box, "age")


def test_every_setting_has_a_control(user, window, text_file, monkeypatch):
    without_refits(monkeypatch)
    user.open(text_file(TRIAL))
    hands = Hands(user)
    work_the_methods(hands, window)
    work_the_roles(hands, window)
    user.answers.append("Don't save")
    user.open(text_file("days,Control,Treated\n4,1,\n5,,1\n6,0,\n7,,1\n", "wide.csv"))
    work_a_column_for_each_group(hands, window)
    every = {f"{record.__name__}.{field.name}" for record in RECORDS for field in fields(record)}
    assert (every | {"event_name"}) - hands.changed == set()


def unnamed(container):
    return [
        widget
        for widget in container.findChildren(QWidget)
        if isinstance(widget, QComboBox | QLineEdit | QAbstractSpinBox | QAbstractItemView | QAbstractButton)
        and widget.isVisible()
        and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        and not isinstance(widget.parent(), QAbstractSpinBox)
        and not (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()))
    ]


def scrolls_sideways(window):
    return [
        area for area in window.findChildren(QScrollArea) if area.isVisible() and area.horizontalScrollBar().maximum()
    ]


def test_tab_leaves_every_form_and_comes_round_again(user, window, text_file, monkeypatch):
    def comes_round(start):
        user.wait()
        start.setFocus()
        for _ in range(80):
            window.focusNextChild()
            if window.focusWidget() is start:
                return True
        return False

    without_refits(monkeypatch)
    user.open(text_file(TRIAL))
    roles = window.data.roles
    roles.change(terms=(Term("age"),))
    roles.outcome.fold.click()
    assert comes_round(roles.outcome.kind)
    for key in ("tau", "cox"):
        page(window, key)
        assert comes_round(window.methods.picker.tree)


def test_every_form_has_named_controls_and_fits_a_small_screen(user, window, text_file, monkeypatch):
    without_refits(monkeypatch)
    text = TRIAL.replace(",age", ",age_of_the_patient_at_the_time_of_the_first_operation_in_completed_years")
    user.open(text_file(text.replace(",0,", ",alive_without_any_sign_of_the_disease_at_the_last_visit,")))
    window.resize(910, 480)  # 1366x768 at 150%
    roles = window.data.roles
    name = roles.settings.names[3]
    roles.change(event_values=("1",), group="arm", terms=(Term(name),), described=(Described(name),))
    for section in (roles.outcome, roles.patients, roles.groups):
        section.fold.click()
    user.wait()
    assert unnamed(roles) == []
    assert roles.minimumSizeHint().width() <= window.data.findChildren(QScrollArea)[-1].viewport().width() - 24
    for key in window.methods.picker.items:
        page(window, key)
        user.wait()
        assert (key, unnamed(window.methods), scrolls_sideways(window), window.width()) == (key, [], [], 910)
