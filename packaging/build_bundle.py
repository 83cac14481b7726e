"""Builds the self-contained folder and its archive in dist/, and runs its self-test."""

import platform
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from contents import ROOT
from notices import notices, pinned_packages

HERE = ROOT / "packaging"
_NAMES = runpy.run_path(str(ROOT / "engine" / "version.py"))
PRODUCT, VERSION = _NAMES["PRODUCT"], _NAMES["VERSION"]
FOLDER, WORK = ROOT / "dist" / "survival-workbench", ROOT / "build"


def _freeze() -> Path:
    """Returns the folder that holds the programs."""
    build = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN"]
    subprocess.run(
        [*build, "--distpath", FOLDER.parent, "--workpath", WORK, HERE / "survival-workbench.spec"], check=True
    )
    if platform.system() != "Darwin":
        return FOLDER
    # The .app holds all that the folder does. The notices go beside it, since a file added inside breaks its seal.
    shutil.rmtree(FOLDER)
    FOLDER.mkdir()
    return (FOLDER.parent / f"{PRODUCT}.app").rename(FOLDER / f"{PRODUCT}.app") / "Contents" / "MacOS"


def _add_documents() -> None:
    libraries = (WORK / "survival-workbench" / "sources.txt").read_text("utf-8").splitlines()
    text = "\n".join(map(str, notices([*pinned_packages(), "pyinstaller"], libraries)))
    (FOLDER / "THIRD-PARTY-NOTICES.txt").write_text(text, "utf-8")
    shutil.copy(HERE / "README.txt", FOLDER)
    if platform.system() == "Linux":  # whose programs carry no icon
        shutil.copy(ROOT / "resources" / "icon.png", FOLDER)


def announce(built: Path) -> None:
    print(f"Built {built.parent.name}/{built.name}: {built.stat().st_size / 1e6:.0f} MB")


def main() -> None:
    programs = _freeze()
    _add_documents()
    with tempfile.TemporaryDirectory() as elsewhere:
        subprocess.run([programs / "survival-workbench", "self-test"], cwd=elsewhere, check=True)
    name = f"survival-workbench-{VERSION}-{platform.system().lower()}-{platform.machine().lower()}"
    kind = "zip" if platform.system() == "Windows" else "gztar"
    announce(Path(shutil.make_archive(str(FOLDER.parent / name), kind, FOLDER.parent, FOLDER.name)))


if __name__ == "__main__":
    main()
