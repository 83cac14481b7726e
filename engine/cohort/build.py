"""A table and its column roles, made into clean arrays and a list of what was left out."""

from dataclasses import replace

import numpy as np

from engine.cohort.clock import on_the_clock
from engine.cohort.cohort import EVERYONE, EXPOSURE_LEVELS, WIDE_GROUP, Cohort, Covariate, Repeats
from engine.cohort.combinations import check_combinations
from engine.cohort.competing_status import with_competing_status
from engine.cohort.covariates import CovariateReader, arranged
from engine.cohort.durations import from_durations
from engine.cohort.event_names import evident_event_name
from engine.cohort.evident import with_evident_roles
from engine.cohort.flow import Loss
from engine.cohort.follow_up import FollowUp
from engine.cohort.from_dates import from_dates
from engine.cohort.identifiers import patient_numbers
from engine.cohort.moments import read_entry, read_exposure
from engine.cohort.outcome import read_outcome
from engine.cohort.problems import Findings, describe
from engine.cohort.questions import check_endpoints_stay_apart, check_one_endpoint, time_question
from engine.cohort.repeats import check_not_scattered, count_repeats, keep_first_rows, merge_rows, settle_repeats
from engine.cohort.status import Outcome
from engine.cohort.stretches import Stretches
from engine.cohort.wide import read_wide
from engine.columns.conditions import condition_text, verdict
from engine.columns.live import full_labels, full_table, notes_on_columns
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.words import quoted
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.new_columns import in_place, sources
from engine.project.project import Project
from engine.project.roles import Roles, Term
from engine.project.scope import Scope
from engine.table.categories import MOST_LEVELS, read_categories
from engine.table.cells import fold
from engine.table.numbers import read_numbers
from engine.table.table import Table

MOST_IN_A_ROW = 1e9
MOST_STRATA = 2000  # enough for centres or matched sets


def _choose_rows(findings: Findings, roles: Roles, scope: Scope, labels: Labels) -> tuple[Array | None, Repeats]:
    """Applies what needs no reading of times: merging, conditions, first rows. Gives each row's patient, if known."""
    patient, note = patient_numbers(findings.table, roles) if roles.id else (None, "")
    findings.note(note)
    repeats = Repeats()
    if patient is not None and roles.repeats == "merge":
        check_endpoints_stay_apart(findings.table)
        # Before the conditions, since the arm may be on one visit's row and the outcome on another's.
        repeats = count_repeats(patient[findings.usable])
        merge_rows(findings, patient, roles, {*roles.columns, *(condition.column for condition in scope.conditions)})
    # Each condition sees the same cells, so that their order cannot change how a number is read.
    for condition, found in [(each, verdict(findings.table, each, roles)) for each in scope.conditions]:
        text = f'Did not meet "{condition_text(condition, labels)}"'
        if missing := int(np.count_nonzero(found.missing & findings.usable)):
            text += f" ({missing:,} had no value)"
        findings.note(found.note)
        findings.set_aside(~found.meets, Loss.CONDITION, text)
    if scope.conditions:
        findings.check_some_remain()
    check_one_endpoint(findings.table, roles)
    if patient is not None and roles.repeats == "first" and not roles.entry:
        repeats = count_repeats(patient[findings.usable])
        keep_first_rows(findings, patient)
    return patient, repeats


def _follow_up(findings: Findings, roles: Roles) -> FollowUp:
    if roles.time:
        return from_durations(findings, roles)
    if roles.start and (roles.ends or roles.event_dates):
        return from_dates(findings, roles)
    raise time_question(findings.table, roles)


