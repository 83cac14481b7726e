import gc
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from engine.analysis.update import plan_update
from engine.project.analysis import Analysis
from engine.project.examples import open_example
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Bands, Crossed, Formula, Merge, Merged
from engine.project.plan import Choice, Plan
from engine.project.roles import Described, Roles
from engine.project.scope import Condition
from gui.columns.conditions import ConditionDialog, ConditionsEditor
from gui.columns.labels import LabelsDialog
from gui.columns.new_column import NewColumnDialog, offer_bands
from gui.columns.update import UpdateDialog
from gui.project.document import Document, Origin
from gui.project.jobs import Jobs
from gui.widgets import dialogs
from tests.gui.driving import press, words_on

ROLES = Roles(time="os_days", event="os_event", group="arm", described=(Described("nodes group"),))
TRIAL = replace(
    open_example("colon-trial"),
    analyses=(Analysis("Overall survival", roles=ROLES, plan=Plan((Choice("km"),))),),
    labels=Labels(),
)


class Desk:
    """A document with no window around it."""

    def __init__(self, qtbot):
        self.qtbot, self.parent = qtbot, QWidget()
        self.document = Document(Jobs(self.parent), self.parent)
        self.document.open(TRIAL, Origin())

    def wait(self):
        self.qtbot.waitUntil(lambda: self.document.jobs.idle, timeout=20_000)

    def show(self, kind, *arguments):
        dialog = kind(self.parent, self.document, *arguments)
        dialog.show()
        self.wait()
        return dialog

    def pick(self, box, text):
        box.setCurrentIndex(box.findText(text))
        assert box.currentText() == text
        box.activated.emit(box.currentIndex())
        self.wait()

    def type(self, field, text):
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.wait()

    def enter(self, dialog):
        assert dialog.width() <= 890 and dialog.height() <= 460  # 1366x768 at 150%, less the frame and task bar
        self.qtbot.keyClick(dialog, Qt.Key.Key_Return)
        self.wait()


@pytest.fixture
def desk(qtbot):
    gc.disable()  # as in the program, which collects on the window's thread only
    desk = Desk(qtbot)
    yield desk
    desk.wait()
    desk.parent.deleteLater()
    qtbot.wait(1)
    gc.enable()


def lines(listing):
    return [
        [listing.item(at, place).text() for place in range(listing.columnCount())] for at in range(listing.rowCount())
    ]


def test_bands_are_previewed_added_and_undone(desk):
    dialog = desk.show(NewColumnDialog)
    desk.pick(dialog.page.column, "age")
    desk.type(dialog.page.cuts, "65")
    assert lines(dialog.listing) == [["<65", "567"], ["≥65", "362"]]  # R: table(age >= 65)
    desk.enter(dialog)
    assert desk.document.project.columns[-1] == Bands("age group", "age", (65,))
    desk.document.history.undo()
    assert desk.document.project.columns == TRIAL.columns


def test_levels_are_merged_and_columns_crossed_from_lists(desk):
    dialog = desk.show(NewColumnDialog)
    desk.pick(dialog.kind, "Levels merged")
    desk.pick(dialog.page.column, "arm")
    for level in ("Lev", "Obs"):
        desk.type(dialog.page.levels.fields[level], "no")
    desk.enter(dialog)
    dialog = desk.show(NewColumnDialog)
    desk.pick(dialog.kind, "Two columns crossed")
    desk.pick(dialog.page.first, "arm merged")
    desk.pick(dialog.page.second, "sex")
    desk.enter(dialog)
    assert desk.document.project.columns[1:] == (
        Merged("arm merged", "arm", (Merge(("Lev", "Obs"), "no"),)),
        Crossed("arm merged and sex", "arm merged", "sex"),
    )


