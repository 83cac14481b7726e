"""The self-test's visit to the window, and the Help menu's way to it."""

import sys

import pytest

from engine.cli import self_test
from gui.self_test import record
from tests.support import ROOT


def program(monkeypatch, module, code):
    monkeypatch.setattr(module, "own_command", lambda windowed: [sys.executable, "-c", code])


def test_the_window_passes(tmp_path):
    self_test._check_window(tmp_path)
    assert (tmp_path / "window.txt").read_text() == ""


@pytest.mark.parametrize(
    ("fault", "message"),
    [("import os; os._exit(3)", "status 3"), ("sys.modules['pyqtgraph'] = None", "pyqtgraph")],
)
def test_a_window_that_cannot_start_or_draw_fails(tmp_path, monkeypatch, fault, message):
    program(monkeypatch, self_test, f"import sys; sys.path[:0] = [{str(ROOT)!r}]; {fault}; import main; main.main()")
    with pytest.raises(AssertionError, match=message):
        self_test._check_window(tmp_path)


@pytest.mark.parametrize(("status", "verdict"), [(0, "passed every check"), (1, "FAILED")])
def test_the_record_can_be_filed(user, window, tmp_path, monkeypatch, status, verdict):
    program(monkeypatch, record, f"print('what was checked'); raise SystemExit({status})")
    user.answers.append(record.SAVE)
    user.file_names.append(tmp_path / "record.txt")
    record.run_self_test(window, window.jobs, window.exports)
    user.wait()
    assert verdict in user.asked[0]
    assert (tmp_path / "record.txt").read_text("utf-8") == "what was checked\n"
