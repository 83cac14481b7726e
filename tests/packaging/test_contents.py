"""What the bundle leaves out must be what the program does not use."""

import ast
import subprocess
import sys
from functools import cache
from pathlib import Path

import contents
import pytest

from engine.reading.samples import FILES, FOLDER
from tests.support import ROOT


@cache
def names_used():
    """What is imported, and what is reached as `scipy.something`, which loads it too."""
    names = set()
    for path in [ROOT / "main.py", *ROOT.glob("engine/**/*.py"), *ROOT.glob("gui/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Import():
                    names.update(alias.name for alias in node.names)
                case ast.ImportFrom():
                    names.update(f"{node.module}.{alias.name}" for alias in node.names)
                case ast.Attribute(value=ast.Name(id="scipy")) if not node.attr.startswith("_"):
                    names.add(f"scipy.{node.attr}")
    return names


def left_out(names):
    return sorted(name for name in names if any(f"{name}.".startswith(f"{each}.") for each in contents.UNUSED_MODULES))


def test_the_program_names_no_module_that_is_left_out():
    assert left_out(["scipy.stats.norm", "scipy.special", "sslx"]) == ["scipy.stats.norm"]
    assert left_out(names_used()) == []


def test_every_part_of_scipy_in_use_is_asked_for():
    parts = {".".join(name.split(".")[:2]) for name in names_used() if name.startswith("scipy.")}
    assert parts and parts <= set(contents.UNSEEN_MODULES)


def test_the_libraries_load_without_the_modules_that_are_left_out():
    libraries = [*contents.UNSEEN_MODULES, "pywt", "openpyxl", "docx", "chardet", "xlrd", "python_calamine"]
    code = f"import sys; sys.modules.update(dict.fromkeys({contents.UNUSED_MODULES})); import {', '.join(libraries)}"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr


def test_the_self_tests_files_are_bundled():
    bundled = {Path(source): folder for source, folder in contents.data_files()}
    assert {bundled[FOLDER / name] for name in FILES} == {"resources/formats"}
    assert bundled[ROOT / "resources" / "self_test.json"] == "resources"


def test_the_font_is_bundled_with_its_licence():
    names = {Path(source).name for source, folder in contents.data_files() if folder == "resources/fonts"}
    assert names == {"LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf", "LICENSE.txt"}


@pytest.mark.parametrize(
    ("destination", "used"),
    [
        (r"PySide6\plugins\imageformats\qtiff.dll", True),
        ("PySide6/Qt/plugins/imageformats/libqtiff.so", True),
        (r"PySide6\plugins\platforms\qwindows.dll", True),
        ("PySide6/Qt/lib/libicuuc.so.73", True),
        (r"PySide6\plugins\imageformats\qwebp.dll", False),
        (r"PySide6\Qt6Network.dll", False),
        ("icuuc.dll", False),
    ],
)
def test_which_of_qts_files_stay(destination, used):
    assert contents.is_used(destination) == used
