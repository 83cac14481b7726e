"""The commands' options. Scripts depend on these names: add to them, and rename none."""

import argparse
from pathlib import Path
from typing import NoReturn

from engine.core.errors import InputError
from engine.version import PRODUCT, VERSION

COMMANDS = ("methods", "analyze", "simulate", "self-test")
PROGRAM = "survival-workbench"
EXAMPLE_HELP = "kidney, heart-attack, thalassemia, life-test, leukaemia or veteran"


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: object) -> None:
        # An abbreviation that works today would break when a later option shares its start.
        super().__init__(allow_abbrev=False, **settings)  # type: ignore[arg-type]

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.", hint=f"See {self.prog} --help.")


def _add_input(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a spreadsheet, a text table or a project")
    source.add_argument("--example", metavar="NAME", help=EXAMPLE_HELP)


def _add_shared(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        action="append",
        metavar="ID[:key=value,...]",
        help="repeatable; default: km and the standard families",
    )
    parser.add_argument("--level", type=float, help="confidence level (default 0.95)")
    parser.add_argument("--seed", type=int, help="seed of everything random (default 1)")
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.add_argument(
        "--out",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="export to Excel, PDF or Word, by the file's ending (repeatable)",
    )


def _add_analyze(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    reading = parser.add_argument_group("reading the file").add_argument
    reading("--sheet", metavar="NAME", help="default: the one sheet that holds data")
    reading("--header-row", type=int, metavar="N", help="the row of the column names; 0 for none")
    reading("--encoding", metavar="NAME", help="of a text file, such as cp1256")
    reading("--date-order", choices=("dmy", "mdy"), help="where the dates leave it open")
    reading("--decimal", choices=("point", "comma"), help="where the numbers leave it open")
    role = parser.add_argument_group("column roles (by name or letter)").add_argument
    role("--time", metavar="COL", help="follow-up time")
    role("--start", metavar="COL", help="the date on which follow-up starts")
    role(
        "--end",
        action="append",
        metavar="COL",
        help="the date on which it ends; if repeated, the first one filled counts",
    )
    role("--event", metavar="COL", help="status")
    role("--event-value", action="append", metavar="V", help="a status value that means the event (repeatable)")
    role("--all-events", action="store_true", help="nobody is censored")
    role("--group", metavar="COL", help="analyse and compare these groups")
    role("--count", metavar="COL", help="how many patients each row stands for")
    role(
        "--covariate",
        dest="terms",
        action="append",
        type=lambda name: (name, False),
        metavar="COL",
        help="a Cox term (repeatable)",
    )
    role(
        "--factor",
        dest="terms",
        action="append",
        type=lambda name: (name, True),
        metavar="COL",
        help="a categorical Cox term (repeatable)",
    )
    role(
        "--reference",
        action="append",
        default=[],
        metavar="COL=LEVEL",
        help="the reference level of a Cox term (repeatable)",
    )
    role(
        "--unit",
        choices=("days", "weeks", "months", "years", "hours"),
        help="of the times, or of the follow-up worked out from dates",
    )
    _add_shared(parser)
    parser.add_argument("--at", metavar="T,T,...", help="times of the survival table")
    parser.add_argument("--tau", type=float, metavar="T", help="horizon of the restricted mean")
    parser.add_argument(
        "--life-table",
        metavar="WIDTH|T,T,...",
        help="add an actuarial life table with this interval, or these cut points",
    )
    parser.add_argument("--gof", action="store_true", help="test each fit by a parametric bootstrap")
    parser.add_argument(
        "--compare-wavelets",
        action="store_true",
        help="compare the paper's nine wavelet combinations with the plain fit",
    )
    parser.add_argument(
        "--figure",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="save the survival figure: .png, .svg or .pdf (repeatable)",
    )


def _add_simulate(parser: argparse.ArgumentParser) -> None:
    design = parser.add_mutually_exclusive_group(required=True).add_argument
    design("--study", metavar="NAME", help="wavelet, semiparametric, rank-regression, prior-conflict or pareto-poisson")
    design("--truth", metavar="FAMILY:key=value,...", help="the true distribution of a design of your own")
    design("--like", type=Path, metavar="FILE", help="rank the methods on data like this project's or spreadsheet's")
    parser.add_argument(
        "--mix",
        metavar="FAMILY:key=value,...,share=S",
        help="a second true distribution, for this share of the patients",
    )
    parser.add_argument("--n", action="append", type=int, help="sample size (repeatable)")
    parser.add_argument(
        "--censoring", metavar="KIND:fraction=F", help="type1 or uniform, with the expected censored share"
    )
    parser.add_argument(
        "--contamination",
        metavar="KIND:fraction=F,...",
        help="outliers (with factor=K), noise, or cauchy (with scale=S)",
    )
    parser.add_argument("--replicates", type=int, metavar="N", help="default 1000")
    parser.add_argument(
        "--bootstrap-coverage",
        action="store_true",
        help="also measure coverage that needs a bootstrap in every replicate (slow)",
    )
    parser.add_argument("--cores", type=int, metavar="N", help="default: all; the numbers do not depend on it")
    _add_shared(parser)


def command_parser() -> Parser:
    parser = Parser(prog=PROGRAM)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("methods", description="List the methods and their options.").add_argument(
        "--json", action="store_true", help="print JSON"
    )
    _add_analyze(commands.add_parser("analyze", description="Analyse a spreadsheet, a project or an example."))
    _add_simulate(commands.add_parser("simulate", description="Judge methods on simulated data."))
    commands.add_parser(
        "self-test", description="Check this installation against built-in reference answers."
    ).add_argument("--json", action="store_true", help="print JSON")
    return parser


def window_parser() -> Parser:
    parser = Parser(
        prog=PROGRAM,
        description="Open the window.",
        epilog=f"Commands, each with its own --help: {', '.join(COMMANDS)}.",
    )
    _add_input(parser)
    parser.add_argument("--version", action="version", version=f"{PRODUCT} {VERSION}")
    return parser
