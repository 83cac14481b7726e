"""Builds the self-contained folder and its archive in dist/, and runs its self-test."""

import os
import platform
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HERE = ROOT / "packaging"
VERSION = runpy.run_path(str(ROOT / "engine" / "version.py"))["VERSION"]
FOLDER, WORK = ROOT / "dist" / "survival-workbench", ROOT / "build"
NOTICE_WORDS = ("licen", "copying", "notice")
QT_NOTICE = """Qt and PySide6 are used unchanged under the GNU Lesser General Public License, version 3, whose
text follows with that of the General Public License on which it builds. They are separate library
files in this folder, which you may replace with your own build. The Qt Company publishes their
source code, and lists the third-party code inside Qt, at qt.io."""


def _package_notices() -> Iterator[tuple[str, str]]:
    pins = [line.partition("==")[0] for line in (HERE / "requirements.txt").read_text().splitlines() if "==" in line]
    for package in map(metadata.distribution, [*pins, "pyinstaller"]):
        files = [
            file
            for file in package.files or ()
            if any(word in str(file).lower() for word in NOTICE_WORDS) and file.suffix not in (".py", ".pyc")
        ]
        stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or []
        yield (
            f"{package.name} {package.version}",
            "\n\n".join([*stated, *(Path(file.locate()).read_text("utf-8", "replace") for file in files)]),
        )
    yield "Qt", "\n\n".join([QT_NOTICE, *(path.read_text("utf-8") for path in sorted((HERE / "licences").iterdir()))])
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).exists():
            yield f"Python {platform.python_version()}", path.read_text("utf-8", "replace")
            break


def _system_notices() -> Iterator[tuple[str, str]]:
    """For the libraries that PyInstaller took from a Debian or Ubuntu system."""
    if not shutil.which("dpkg-query"):
        return
    sources = (WORK / "survival-workbench" / "sources.txt").read_text("utf-8").splitlines()
    names = [f"*/{Path(source).name}" for source in sources if source.startswith(("/lib", "/usr/lib"))]
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True, check=False).stdout
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield package, path.read_text("utf-8", "replace")


def main() -> None:
    build = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN"]
    subprocess.run(
        [*build, "--distpath", FOLDER.parent, "--workpath", WORK, HERE / "survival-workbench.spec"], check=True
    )
    notices = (f"{'=' * 78}\n{name}\n{'=' * 78}\n{text}\n" for name, text in (*_package_notices(), *_system_notices()))
    (FOLDER / "THIRD-PARTY-NOTICES.txt").write_text("\n".join(notices), "utf-8")
    shutil.copy(HERE / "README.txt", FOLDER)
    shutil.copy(ROOT / "resources" / "icon.png", FOLDER)
    with tempfile.TemporaryDirectory() as elsewhere:
        subprocess.run([FOLDER / "survival-workbench", "self-test"], cwd=elsewhere, check=True)
    name = f"survival-workbench-{VERSION}-{platform.system().lower()}-{platform.machine().lower()}"
    archive = Path(
        shutil.make_archive(
            str(FOLDER.parent / name), "zip" if os.name == "nt" else "gztar", FOLDER.parent, FOLDER.name
        )
    )
    print(f"Built {archive.relative_to(ROOT)}: {archive.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
