"""Columns that several tables share."""

from engine.core.words import NOT_ESTIMABLE, level_percent
from engine.report.content import Compound, Field, Kind
from engine.results.results import Group, Results

GROUP = Field("Group")
P = Field("p", "p")
P_OR_BLANK = Field("p", "p", missing="")
TEST_FIELDS = (Field("Chi-square", "fixed"), Field("Degrees of freedom", "count"), P)


def group_field(results: Results) -> Field:
    cohort = results.cohort
    return Field(cohort.labels.column(cohort.group_column)) if cohort.group_column else GROUP


def group_name(results: Results, group: Group) -> str:
    """Blank for a single group, which drops the column."""
    return results.cohort.group_label(group.name) if results.others else ""


def count_cell(count: int) -> Compound:
    """For a column whose other cells are not counts."""
    return Compound(f"{count:,}", (("n", "count", count),))


def in_unit(results: Results, title: str) -> str:
    return f"{title}, {results.cohort.unit}" if results.cohort.unit else title


def limit_fields(results: Results, kind: Kind, missing: str = NOT_ESTIMABLE) -> tuple[Field, Field]:
    level = level_percent(results.plan.level)
    return Field(f"Lower {level}", kind, missing), Field(f"Upper {level}", kind, missing)


def brackets_note(results: Results) -> str:
    return f"Brackets hold {level_percent(results.plan.level)} confidence intervals."
