"""From a table to the patients of an analysis."""

from engine.cohort.build import build_cohort
from engine.project.roles import Roles
from engine.reading.reader import read_table
from engine.table.numbers import read_numbers
from tests.benchmarks.common import best_of, csv_file, within


def cohorts(folder):
    for n, limit in ((1000, 0.01), (1_000_000, 0.3)):
        table = read_table(csv_file(folder, n))
        parsing, _ = best_of(3, lambda table=table: read_numbers(table, table.find("time"), ""))
        whole, _ = best_of(3, lambda table=table: build_cohort(table, Roles(group="arm")))
        yield within(
            f"Cohort from {n:,} rows, with the search for repeats, beyond parsing times", whole - parsing, limit
        )
