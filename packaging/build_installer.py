"""Makes the Windows installer in dist/ from the Windows bundle there. NSIS 3 does this on any system."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build_bundle import FOLDER, HERE, VERSION, announce

NO_COMPILER = "NSIS 3 was not found, so there is no installer. Install it, or put makensis on the PATH."


def find_compiler() -> str | None:
    """Its Windows setup does not add it to the PATH."""
    homes = [Path(os.environ[name], "NSIS") for name in ("ProgramFiles(x86)", "ProgramFiles") if name in os.environ]
    return shutil.which("makensis") or shutil.which("makensis", path=os.pathsep.join(map(str, homes)))


def removal_script(folder: Path) -> str:
    """Names each file and folder, so that the uninstaller leaves whatever the user has put among them."""
    lines = []
    for path in sorted(folder.rglob("*"), reverse=True):  # a folder comes after what it holds
        name = "\\".join(path.relative_to(folder).parts).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def build(folder: Path) -> Path:
    """Exits with an error unless it made a new installer."""
    installer = folder.parent / f"survival-workbench-{VERSION}-setup.exe"
    installer.unlink(missing_ok=True)
    if not (folder / "SurvivalWorkbench.exe").is_file():
        sys.exit(f"{folder} holds no Windows bundle, so there is no installer. Build the bundle on Windows first.")
    if (compiler := find_compiler()) is None:
        sys.exit(NO_COMPILER)
    with tempfile.TemporaryDirectory() as work:
        removal = Path(work, "removal.nsh")
        removal.write_text(removal_script(folder), "utf-8-sig")
        kilobytes = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) // 1024
        values = {
            "FILES": folder / "*",
            "INSTALLER": installer,
            "KILOBYTES": kilobytes,
            "REMOVAL": removal,
            "VERSION": VERSION,
        }
        defines = [f"-D{name}={value}" for name, value in values.items()]
        status = subprocess.call([compiler, "-V2", "-WX", *defines, str(HERE / "installer.nsi")])
    if status or not installer.is_file():
        installer.unlink(missing_ok=True)
        sys.exit(f"NSIS ended with status {status}, and there is no installer.")
    return installer


if __name__ == "__main__":
    announce(build(FOLDER))
