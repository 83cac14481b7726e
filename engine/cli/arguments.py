"""The commands' options. Scripts depend on these names: add to them, and rename none."""

import argparse
from pathlib import Path
from typing import NoReturn

from engine.cli.analyze_options import add_analyze_options
from engine.core.errors import InputError
from engine.project.options import OPTIONS
from engine.project.plan import METHOD_FORM
from engine.version import PRODUCT, VERSION

COMMANDS = ("methods", "analyze", "simulate", "self-test")
PROGRAM = "survival-workbench"
EXAMPLE_HELP = "colon-trial, mgus, transplants, veteran, leukaemia, kidney, heart-attack, thalassemia or life-test"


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


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    exports = "export to Excel, PDF or Word, by the file's ending (repeatable)"
    parser.add_argument("--out", action="append", default=[], type=Path, metavar="FILE", help=exports)


def _add_analyze(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    _add_output(parser)
    add_analyze_options(parser)


def _add_simulate(parser: argparse.ArgumentParser) -> None:
    design = parser.add_mutually_exclusive_group(required=True).add_argument
    design("--study", metavar="NAME", help="wavelet, semiparametric, rank-regression, prior-conflict or pareto-poisson")
    design("--truth", metavar="FAMILY:key=value,...", help="the true distribution of a design of your own")
    design("--like", type=Path, metavar="FILE", help="rank the methods on data like this project's or spreadsheet's")
    add = parser.add_argument
    add(
        "--mix",
        metavar="FAMILY:key=value,...,share=S",
        help="a second true distribution, for this share of the patients",
    )
    add("--n", action="append", type=int, help="sample size (repeatable)")
    add("--censoring", metavar="KIND:fraction=F", help="type1 or uniform, with the expected censored share")
    add(
        "--contamination",
        metavar="KIND:fraction=F,...",
        help="outliers (with factor=K), noise, or cauchy (with scale=S)",
    )
    add("--replicates", type=int, metavar="N", help="default 1000")
    add(
        "--bootstrap-coverage",
        action="store_true",
        help="also measure coverage that needs a bootstrap in every replicate (slow)",
    )
    add("--cores", type=int, metavar="N", help="default: all; the numbers do not depend on it")
    add("--method", action="append", metavar=METHOD_FORM, help="a method to judge (repeatable)")
    for option in (OPTIONS["level"], OPTIONS["seed"]):
        add(option.flag, type=option.type, help=option.setting.help)
    _add_output(parser)


def command_parser() -> Parser:
    parser = Parser(prog=PROGRAM)
    commands = parser.add_subparsers(dest="command", required=True)
    methods = commands.add_parser("methods", description="List the methods and their options.")
    methods.add_argument("--json", action="store_true", help="print JSON")
    _add_analyze(commands.add_parser("analyze", description="Analyse a spreadsheet, a project or an example."))
    _add_simulate(commands.add_parser("simulate", description="Judge methods on simulated data."))
    test = commands.add_parser("self-test", description="Check this installation against built-in reference answers.")
    test.add_argument("--json", action="store_true", help="print JSON")
    return parser


def window_parser() -> Parser:
    epilog = f"Commands, each with its own --help: {', '.join(COMMANDS)}."
    parser = Parser(prog=PROGRAM, description="Open the window.", epilog=epilog)
    _add_input(parser)
    parser.add_argument("--version", action="version", version=f"{PRODUCT} {VERSION}")
    return parser
