"""Installs the program outside the checkout, and runs its self-test, which also opens its window.

python packaging/check_wheel.py          from a wheel built here
python packaging/check_wheel.py --git    from this repository's last commit, by its git URL
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        environment = {**os.environ, "SURVIVAL_WORKBENCH_HOME": str(folder / "home"), "PYTHONPATH": ""}

        def run(*command: object) -> None:
            subprocess.run([str(word) for word in command], cwd=folder, env=environment, check=True)

        run(sys.executable, "-m", "venv", "venv")
        pip = (scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
        if "--git" in sys.argv:
            source = f"git+{ROOT.as_uri()}"
        else:
            run(*pip, "wheel", "--no-deps", ROOT)
            source = str(next(folder.glob("*.whl")))
        run(*pip, "install", "--constraint", ROOT / "packaging" / "requirements.txt", source)
        run(scripts / "survival-workbench", "self-test")
    print("The installed copy passes its self-test.")


if __name__ == "__main__":
    main()
