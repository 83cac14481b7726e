"""The data that these scripts run on."""

import csv
import os
import subprocess
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from engine.core.sample import Sample


def published_sets():
    """Every right-censored outcome in R's survival, KMsurv and MASS: by name, the whole set and its groups."""
    sets = {}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["Rscript", str(Path(__file__).with_name("export_sets.R")), folder], check=True)
        for path in sorted(Path(folder).iterdir()):
            time, status, group = np.array(list(csv.reader(path.read_text("utf-8").splitlines()))[1:]).T
            whole = Sample.of(time.astype(float), status == "1")
            levels = np.unique(group) if len(set(group)) > 1 else ()
            sets[path.stem] = whole, {f"{path.stem}: {level}": whole.subset(group == level) for level in levels}
    return sets


def samples(cell, count, seed=1):
    draws = cell.draw(np.random.default_rng(seed), count)
    return [draws.sample(row) for row in range(count)]
