"""Runs the benchmarks, or those named, and prints a Markdown table. Needs Linux and R's survival and cmprsk."""

import os

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy does not compile itself at each start
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if not os.environ.get("DISPLAY"):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

BENCHMARKS = {
    "beside_peers": ("weibull", "many_weibulls", "kaplan_meier", "log_rank", "cox", "incidence", "reading"),
    "regression": ("fine_gray", "late_entry_cox", "adjusted_coverage"),
    "whole_command": ("whole_command",),
    "on_its_own": ("paper", "methods", "simulation", "scaling", "window"),
    "models": ("resistant_fits", "default_fits"),
    "cohorts": ("cohorts",),
    "live_window": ("results_unasked", "large_grid"),
    "exports": ("long_workbook",),
}


def main():
    if not shutil.which("Rscript"):
        sys.exit("The benchmark needs R. On Debian or Ubuntu: sudo apt-get install r-cran-survival r-cran-cmprsk")
    modules = {name: module for module, names in BENCHMARKS.items() for name in names}
    if set(sys.argv[1:]) - modules.keys():
        sys.exit(f"The benchmarks are {', '.join(modules)}.")
    print("| Work | Survival Workbench | Peers | Target | Met |\n|---|---|---|---|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SURVIVAL_WORKBENCH_HOME"] = folder
        for name in sys.argv[1:] or modules:
            # Imported here, so that the simulation's worker processes do not load the peers.
            for row in getattr(import_module(f"tests.benchmarks.{modules[name]}"), name)(Path(folder)):
                print(
                    f"| {row.work} | {row.ours} | {row.peers} | {row.target} | {'yes' if row.met else 'NO'} |",
                    flush=True,
                )
                missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
