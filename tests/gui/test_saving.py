import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine.analysis.json_output import analysis_json
from engine.core import files
from engine.project.storage import open_file, save_project
from gui.files import preferences, recovery
from gui.widgets import dialogs
from tests.support import ROOT

# A real window that edits a cell, says so once that is on disk, and then stalls inside a second write.
DOOMED = """
import sys, time, zipfile
from pathlib import Path
from gui.shell.application import MainWindow, create_application

application, window, moment = create_application(), MainWindow(), sys.argv[1]
document = window.document

def wait(condition):
    while not condition():
        application.processEvents()
        time.sleep(0.01)

def stall(archive, name, data):
    archive.fp.write(b"half a file")
    archive.fp.flush()
    print("ready", flush=True)
    time.sleep(100)

window.files.open(Path(sys.argv[2]))
wait(lambda: document.loaded)
document.edit("typing", document.project.table.with_block(0, 0, [["77"]]))
wait(lambda: list(Path(sys.argv[3]).glob("recovery/*/origin.json")) and window.jobs.idle)
zipfile.ZipFile.writestr = stall
if moment == "idle":
    print("ready", flush=True)
elif moment == "saving":
    window.files.save()
else:
    document.edit("typing", document.project.table.with_block(0, 0, [["88"]]))
application.exec()
"""


def edit(window, text="99"):
    window.document.edit("typing", window.document.project.table.with_block(0, 0, [[text]]))


def recovery_files():
    return [path for path in (preferences.home() / "recovery").rglob("*") if path.is_file()]


def test_a_saved_project_gives_the_same_numbers(user, window, tmp_path):
    user.open("heart-attack")
    edit(window, "4")
    user.run()
    before = analysis_json(window.document.outcome.results)
    user.file_names.append(tmp_path / "p.swb")
    window.files.save()
    user.wait()
    user.open("kidney")
    user.open(tmp_path / "p.swb")
    user.run()
    assert (analysis_json(window.document.outcome.results), user.asked) == (before, [])
    assert preferences.recent_files() == [tmp_path / "p.swb"]


def test_closing_asks_first(user, window, qtbot, tmp_path):
    user.open("kidney")
    edit(window)
    for answer, names in (("Cancel", []), ("Save", [None])):
        user.answers, user.file_names = [answer], names
        window.close()
        qtbot.wait(20)
        assert window.isVisible()
    user.answers, user.file_names = ["Save"], [tmp_path / "p.swb"]
    window.close()
    qtbot.waitUntil(lambda: not window.isVisible())
    assert open_file(tmp_path / "p.swb")[0].table.columns[0][0] == "99"


def test_recovery_files_are_private_and_go_on_a_clean_exit(user, window, qtbot):
    user.open("kidney")
    edit(window)
    qtbot.waitUntil(lambda: any(path.name == recovery.ORIGIN for path in recovery_files()), timeout=60_000)
    work = next(path for path in recovery_files() if path.name == recovery.WORK)
    assert os.name == "nt" or (work.stat().st_mode & 0o777, work.parent.stat().st_mode & 0o777) == (0o600, 0o700)
    assert recovery.abandoned() is None  # its window is alive
    user.answers.append("Don't save")
    window.close()
    qtbot.waitUntil(lambda: not window.isVisible())
    assert not recovery_files()


@pytest.fixture
def scanner(monkeypatch):
    """Holds the files whose names are in the set, so that they cannot be replaced."""
    held, move = set(), os.replace

    def replace(source, target):
        if Path(target).name in held:
            raise PermissionError(errno.EACCES, "held")
        move(source, target)

    monkeypatch.setattr(files, "PAUSES", ())
    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(recovery, "DELAY_MS", 0)
    monkeypatch.setattr(recovery, "RETRY_MS", 0)
    return held


def test_an_autosave_is_not_lost_to_a_held_file(user, window, scanner):
    user.open("kidney")
    for text, held in (("1", ()), ("2", [recovery.WORK]), ("3", ())):
        scanner.clear()
        scanner.update(held)
        edit(window, text)
        user.wait()
        (copy,) = (path for path in recovery_files() if path.suffix == ".swb")
        assert open_file(recovery.Shelter(copy.parent, None).work)[0].table.columns[0][0] == text


def test_a_failed_autosave_is_tried_again(user, window, qtbot, scanner):
    user.open("kidney")
    scanner.add(recovery.ORIGIN)
    with qtbot.waitSignal(window.files.autosave.failed, timeout=60_000):
        edit(window)
    scanner.clear()
    qtbot.waitUntil(lambda: any(path.name == recovery.ORIGIN for path in recovery_files()), timeout=60_000)


def test_another_try_removes_the_copy_that_stood_in(user, window, tmp_path, scanner, monkeypatch):
    def close_the_other_program(*_, **__):
        assert (tmp_path / "p (2).swb").exists()
        scanner.clear()
        return "Try again"

    user.open("kidney")
    scanner.add("p.swb")
    user.file_names.append(tmp_path / "p.swb")
    monkeypatch.setattr(dialogs, "ask", close_the_other_program)
    window.files.save()
    user.wait()
    assert [path.name for path in tmp_path.glob("*.swb")] == ["p.swb"]


@pytest.mark.parametrize("moment", ["idle", "saving", "autosaving"])
def test_work_survives_a_kill(user, window, tmp_path, moment):
    user.open("kidney")
    save_project(window.document.project, project := tmp_path / "p.swb")
    saved = project.read_bytes()
    with subprocess.Popen(
        [sys.executable, "-c", DOOMED, moment, project, preferences.home()], cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as doomed:
        try:
            assert doomed.stdout.readline() == "ready\n"
        finally:
            doomed.kill()
    assert project.read_bytes() == saved
    user.answers.append("Recover")
    window.files.begin(None, None)
    user.wait()
    assert '"p.swb"' in user.asked[0]
    assert (window.document.project.table.columns[0][0], window.document.dirty) == ("77", True)
    window.files.save()
    user.wait()
    assert (open_file(project)[0].table.columns[0][0], recovery_files()) == ("77", [])
