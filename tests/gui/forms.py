"""Helpers that work the forms."""

from PySide6.QtCore import Qt

TRIAL = "days,status,arm,age,stage,sex\n" + "".join(
    f"{5 + at * 37 % 41},{int(at % 5 > 0)},{'ab'[at % 2]},{40 + at * 7 % 31},{1 + at % 3},{'fm'[at // 3 % 2]}\n"
    for at in range(30)
)


def without_refits(monkeypatch):
    """Results otherwise follow each change unasked, which the tests of a form would only wait for."""
    monkeypatch.setattr("engine.analysis.runner.QUICK_ROWS", 0)


def page(window, key):
    window.tabs.setCurrentIndex(1)
    window.methods.picker.choose(key)
    return window.methods.picker.form


def tick_column(user, form, name, ticked=True):
    form.columns.items[name].setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
    user.wait()
