"""Runs the benchmarks, or those named, and prints a Markdown table. Needs Linux and R's survival package."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if not os.environ.get("DISPLAY"):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

import shutil
import sys
import tempfile
from pathlib import Path


def main():
    # Imported here, so that the simulation's worker processes do not load the peers.
    from tests.benchmarks import beside_peers, on_its_own

    if not shutil.which("Rscript"):
        sys.exit("The benchmark needs R. On Debian or Ubuntu: sudo apt-get install r-cran-survival")
    with_peers = ("weibull", "many_weibulls", "kaplan_meier", "log_rank", "cox", "reading")
    benchmarks = {name: getattr(beside_peers, name) for name in with_peers}
    benchmarks |= {name: getattr(on_its_own, name) for name in ("methods", "simulation", "scaling", "window")}
    if set(sys.argv[1:]) - benchmarks.keys():
        sys.exit(f"The benchmarks are {', '.join(benchmarks)}.")
    print("| Work | Survival Workbench | Peers | Target | Met |\n|---|---|---|---|---|")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SURVIVAL_WORKBENCH_HOME"] = folder
        for name in sys.argv[1:] or benchmarks:
            for row in benchmarks[name](Path(folder)):
                print(
                    f"| {row.work} | {row.ours} | {row.peers} | {row.target} | {'yes' if row.met else 'NO'} |",
                    flush=True,
                )
                missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
