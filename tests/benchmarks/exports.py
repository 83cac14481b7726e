"""The time and memory of writing a workbook."""

import json

from tests.benchmarks.common import Row, python, seconds

MOST_GROWTH_MB = 50
WRITE = """
import json, resource, sys, time
from pathlib import Path
from engine.core.progress import silent
from engine.report.content import ArrayRows, Field, Grid, Report, Section, Text
from engine.report.formats.excel import write_excel
import numpy as np

rows = 1_100_000
fields = (Field("Row", "row"), Field("Time", "time"), Field("Status", "count"), Field("Group", "count"))
columns = np.arange(rows), np.random.default_rng(0).random(rows), np.ones(rows, int), np.ones(rows, int)
sections = Section("", (Text(""),)), Section("", (Grid("Data", "Data", fields, ArrayRows(*columns)),))
before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
write_excel(Report("", "", sections), Path(sys.argv[1]), silent)
print(json.dumps([time.process_time() - start, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024]))
"""


def long_workbook(folder):
    """In a process of its own, so that the peak of memory is this work's."""
    took, growth = json.loads(python("-c", WRITE, folder / "long.xlsx"))
    ours = f"{seconds(took)}, and {growth:.0f} MB more memory"
    yield Row("Writing a 1,100,000 x 4 workbook", ours, "", f"under {MOST_GROWTH_MB} MB more", growth < MOST_GROWTH_MB)
