"""A table and its column roles, made into clean arrays and a list of what was left out."""

import numpy as np

from engine.cohort.cohort import EVERYONE, Cohort, Covariate
from engine.cohort.evident import unassigned_columns, with_evident_roles
from engine.cohort.flow import Flow, Loss, Step
from engine.cohort.follow_up import FollowUp, read_follow_up
from engine.cohort.problems import Findings, describe
from engine.cohort.status import read_status
from engine.core.errors import InputError, Question
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.words import listed, quoted, row_list
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.project import Project
from engine.project.roles import Roles, Term
from engine.project.scope import Scope
from engine.table.categories import read_categories
from engine.table.cells import fold, has_no_value
from engine.table.headers import holds_dates, names_the_event
from engine.table.numbers import read_numbers
from engine.table.table import Table

MOST_IN_A_ROW = 1e9


def _events(findings: Findings, roles: Roles, follow_up: FollowUp) -> Array:
    table, marked, first_end = findings.table, follow_up.marked_censored, follow_up.first_end_used
    death_first = (
        first_end is not None
        and len(roles.ends) > 1
        and [end for end in roles.ends if names_the_event(end)] == [roles.ends[0]]
    )
    if roles.all_events:
        if roles.event or roles.event_values:
            raise InputError(
                "A status column is chosen, and also that nobody is censored. Keep one.",
                hint="Use --event or --all-events.",
            )
        if (marked & findings.usable).any():
            raise InputError(
                f"The times in {row_list(table.rows[marked & findings.usable])} are marked as censored, so not "
                "everyone had the event.",
                hint="Leave out --all-events.",
            )
        findings.note("Nobody is censored: every time is an event.")
        return ~marked
    if roles.event:
        event = read_status(findings, table.find(roles.event), roles.event_values, marked)
        if not table.source.header_row:
            findings.note(f"With no header to go by, check that {quoted(roles.event)} really is the status.")
        if death_first and (odd := findings.usable & (event != first_end)).any():
            findings.note(
                f"The status and {quoted(roles.ends[0])} disagree in {row_list(table.rows[odd])}. "
                "The status was followed; check them."
            )
        return event
    if not roles.event_values:
        if (marked & findings.usable).any():
            findings.note("Times written like 12+ are censored; the others are events.")
            return ~marked
        if death_first and first_end is not None:
            findings.note(
                f"There is no status column, so a date in {quoted(roles.ends[0])} means the event, and the others are "
                "censored."
            )
            death = table.find(roles.ends[0])
            unknown = table.columns[death].map(
                lambda cell: fold(cell).startswith(("?", "؟", "unk", "not known", "غير")), bool
            )
            findings.reject(
                unknown,
                death,
                lambda cell: (
                    f"the date is {quoted(cell)}, so the status is unknown too. Enter the date, or empty the cell."
                ),
            )
            return first_end
        if roles.columns == (roles.time,) and not unassigned_columns(table, roles):
            findings.note("There is no status column, so there is no censoring: every time counts as an event.")
            return ~marked
    raise Question(
        f"Which column holds the status (event or censored)? The columns are {listed(map(quoted, table.names), 40)}.",
        topic="event",
        hint="Name it with --event, or use --all-events if nobody is censored.",
    )


def _counts(findings: Findings, roles: Roles) -> Array:
    if not roles.count:
        return np.ones(len(findings.table), np.int64)
    index = findings.table.find(roles.count)
    numbers = read_numbers(findings.table, index, roles.decimal, whole=True)
    counts = numbers.values
    findings.note(numbers.note)
    findings.reject(counts == 0, index, lambda cell: "the count is 0, so the row stands for nobody.")
    good = (
        (counts > 0)
        & (counts <= MOST_IN_A_ROW)
        & (counts == np.round(counts))
        & ~numbers.censored
        & (numbers.units < 0)
    )
    findings.reject(
        ~good, index, lambda cell: describe("count", cell, "is not a whole number of patients. Correct it.")
    )
    return np.where(good, counts, 0).astype(np.int64)


