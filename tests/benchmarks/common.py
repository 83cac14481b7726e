"""Data and timing shared by the benchmarks."""

import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
LONGEST_SECONDS = 300


@dataclass
class Row:
    work: str
    ours: str
    peers: str
    target: str
    met: bool


def best_of(repeats, work):
    """The shortest time, and the answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def seconds(value):
    return f"{value:.3g} s" if value >= 0.1 else f"{1000 * value:.3g} ms"


def within(work, measured, limit):
    return Row(work, seconds(measured), "", f"under {seconds(limit)}", measured < limit)


def patients(n, seed=0):
    """Columns of time, status, a 0/1 group and four numbers. Times are unrounded, and about 30% censored."""
    rng = np.random.default_rng(seed)
    terms = np.vstack([rng.integers(2, size=n), rng.normal(size=(4, n))])
    time, limit = 10 * rng.weibull(1.5, n) * np.exp(np.array([0.1, 0.2, -0.1, 0.05, 0]) @ terms), rng.uniform(0, 32, n)
    return np.vstack([np.minimum(time, limit), time <= limit, terms])


def csv_file(folder, n):
    """Written once for each size."""
    if not (path := folder / f"{n}.csv").exists():
        table, formats = np.vstack([np.arange(n), patients(n)]).T, ["%d", "%.8f", "%d", "%d", *["%.4f"] * 4]
        np.savetxt(path, table, formats, ",", header="id,time,status,arm,a,b,c,d", comments="")
    return path


def python(*words):
    command = [sys.executable, *map(str, words)]
    done = subprocess.run(command, cwd=ROOT, check=False, capture_output=True, text=True, timeout=LONGEST_SECONDS)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout
