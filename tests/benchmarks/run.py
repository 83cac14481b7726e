"""Runs the benchmarks, or those named, and prints a Markdown table. Needs Linux and R's survival and cmprsk."""

import os

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy does not compile itself at each start
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if not os.environ.get("DISPLAY"):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

import shutil
import sys
import tempfile
import traceback
from importlib import import_module
from pathlib import Path

BENCHMARKS = {
    "whole_command": ("whole_command",),
    "beside_peers": ("weibull", "many_weibulls", "kaplan_meier", "log_rank", "cox", "incidence", "reading"),
    "regression": ("late_entry_cox", "fine_gray", "adjusted_coverage"),
    "models": ("resistant_fits", "default_fits"),
    "on_its_own": ("paper", "methods", "simulation", "scaling", "window"),
    "live_window": ("results_unasked", "large_grid"),
    "cohorts": ("cohorts",),
    "new_columns": ("new_columns",),
    "exports": ("long_workbook",),
}
ONLY_WHEN_NAMED = ("adjusted_coverage", "long_workbook")  # slow, and no targets of speed


def _print(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def _met(module, name, folder):
    """Prints its rows. One that breaks, as on a wrong answer, does not cost the others."""
    met = True
    try:
        # Imported here, so that the simulation's worker processes do not load the peers.
        for row in getattr(import_module(f"tests.benchmarks.{module}"), name)(folder):
            _print(row.work, row.ours, row.peers, row.target, "yes" if row.met else "NO")
            met &= row.met
    except Exception:
        traceback.print_exc()
        _print(name, "failed", "", "", "NO")
        return False
    return met


def main():
    if not shutil.which("Rscript"):
        sys.exit("The benchmark needs R. On Debian or Ubuntu: sudo apt-get install r-cran-survival r-cran-cmprsk")
    modules = {name: module for module, names in BENCHMARKS.items() for name in names}
    if set(sys.argv[1:]) - modules.keys():
        sys.exit(f"The benchmarks are {', '.join(modules)}.")
    names = sys.argv[1:] or [name for name in modules if name not in ONLY_WHEN_NAMED]
    print("| Work | Survival Workbench | Peers | Target | Met |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SURVIVAL_WORKBENCH_HOME"] = folder
        met = [_met(modules[name], name, Path(folder)) for name in names]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