def _covariate(findings: Findings, term: Term, decimal: str) -> Covariate:
    table, usable = findings.table, findings.usable
    index = table.find(term.column)
    column = table.columns[index]
    if holds_dates(column):
        raise InputError(
            f"The column {quoted(term.column)} holds dates, which cannot be a Cox term. "
            "Use a number, such as age, instead."
        )
    if not term.categorical:
        numbers = read_numbers(table, index, decimal)
        # A cell in another unit than most, such as an age of "6 months", is not comparable with them.
        usual = numbers.units == np.bincount(numbers.units[usable] + 1).argmax() - 1
        values = np.where(usual & ~numbers.censored, numbers.values, np.nan)
        unread = np.flatnonzero(usable & np.isnan(values))
        text = unread[~column.take(unread).map(has_no_value, bool)]
        distinct = np.unique(values[usable & ~np.isnan(values)]).size
        # A slip in a column of measurements must not turn each measurement into a category.
        if not text.size or (text.size <= usable.sum() / 4 and distinct > 6):
            if text.size:
                findings.note(
                    f"{quoted(term.column)} is not a number in {row_list(table.rows[text])} "
                    f"({quoted(column[text[0]])}), which counts as missing in the Cox model."
                )
            if term.reference:
                raise InputError(
                    f"{quoted(term.column)} is a number, so it has no reference level. Make it categorical first.",
                    hint="Use --factor.",
                )
            findings.note(numbers.note)
            return Covariate(term.column, values[usable])
        if distinct:
            findings.note(
                f"{quoted(term.column)} is treated as categories, because row {table.rows[text[0]]} holds "
                f"{quoted(column[text[0]])}."
            )
    categories = read_categories(table, index, usable)
    findings.note(categories.note)
    levels = [fold(name) for name in categories.names]
    if term.reference and fold(term.reference) not in levels:
        raise InputError(
            f"{quoted(term.column)} has no level {quoted(term.reference)}. "
            f"Choose {listed(map(quoted, categories.names), last='or')}."
        )
    codes = categories.codes[usable]
    return Covariate(
        term.column,
        np.where(codes < 0, np.nan, codes),
        categories.names,
        levels.index(fold(term.reference)) if term.reference else 0,
    )


def _check_distinct(roles: Roles) -> None:
    names = [name for name in (roles.time, roles.start, *roles.ends, roles.event, roles.count) if name]
    terms = [term.column for term in roles.terms]
    for name in (*names, *terms):
        if (names + terms).count(name) > 1:
            raise InputError(f"The column {quoted(name)} is used twice. Give each role a column of its own.")


def build_cohort(table: Table, roles: Roles, scope: Scope = Scope(), labels: Labels = Labels()) -> Cohort:
    roles = with_evident_roles(table, roles)
    _check_distinct(roles)
    findings = Findings(table)
    follow_up = read_follow_up(findings, roles)
    count = _counts(findings, roles)
    event = _events(findings, roles, follow_up) if findings.usable.any() else findings.usable
    names, codes = (EVERYONE,), np.zeros(len(table), int)
    if roles.group:
        groups = read_categories(table, table.find(roles.group), findings.usable)
        findings.reject(groups.codes < 0, table.find(roles.group), lambda cell: describe("group", cell, ""))
        findings.note(groups.note)
        names, codes = groups.names, groups.codes  # type: ignore[assignment]
    usable, problems = findings.usable, tuple(sorted(findings.problems))
    if not usable.any():
        raise InputError(
            f"No row can be used. {problems[0].reason}"
            if problems
            else "There are no rows yet. Enter a time and a status for each patient."
        )
    covariates = tuple(_covariate(findings, term, roles.decimal) for term in roles.terms)
    sample = Sample(follow_up.time[usable], event[usable], count[usable], table.rows[usable])
    return Cohort(
        sample=sample,
        group_names=names,
        group_codes=codes[usable],
        covariates=covariates,
        excluded=problems,
        notes=tuple(findings.notes),
        unit=follow_up.unit,
        roles=roles,
        table=table,
        flow=Flow(sample.time.size + len(problems), (Step(Loss.UNUSABLE, "Unusable", len(problems)),)),
        scope=scope,
        labels=labels,
    )


def cohort_for(project: Project, analysis: Analysis) -> Cohort:
    return build_cohort(project.table, analysis.roles, analysis.scope, project.labels)