def _counts(findings: Findings, roles: Roles) -> Array:
    if not roles.count:
        return np.ones(len(findings.table), np.int64)
    index = findings.table.find(roles.count)
    numbers = read_numbers(findings.table, index, roles.decimal, whole=True)
    counts = numbers.values
    findings.note(numbers.note)
    findings.reject(counts == 0, index, lambda cell: "the count is 0, so the row stands for nobody.")
    plain = ~numbers.censored & (numbers.units < 0)
    good = plain & (counts > 0) & (counts <= MOST_IN_A_ROW) & (counts == np.round(counts))
    findings.reject(
        ~good, index, lambda cell: describe("count", cell, "is not a whole number of patients. Correct it.")
    )
    return np.where(good, counts, 0).astype(np.int64)


def _require_level(findings: Findings, name: str, role: str, most: int) -> None:
    index = findings.table.find(name)
    levels = read_categories(findings.table, index, findings.usable, most)
    findings.reject(levels.codes < 0, index, lambda cell: describe(role, cell, ""))


def _read_rows(findings: Findings, roles: Roles, follow_up: FollowUp) -> tuple[Stretches, Outcome, tuple[str, ...]]:
    """A stretch for each usable row, and the groups' names where each has a column of its own."""
    findings.check_some_remain()
    wide = read_wide(findings, roles) if roles.wide else None
    outcome = Outcome(findings.usable) if wide else read_outcome(findings, roles, follow_up)
    if roles.competing_event:
        follow_up, outcome = with_competing_status(findings, roles, follow_up, outcome)
    entry = read_entry(findings, roles, follow_up) if roles.entry else None
    exposed_from = read_exposure(findings, roles, follow_up) if roles.exposure else None
    if roles.group:
        _require_level(findings, roles.group, "group", MOST_LEVELS)
    for name in roles.strata:
        _require_level(findings, name, "stratum", MOST_STRATA)
    findings.check_some_remain()
    rows = Stretches(
        source=np.arange(len(findings.table)),
        time=follow_up.time,
        event=outcome.event,
        competing=outcome.competing,
        entry=entry,
        exposed_from=exposed_from,
    )
    if not wide:
        return rows if findings.usable.all() else rows.take(findings.usable), outcome, ()
    row, group = np.nonzero(wide.filled & findings.usable[:, None])
    event = wide.event[row, group] & ~follow_up.marked_censored[row]
    return replace(rows.take(row), event=event, group=group), outcome, wide.names


def _groups(reader: CovariateReader, roles: Roles, stretches: Stretches, wide_names: tuple[str, ...]) -> Covariate:
    if stretches.group is not None:
        groups = arranged(WIDE_GROUP, stretches.group, wide_names, reader.labels)
    elif roles.group:
        groups = reader.categories(roles.group)
    elif stretches.exposed is not None:
        groups = arranged(roles.exposure, stretches.exposed.astype(int), EXPOSURE_LEVELS, reader.labels)
    else:
        return Covariate("", np.zeros(stretches.time.size), (EVERYONE,))
    return reader.with_reference(groups, roles.control, "Correct --control.")


def _exposure(reader: CovariateReader, roles: Roles, stretches: Stretches, groups: Covariate) -> Covariate | None:
    name = roles.exposure
    if stretches.exposed is None:
        return None
    if stretches.exposed.all() or not stretches.exposed.any():
        reader.findings.note(
            f"By {quoted(name)}, {'everyone' if stretches.exposed.any() else 'nobody'} is exposed during the "
            "follow-up analysed, so the exposure has no hazard ratio."
        )
    term = replace(next((own for own in roles.terms if own.column == name), Term(name)), categorical=True)
    control = groups.levels[groups.reference] if groups.name == name and len(groups.levels) > 1 else EXPOSURE_LEVELS[0]
    exposure = Covariate(name, stretches.exposed.astype(float), EXPOSURE_LEVELS, term=term)
    return reader.with_reference(exposure, term.reference or control, "Correct --reference.")


