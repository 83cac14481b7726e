"""Sets up .venv from pinned versions the first time, then runs the program or its tools.

python packaging/bootstrap.py run [arguments of main.py]
python packaging/bootstrap.py test [arguments of pytest]
python packaging/bootstrap.py bundle
python packaging/bootstrap.py benchmark [names]
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)
CHECK_QT = (
    "import sys; from gui.shell.system_check import InputError, check_libraries\n"
    "try: check_libraries()\n"
    "except InputError as error: sys.exit(str(error))"
)
EVERY_CORE = ["-n", "auto", "--maxprocesses", "8", "--dist", "loadgroup"]  # a later -n 0 gives one process
# Each task's environment, its further pins, and its command. The benchmark's peers stay out of .venv.
TASKS = {
    "run": (".venv", [], [str(ROOT / "main.py")]),
    "test": (".venv", ["requirements-test.txt"], ["-m", "pytest", *EVERY_CORE]),
    "bundle": (".venv", ["requirements-bundle.txt"], [str(ROOT / "packaging" / "build_bundle.py")]),
    "benchmark": (".venv-benchmark", ["requirements-benchmark.txt"], ["-m", "tests.benchmarks.run"]),
}


def succeeds(*command: object, quiet: bool = False) -> bool:
    """Output goes to standard error, so that `run analyze --json` prints nothing but JSON."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call([str(word) for word in command], stdout=output, stderr=output) == 0
    except OSError:
        return False


def ensure_environment(folder: Path) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    made = folder / "bootstrap-made"
    if made.exists() and succeeds(python, "-c", "pass", quiet=True):
        return python
    if not succeeds(python, "-m", "pip", "--version", quiet=True):
        print(f"Making {folder.name} ...", file=sys.stderr)
        if not succeeds(sys.executable, "-m", "venv", "--clear", folder):
            sys.exit(
                "Python could not make an environment. On Debian or Ubuntu, run: sudo apt-get install python3-venv"
            )
    made.touch()
    return python


def ensure_installed(folder: Path, python: Path, pins: Path) -> None:
    stamp, wanted = folder / (pins.name + ".installed"), hashlib.sha256(pins.read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing the versions in {pins.name} ...", file=sys.stderr)
    if not succeeds(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", pins):
        sys.exit("The packages could not be installed. The first run needs a network: connect, and run this again.")
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"Survival Workbench needs Python 3.11 or later, and this is {sys.version.split()[0]}. Install a newer one."
        )
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        print(__doc__, file=sys.stderr)
        return 2
    task = sys.argv[1]
    name, more_pins, command = TASKS[task]
    python = ensure_environment(ROOT / name)
    for pins in ["requirements.txt", *more_pins]:
        ensure_installed(ROOT / name, python, ROOT / "packaging" / pins)
    # `run` keeps the user's folder, for their file names, and checks Qt itself only when it needs it.
    if task != "run" and subprocess.call([str(python), "-c", CHECK_QT], cwd=ROOT):
        return 2
    with subprocess.Popen([str(python), *command, *sys.argv[2:]], cwd=None if task == "run" else ROOT) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # the program got it too, and ends in its own way
                continue


if __name__ == "__main__":
    sys.exit(main())
