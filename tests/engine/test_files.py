"""Writing never damages what was there, and never loses what was finished."""

import os

import pytest

from engine.core import files
from engine.core.files import WriteError, atomic_write, refuse_overwriting


def write(target, text):
    with atomic_write(target) as partial:
        partial.write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def held(monkeypatch, name, times):
    """Makes an `os` function fail as it does on Windows while another program has the file."""
    real, tries = getattr(os, name), []

    def attempt(*arguments):
        tries.append(arguments)
        if len(tries) <= times:
            raise PermissionError(13, "in use")
        return real(*arguments)

    monkeypatch.setattr(os, name, attempt)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    return tries


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_scanner_that_holds_the_new_file_is_waited_for(tmp_path, monkeypatch, step):
    tries = held(monkeypatch, step, 3)
    write(tmp_path / "report.txt", "new")
    assert (contents(tmp_path), len(tries)) == ({"report.txt": "new"}, 4)


def test_a_finished_file_is_kept_when_its_target_stays_locked(tmp_path, monkeypatch):
    (tmp_path / "report.txt").write_text("old")
    (tmp_path / "report (2).txt").write_text("another")
    held(monkeypatch, "replace", 100)
    with pytest.raises(WriteError, match=r'saved as "report \(3\)\.txt"') as caught:
        write(tmp_path / "report.txt", "new")
    assert contents(tmp_path) == {"report.txt": "old", "report (2).txt": "another", "report (3).txt": "new"}
    assert caught.value.kept.name == "report (3).txt"


def test_the_data_are_on_disk_before_the_name_is(tmp_path, monkeypatch):
    steps, replace = [], os.replace
    monkeypatch.setattr(os, "fsync", lambda descriptor: steps.append(os.fstat(descriptor).st_size))
    monkeypatch.setattr(os, "replace", lambda *paths: (steps.append("named"), replace(*paths)))
    write(tmp_path / "report.txt", "12345")
    assert steps == [5, "named"]


def test_a_full_disk_is_not_waited_for_and_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "report.txt").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: pytest.fail("waited"))
    with pytest.raises(WriteError, match="No space"):
        write(tmp_path / "report.txt", "new")
    assert contents(tmp_path) == {"report.txt": "old"}


def test_the_input_is_known_under_any_name(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "ward.xlsx").write_text("data")
    (tmp_path / "other.xlsx").write_text("data")
    os.link(tmp_path / "ward.xlsx", tmp_path / "linked.xlsx")
    refuse_overwriting(tmp_path / "other.xlsx", [tmp_path / "ward.xlsx", None])
    for name in ("folder/../ward.xlsx", "linked.xlsx"):
        with pytest.raises(WriteError, match="never overwritten"):
            refuse_overwriting(tmp_path / name, [None, tmp_path / "ward.xlsx"])