def _terms(reader: CovariateReader, roles: Roles, groups: Covariate) -> tuple[Covariate, ...]:
    terms = tuple(
        reader.term(term, roles.control if term.column == roles.group else "")
        for term in roles.terms
        if term.column != roles.exposure
    )
    # Groups that have a column each cannot be chosen as a term, so a model always has them.
    return (replace(groups, term=Term(WIDE_GROUP, categorical=True)), *terms) if roles.wide and terms else terms


def _build(findings: Findings, roles: Roles, scope: Scope, labels: Labels) -> Cohort:
    check_combinations(roles, scope)
    table = findings.table
    patient, repeats = _choose_rows(findings, roles, scope, labels)
    follow_up = _follow_up(findings, roles)
    count = _counts(findings, roles)
    if patient is not None and not roles.repeats:
        check_not_scattered(findings, roles, patient)
    stretches, outcome, wide_names = _read_rows(findings, roles, follow_up)
    if patient is not None and not repeats.patients:
        stretches, repeats = settle_repeats(findings, roles, stretches, patient[stretches.source])
    if repeats.in_pieces:
        stretches = stretches.with_shared_exposure()
    stretches = on_the_clock(findings, stretches, roles, scope, follow_up.unit)

    reader = own_row = CovariateReader(findings, stretches.source, labels, roles.decimal)
    if repeats.in_pieces and scope.landmark is not None:
        findings.note("Groups and terms keep the values that they had at the landmark, or at a later entry.")
        reader = replace(own_row, source=stretches.first_sources())
    groups = _groups(reader, roles, stretches, wide_names)
    exposure = _exposure(reader, roles, stretches, groups)
    terms = _terms(reader, roles, groups)
    return Cohort(
        sample=Sample(
            time=stretches.time,
            event=stretches.event,
            count=count[stretches.source],
            rows=table.rows[stretches.source],
            entry=stretches.entry if stretches.entry is not None and stretches.entry.any() else None,
            competing=stretches.competing,
            patient=stretches.patient,
            clustered=roles.repeats == "cluster",
            recurrent=roles.repeats == "cluster" and repeats.recurrent,
        ),
        group_names=groups.levels,
        group_codes=groups.values.astype(int),
        control=groups.reference,
        covariates=(exposure, *terms) if exposure else terms,
        exposure=exposure,
        strata=tuple(own_row.categories(name, MOST_STRATA) for name in roles.strata),
        described=tuple(map(reader.described, roles.described)),
        subgroups=tuple(map(reader.categories, roles.subgroups)),
        event_name=evident_event_name(findings.table, roles, outcome),
        event_values=outcome.event_values,
        censored_values=outcome.censored_values,
        competing_names=outcome.competing_names,
        repeats=repeats,
        unit=scope.report_unit or follow_up.unit,
        data_unit=follow_up.unit,
        roles=roles,
        scope=scope,
        labels=labels,
        table=table,
        excluded=tuple(sorted(findings.problems)),
        notes=tuple(findings.notes),
        flow=findings.flow,
        made_from=findings.made_from,
    )


def build_cohort(table: Table, roles: Roles, scope: Scope = Scope(), labels: Labels = Labels()) -> Cohort:
    return _build(Findings(table), with_evident_roles(table, roles), scope, labels)


def roles_for(project: Project, analysis: Analysis) -> Roles:
    """With the evident ones, which a new column called "years" must not unsettle."""
    return with_evident_roles(full_table(project), analysis.roles, among=project.table)


def cohort_for(project: Project, analysis: Analysis) -> Cohort:
    roles, scope = roles_for(project, analysis), analysis.scope
    notes = notes_on_columns(project, replace(analysis, roles=roles).columns)
    names = {fold(name): name for name in full_table(project).names}
    made_from = {
        recipe.name: tuple(names.get(fold(name), name) for name in sources(recipe))
        for recipe in project.columns
        if not in_place(recipe)
    }
    cohort = _build(Findings(full_table(project), made_from), roles, scope, full_labels(project))
    return replace(cohort, notes=(*notes, *cohort.notes)) if notes else cohort