def test_a_bad_formula_shows_its_fault_and_keeps_what_was_typed(desk):
    dialog = desk.show(NewColumnDialog)
    desk.pick(dialog.kind, "A formula")
    desk.type(dialog.page.formula, "2*(")
    desk.enter(dialog)
    assert dialog.isVisible()
    assert "at its end" in dialog.fault.text()
    next(action for action in dialog.page.columns.menu().actions() if action.text() == "age").trigger()
    desk.qtbot.keyClicks(dialog.page.formula, ")")
    desk.type(dialog.name, "nodes")
    assert "Another column has that name" in dialog.fault.text()
    desk.type(dialog.name, "x")
    desk.enter(dialog)
    assert desk.document.project.columns[-1] == Formula("x", "2*(age)")


def test_a_new_column_is_changed_and_is_deleted_only_after_a_warning(desk, monkeypatch):
    dialog = desk.show(NewColumnDialog, TRIAL.columns[0])
    assert dialog.page.cuts.text() == "5"
    desk.type(dialog.name, "N")
    desk.enter(dialog)
    assert "N" in desk.document.analysis.columns
    for answer, left in (("Cancel", 1), ("Delete", 0)):
        monkeypatch.setattr(dialogs, "ask", lambda *_, answer=answer: answer)
        dialog = desk.show(NewColumnDialog)
        desk.pick(dialog.which, "N")
        press(dialog, "&Delete")
        assert len(desk.document.project.columns) == left


def test_the_offer_of_bands_needs_only_a_number_and_enter(desk):
    def answer():
        dialog = QApplication.activeModalWidget()
        desk.qtbot.keyClicks(dialog.focusWidget(), "50, 65")
        desk.qtbot.keyClick(dialog, Qt.Key.Key_Return)
        dialog.reject()

    QTimer.singleShot(0, answer)
    assert offer_bands(desk.parent, desk.document, "age") == "age group"
    assert desk.document.project.columns[-1].cuts == (50, 65)


def test_labels_order_and_control_of_several_columns_are_one_step(desk):
    dialog = desk.show(LabelsDialog)
    desk.type(dialog.levels.fields["Obs"], "Lev")
    desk.pick(dialog.column, "arm")
    assert "does not merge" in dialog.fault.text()
    desk.type(dialog.levels.fields["Obs"], "None")
    dialog.levels.arrows["Obs", -1].click()
    desk.pick(dialog.control, "Obs")
    desk.pick(dialog.column, "age")
    assert not dialog.levels.fields
    desk.type(dialog.label, "Age")
    desk.enter(dialog)
    assert desk.document.project.labels == Labels(
        {"arm": ColumnLabels("", {"Obs": "None"}, ("Lev", "Obs", "Lev+5FU"), "Obs"), "age": ColumnLabels("Age")}
    )
    desk.document.history.undo()
    assert desk.document.project.labels == Labels()


def test_conditions_are_made_from_lists_and_removed(desk):
    editor = ConditionsEditor(desk.document)
    editor.setParent(desk.parent)
    dialog = desk.show(ConditionDialog)
    desk.pick(dialog.column, "nodes")
    desk.pick(dialog.operator, "is over")
    desk.type(dialog.value, "4")
    assert "18 with no value" in dialog.remarks.text()  # R: sum(is.na(nodes))
    desk.enter(dialog)
    dialog = desk.show(ConditionDialog)
    desk.pick(dialog.column, "arm")
    desk.enter(dialog)
    assert dialog.isVisible()
    dialog.levels.item(2).setCheckState(Qt.CheckState.Checked)
    desk.enter(dialog)
    desk.parent.show()
    assert words_on(editor) == "nodes is over 4 and arm is Obs"
    press(editor, "Remove")
    assert desk.document.analysis.scope.conditions == (Condition("arm", "=", ("Obs",)),)


def test_an_update_is_shown_before_it_is_made_and_can_be_undone(desk):
    update = plan_update(desk.document.project, TRIAL.table.without_rows([0]))
    dialog = desk.show(UpdateDialog, update)
    assert lines(dialog.listing)[0] == ["Overall survival", "929", "928", "452", "451"]
    assert "fewer events" in words_on(dialog)
    desk.enter(dialog)
    assert len(desk.document.project.table) == 928
    desk.document.history.undo()
    assert len(desk.document.project.table) == 929
