"""New columns, conditions and an update, on a million rows."""

from dataclasses import replace
from functools import partial

from engine.analysis.update import plan_update
from engine.columns.conditions import verdict
from engine.columns.live import full_table
from engine.project.new_columns import Bands, Crossed, Formula, Merge, Merged
from engine.project.project import Project
from engine.project.roles import Roles
from engine.project.scope import Condition
from engine.reading.reader import read_table
from tests.benchmarks.common import best_of, csv_file, within

ROWS = 1_000_000
RECIPES = (
    Formula("score", "log(time) + a * b"),
    Bands("band", "score", quantiles="quartiles"),
    Merged("treated", "arm", (Merge(("1",), "yes"),)),
    Crossed("both", "treated", "band"),
)


def new_columns(folder):
    table = read_table(csv_file(folder, ROWS))
    project = Project(table, columns=RECIPES)
    yield within("A new column of each kind, 1,000,000 rows", best_of(1, partial(full_table, project))[0], 3)
    conditions = (Condition("a", ">", ("0",)), Condition("id", "!=", ("7",)), Condition("treated", "=", ("yes",)))
    took, _ = best_of(1, lambda: [verdict(full_table(project), condition, Roles()).meets for condition in conditions])
    yield within("Three conditions, 1,000,000 rows", took, 2)
    earlier = replace(project, table=table.without_rows(range(ROWS - 1000, ROWS)))
    yield within("What an update changes, 1,000,000 rows", best_of(1, partial(plan_update, earlier, table))[0], 20)
