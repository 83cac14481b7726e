"""The options of the analyze command. Scripts depend on these names: add to them, and rename none."""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from engine.project.analysis import Analysis
from engine.project.declaration import COLUMN, TIME
from engine.project.options import CLEAR, FACTORS, OPTIONS, TERM_OPTIONS, SettingOption, options_of
from engine.project.plan import Plan
from engine.project.roles import Roles
from engine.project.scope import Scope

Add = Callable[..., Action]


class _InOrder(Action):
    """Settings are read later, against the table. Their order matters, so they share one list."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, value: Any, flag: str | None = None) -> None:
        namespace.settings = [*namespace.settings, (flag, True if self.nargs == 0 else value)]


def _repeatable(add: Add, option: str, metavar: str, help: str, **settings: Any) -> None:
    add(option, metavar=metavar, help=f"{help} (repeatable)", action="append", default=[], **settings)


def _form(option: SettingOption) -> str | None:
    if option.setting.holds is TIME:
        return "T,T,..." if isinstance(option.default, tuple) else "T"
    if option.setting.holds is COLUMN or option.type is bool:
        return "COL"
    return None if option.setting.choices else "VALUE"


def _settings(add: Add, options: Iterable[SettingOption], of_a_term: bool = False) -> None:
    for option in options:
        declared, is_switch = option.setting, option.type is bool and not of_a_term
        add(
            option.flag,
            action=_InOrder,
            dest="settings",
            nargs=0 if is_switch else None,
            choices=declared.choices or None,
            metavar=declared.form or _form(option),
            help=f"{declared.help} (repeatable)" if option.repeats or of_a_term else declared.help,
        )


def _reading(add: Add) -> None:
    add("--sheet", metavar="NAME", help="default: the one sheet that holds data")
    add("--header-row", type=int, metavar="N", help="the row of the column names; 0 for none")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1256")


def _project(add: Add) -> None:
    _repeatable(add, "--analysis", "NAME", "run this analysis of a project; default: all")
    add("--data", type=Path, metavar="FILE", help="take a project's rows from a newer file")
    add("--name", metavar="TEXT", help="name this analysis")
    add("--save", type=Path, metavar="PROJECT", help="write a .swb; an analysis of this name is replaced, others stay")
    add(
        CLEAR,
        action=_InOrder,
        dest="settings",
        choices=[option.flag.removeprefix("--") for option in OPTIONS.values()],
        metavar="OPTION",
        help="forget what was saved or has been given so far for an option, as in --clear trend (repeatable)",
    )


def _columns(add: Add) -> None:
    _repeatable(add, "--derive", "NAME=FORMULA", "a column from a formula")
    _repeatable(add, "--cut", "COL=V,V", 'bands, as "COL group"; or COL=median, tertiles or quartiles')
    _repeatable(add, "--recode", "COL:OLD|OLD=NEW", "rename or merge levels")
    _repeatable(add, "--cross", "COL", 'the combinations of two columns, as "COL and COL"', nargs=2)
    _repeatable(add, "--label", "COL[:LEVEL]=TEXT", "what reports call a column or a level")
    _repeatable(add, "--order", "COL=LEVEL|LEVEL", "the order of a column's levels")


def _report(add: Add) -> None:
    _settings(add, options_of(Analysis).values())
    _repeatable(add, "--dismiss", "CODE[:SUBJECT]=REASON", "answer a caution; the report prints the reason")
    add("--sections", metavar="ID,ID,...", help="the sections of the report; or all, or default")
    add("--identifiers", action="store_true", help="list the patients' identifiers beside the data used")
    add("--r-script", type=Path, metavar="FILE.R", help="write an R script that repeats the main tables, and its data")
    _repeatable(add, "--figure", "FILE", "save the survival figure, by the file's ending", type=Path)


def add_analyze_options(parser: ArgumentParser) -> None:
    def under(title: str) -> Add:
        return parser.add_argument_group(title).add_argument

    parser.set_defaults(settings=[])
    _reading(under("reading the file"))
    _project(under("projects"))
    _columns(under("new columns and labels"))
    _settings(under("the outcome, patients and groups (columns by name or letter)"), options_of(Roles).values())
    _settings(under("how a term enters the model"), (FACTORS, *TERM_OPTIONS.values()), of_a_term=True)
    _settings(under("which patients, and over what time"), options_of(Scope).values())
    _settings(under("methods"), options_of(Plan).values())
    _report(under("the report"))
