"""The script that makes the Windows installer. Running the installer needs Windows."""

import shutil
import subprocess
import sys

import build_installer
import pytest

from engine.core.program import CONSOLE_NAME, WINDOWED_NAME
from engine.project.storage import SUFFIX
from engine.version import PRODUCT, VERSION
from tests.support import ROOT


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "dist" / "survival-workbench"
    (folder / "_internal" / "Qt").mkdir(parents=True)
    for name in (f"{WINDOWED_NAME}.exe", "_internal/Qt/a$b.dll", "_internal/Qt.txt"):
        (folder / name).write_text("x")
    return folder


@pytest.fixture
def installer(bundle):
    """What an earlier build left, which must not pass for this one's."""
    path = bundle.parent / f"survival-workbench-{VERSION}-setup.exe"
    path.write_text("stale")
    return path


def test_without_nsis_the_script_fails(bundle, installer, tmp_path):
    for name in ("packaging", "engine"):
        (tmp_path / name).mkdir()
    for source in [*ROOT.glob("packaging/*.py"), ROOT / "engine" / "version.py"]:
        shutil.copy(source, tmp_path / source.relative_to(ROOT))
    hide_nsis = "import runpy, shutil; shutil.which = lambda *words, **named: None; "
    code = hide_nsis + "runpy.run_path('build_installer.py', run_name='__main__')"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path / "packaging", capture_output=True, check=False)
    assert run.returncode == 1
    assert b"NSIS 3 was not found" in run.stderr
    assert not installer.exists()


@pytest.mark.parametrize(("status", "writes"), [(1, False), (1, True), (0, False)])
def test_a_compiler_that_made_no_sound_installer_fails_the_build(bundle, installer, monkeypatch, status, writes):
    def compile_badly(command):
        if writes:
            installer.write_text("half")
        return status

    monkeypatch.setattr(build_installer, "find_compiler", lambda: "makensis")
    monkeypatch.setattr(subprocess, "call", compile_badly)
    with pytest.raises(SystemExit, match="no installer"):
        build_installer.build(bundle)
    assert not installer.exists()


def test_another_systems_bundle_is_refused(bundle):
    (bundle / f"{WINDOWED_NAME}.exe").rename(bundle / WINDOWED_NAME)
    with pytest.raises(SystemExit, match="no Windows bundle"):
        build_installer.build(bundle)


def test_the_uninstaller_names_each_file_and_empties_a_folder_before_removing_it(bundle):
    lines = build_installer.removal_script(bundle).splitlines()
    inner_first = [r'Delete "$INSTDIR\_internal\Qt\a$$b.dll"', r'RMDir "$INSTDIR\_internal\Qt"']
    inner_first.append(r'RMDir "$INSTDIR\_internal"')
    others = {r'Delete "$INSTDIR\_internal\Qt.txt"', r'Delete "$INSTDIR\SurvivalWorkbench.exe"'}
    assert [line for line in lines if line not in others] == inner_first
    assert others <= set(lines)


def test_the_installer_uses_the_programs_own_names():
    script = (ROOT / "packaging" / "installer.nsi").read_text("ascii")
    for name in (f'"{PRODUCT}"', f'"{WINDOWED_NAME}.exe"', f'"{CONSOLE_NAME}.exe"', f'\\{SUFFIX}"'):
        assert name in script


@pytest.mark.skipif(build_installer.find_compiler() is None, reason="NSIS is not installed")
def test_nsis_compiles_it_without_a_warning(bundle, installer):
    assert build_installer.build(bundle) == installer
    assert installer.read_bytes().startswith(b"MZ")
