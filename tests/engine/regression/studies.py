"""The data that the regression tests share, and R's answers on them."""

import csv
import json

from engine.analysis import runner
from engine.analysis.report import PARTS
from engine.cohort.build import build_cohort
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.plan import Choice, Plan
from engine.project.roles import Roles, Term
from engine.report.content import Grid
from engine.table.table import Table
from tests.support import ROOT

ANSWERS = json.loads((ROOT / "tests/reference/regression_answers.json").read_text("utf-8"))


def example(name):
    with (ROOT / f"resources/examples/{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return Table.of({header: list(cells) for header, *cells in zip(*csv.reader(file), strict=True)})


COLON, MGUS, TRANSPLANTS = map(example, ("colon-trial", "mgus", "transplants"))
DEATHS = {"time": "os_days", "event": "os_event", "unit": "days"}
BY_ARM = {**DEATHS, "group": "arm", "control": "Obs"}
PROGRESSION = {"time": "time", "event": "status", "event_values": ("progression",), "competing_values": ("died",)}


def rerun(table, analysis, labels=Labels()):
    return runner.run(build_cohort(table, analysis.roles, analysis.scope, labels), analysis)


def analysed(table, roles, *terms, labels=Labels(), **plan):
    terms = tuple(Term(term) if isinstance(term, str) else term for term in terms)
    return rerun(table, Analysis(roles=Roles(**roles, terms=terms), plan=Plan((Choice("km"),), **plan)), labels)


def blocks(results, part_id):
    return PARTS[part_id].blocks(results)


def tables(results, part_id):
    return [block for block in blocks(results, part_id) if isinstance(block, Grid)]


def printed(table):
    return [table.texts(row) for row in table.rows]


def estimates(terms):
    return {"coef": [term.coefficient.value for term in terms], "se": [term.coefficient.se for term in terms]}
