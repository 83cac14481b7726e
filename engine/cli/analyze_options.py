"""The options of the analyze command. Scripts depend on these names: add to them, and rename none."""

from argparse import Action, ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import Any

_UNITS = ("days", "weeks", "months", "years", "hours")

Add = Callable[..., Action]


def _repeatable(add: Add, option: str, metavar: str, help: str, **settings: Any) -> None:
    add(option, metavar=metavar, help=f"{help} (repeatable)", action="append", **settings)


def _reading(add: Add) -> None:
    add("--sheet", metavar="NAME", help="default: the one sheet that holds data")
    add("--header-row", type=int, metavar="N", help="the row of the column names; 0 for none")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1256")
    add("--date-order", choices=("dmy", "mdy"), help="where the dates leave it open")
    add("--decimal", choices=("point", "comma"), help="where the numbers leave it open")


def _project(add: Add) -> None:
    _repeatable(add, "--analysis", "NAME", "run this analysis of a project; default: all", default=[])
    add("--data", type=Path, metavar="FILE", help="take a project's rows from a newer file")
    add("--name", metavar="TEXT", help="name this analysis")
    add("--save", type=Path, metavar="PROJECT", help="write a .swb; an analysis of this name is replaced, others stay")


def _outcome(add: Add) -> None:
    add("--time", metavar="COL", help="follow-up time")
    add("--or-time", metavar="COL", help="used where --time is empty")
    add("--start", metavar="COL", help="the date on which follow-up starts")
    _repeatable(add, "--end", "COL", "the date on which it ends; the first one filled counts")
    add("--event", metavar="COL", help="status")
    _repeatable(add, "--event-value", "V", "a status value that means the event")
    _repeatable(add, "--competing-value", "V", "a status value that rules the event out")
    add("--competing-event", metavar="COL", help="a second status column, whose event rules the first out")
    add("--competing-time", metavar="COL", help="its time, if that is another column")
    _repeatable(add, "--event-date", "COL", "a date of the event; the earliest date filled ends follow-up")
    _repeatable(add, "--competing-date", "COL", "a date of a competing event")
    add("--all-events", action="store_true", help="nobody is censored")
    add("--event-name", metavar="TEXT", help="what sentences call the event, such as relapse")
    add("--unit", choices=_UNITS, help="of the times, or of the follow-up worked out from dates")
    add("--report-unit", choices=_UNITS, help="of every time in the other options and in the output")
    add("--censor-at", metavar="T", help="end everyone's follow-up at this time")
    add("--entry", metavar="COL", help="when a patient came under observation")
    add("--landmark", metavar="T", help="start the clock again at this time")


def _patients(add: Add) -> None:
    _repeatable(add, "--where", "CONDITION", "keep the rows that meet it, as in nodes>4 or arm=a|b")
    add("--id", metavar="COL", help="the patient's identifier")
    add("--repeats", choices=("first", "merge", "cluster", "separate"), help="for a patient on several rows")
    add("--count", metavar="COL", help="how many patients each row stands for")


def _columns(add: Add) -> None:
    _repeatable(add, "--derive", "NAME=FORMULA", "a column from a formula", default=[])
    _repeatable(add, "--cut", "COL=V,V", 'bands, as "COL group"; or COL=median, tertiles or quartiles', default=[])
    _repeatable(add, "--recode", "COL:OLD|OLD=NEW", "rename or merge levels", default=[])
    _repeatable(add, "--cross", "COL", 'the combinations of two columns, as "COL and COL"', nargs=2, default=[])
    _repeatable(add, "--label", "COL[:LEVEL]=TEXT", "what reports call a column or a level", default=[])
    _repeatable(add, "--order", "COL=LEVEL|LEVEL", "the order of a column's levels", default=[])


def _groups(add: Add) -> None:
    add("--group", metavar="COL", help="analyse and compare these groups")
    add("--wide", action="store_true", help="one time column, and a 0/1 column for each group")
    add("--exposure", metavar="COL", help="when an exposure began; empty if never")
    add("--control", metavar="LEVEL", help="the group that the others are compared with")
    _repeatable(add, "--strata", "COL", "stratify the tests and models")
    add("--trend", action="store_true", help="test for a trend over the groups in their order")
    _repeatable(add, "--describe", "COL[=median|mean|categories]", "a row of the baseline table")
    add("--baseline-p", action="store_true", help="print p-values in the baseline table")
    add("--rates", action="store_true", help="events per person-time")
    _repeatable(add, "--subgroup", "COL", "the hazard ratio of two groups within each level")


def _regression(add: Add) -> None:
    _repeatable(add, "--covariate", "COL", "a term", dest="terms", type=lambda name: (name, False))
    _repeatable(add, "--factor", "COL", "a categorical term", dest="terms", type=lambda name: (name, True))
    _repeatable(add, "--reference", "COL=LEVEL", "the reference level of a term", default=[])
    _repeatable(add, "--per", "COL=N", "a term's ratio for N units", default=[])
    _repeatable(add, "--spline", "COL", "a curved term", default=[])
    _repeatable(add, "--periods", "COL=T,T", "a term's ratio in each period, cut at these times", default=[])
    add("--ties", choices=("efron", "breslow"), help="default: efron")
    add("--firth", action="store_true", help="Firth's penalty, for a model that separates")


def _results(add: Add) -> None:
    add("--at", metavar="T,T,...", help="times of the survival table")
    add("--tau", type=float, metavar="T", help="horizon of the restricted mean")
    add("--life-table", metavar="WIDTH|T,T,...", help="add an actuarial life table with this interval, or these cuts")
    add("--gof", action="store_true", help="test each fit by a parametric bootstrap")
    add("--compare-wavelets", action="store_true", help="compare the paper's nine wavelet combinations")
    _repeatable(add, "--dismiss", "CODE[:SUBJECT]=REASON", "answer a caution; the report prints the reason", default=[])
    add("--sections", metavar="ID,ID,...", help="the sections of the report; or all, or default")
    add("--identifiers", action="store_true", help="list the patients' identifiers beside the data used")
    add("--r-script", type=Path, metavar="FILE.R", help="write an R script that repeats the main tables, and its data")
    _repeatable(add, "--figure", "FILE", "save the survival figure, by the file's ending", default=[], type=Path)
    _repeatable(add, "--figure-set", "NAME=VALUE", "a setting of that figure, as in medians=yes", default=[])


def add_analyze_options(parser: ArgumentParser) -> None:
    for title, options in (
        ("reading the file", _reading),
        ("projects", _project),
        ("the outcome (columns by name or letter)", _outcome),
        ("which patients", _patients),
        ("new columns and labels", _columns),
        ("groups", _groups),
        ("Cox and Fine-Gray models", _regression),
        ("results", _results),
    ):
        options(parser.add_argument_group(title).add_argument)
