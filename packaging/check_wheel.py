"""Installs the program outside the checkout, and checks that it opens its window and passes its self-test.

python packaging/check_wheel.py          from a wheel built here
python packaging/check_wheel.py --git    from this repository's last commit, by its git URL
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OPEN_WINDOW = """
import pathlib, sys
from PySide6.QtCore import QTimer
import gui
from gui.application import MainWindow, create_application

assert pathlib.Path(sys.prefix) in pathlib.Path(gui.__file__).parents, "the checkout was imported"
application = create_application()
window = MainWindow()
window.show()
window.document.inspected.connect(window.run)
window.document.analysed.connect(lambda: (window.show_help(), window.jobs.shut_down(), application.exit(0)))
QTimer.singleShot(60_000, lambda: application.exit(1))
window.files.open_example("veteran")
sys.exit(application.exec())
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        environment = {**os.environ, "SURVIVAL_WORKBENCH_HOME": str(folder / "home"), "PYTHONPATH": ""}

        def run(*command: object, **settings: str) -> None:
            subprocess.run([str(word) for word in command], cwd=folder, env=environment | settings, check=True)

        run(sys.executable, "-m", "venv", "venv")
        pip = (scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
        if "--git" in sys.argv:
            source = f"git+{ROOT.as_uri()}"
        else:
            run(*pip, "wheel", "--no-deps", ROOT)
            source = str(next(folder.glob("*.whl")))
        run(*pip, "install", "--constraint", ROOT / "packaging" / "requirements.txt", source)
        run(scripts / "survival-workbench", "self-test")
        run(scripts / "python", "-c", OPEN_WINDOW, QT_QPA_PLATFORM="offscreen")
    print("The installed copy passes its self-test and opens its window.")


if __name__ == "__main__":
    main()
