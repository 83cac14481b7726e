"""How the patients and their outcome were defined, in words."""

from collections.abc import Iterable

from engine.cohort.cohort import Cohort
from engine.cohort.durations import span
from engine.cohort.flow import Loss
from engine.columns.conditions import condition_text
from engine.core.words import capitalised, counted, inline, listed, quoted, was_or_were
from engine.results.phrases import column_noun
from engine.results.results import Results

_REPEATS = {
    "first": "Where a patient had several records, only the first was used.",
    "merge": "Each patient's records were merged into one, with the last recorded value of each variable.",
    "cluster": "A patient could contribute several observations, which were treated as a cluster.",
    "separate": "Records with the same identifier were treated as different patients.",
}


def _names(cohort: Cohort, columns: Iterable[str], last: str = "and") -> str:
    """A label reads as plain words; a bare header is quoted."""
    labels = cohort.labels
    return listed((column_noun(labels, name) if labels.of(name).label else quoted(name) for name in columns), last=last)


def _values(cohort: Cohort, values: Iterable[str]) -> str:
    return listed((quoted(cohort.labels.level(cohort.roles.event, value)) for value in values), last="or")


def _first_filled(names: Iterable[str]) -> str:
    return " or, where that is empty, ".join(map(quoted, filter(None, names)))


def _time_columns(cohort: Cohort) -> str:
    roles = cohort.roles
    if roles.time:
        return _first_filled((roles.time, roles.or_time))
    outcomes = [*roles.event_dates, *roles.competing_dates]
    earliest = "the earliest of " * (len(outcomes) > 1) + listed(map(quoted, outcomes))
    return f"{quoted(roles.start)} to {', or else '.join(filter(None, (earliest, _first_filled(roles.ends))))}"


def columns_used(cohort: Cohort) -> str:
    """By the file's own headers, so that a reader can find them."""
    status = f"; status: {quoted(cohort.roles.event)}" if cohort.roles.event else ""
    return f"Time: {_time_columns(cohort)}{status}."


def _patients(cohort: Cohort) -> list[str]:
    sentences, flow = [], cohort.flow
    if cohort.scope.conditions:
        conditions = listed(condition_text(each, cohort.labels) for each in cohort.scope.conditions)
        sentences.append(f"The analysis was restricted to records in which {conditions}.")
    if unusable := flow.lost(Loss.UNUSABLE):
        sentences.append(
            f"Of {counted(flow.rows_in_file, 'record')}, {unusable:,} {was_or_were(unusable)} left out as unusable."
        )
    repeats, choice = cohort.repeats, cohort.roles.repeats
    if repeats.in_pieces:
        sentences.append("Each patient's follow-up was recorded as consecutive intervals (counting-process form).")
    if cohort.sample.recurrent:
        sentences.append("Every event of a patient was counted, with the patient as a cluster.")
    elif repeats.in_pieces and choice == "first":
        sentences.append("Follow-up ended at each patient's first event.")
    elif choice and (repeats.patients or choice == "cluster"):
        sentences.append(_REPEATS[choice])
    elif repeats.agreed:
        sentences.append("Duplicate records of a patient were counted once.")
    elif repeats.in_doubt:
        sentences.append("Some patients contributed several observations, which were treated as independent.")
    if cohort.roles.count:
        sentences.append(f"Each record stood for the number of patients in {_names(cohort, [cohort.roles.count])}.")
    return sentences


def _outcome(results: Results) -> list[str]:
    cohort, roles, event = results.cohort, results.cohort.roles, results.wording.event
    unit = f" in {cohort.unit}" if cohort.unit else ""
    if roles.uses_dates:
        dated = (
            f" (the {'earliest of' if len(roles.event_dates) > 1 else 'date in'} {_names(cohort, roles.event_dates)})"
        )
        sentences = [
            f"Time was measured{unit} from {_names(cohort, [roles.start])} to {event}{dated * bool(roles.event_dates)}."
        ]
    else:
        columns = _names(cohort, roles.time_columns, "or, failing that,")
        sentences = [f"Time to {event} was taken from {columns}" + f" and is given{unit}" * bool(unit) + "."]
    if cohort.data_unit != cohort.unit and not roles.uses_dates:
        sentences.append(f"It was converted from {cohort.data_unit}, with 365.25 days to a year and 12 months.")
    if cohort.event_values:
        status = _names(cohort, [roles.event])
        sentences.append(f"An event was a value of {_values(cohort, cohort.event_values)} in {status}.")
    if names := cohort.competing_names:
        causes = listed(quoted(cohort.competing_label(name)) for name in names)
        sentences.append(f"The competing {'event was' if len(names) == 1 else 'events were'} {causes}.")
    if cohort.everyone.censored.any():
        when = _names(cohort, roles.ends[-1:]) if roles.ends else "their last follow-up"
        values = f" ({_values(cohort, cohort.censored_values)})" if len(cohort.censored_values) > 1 else ""
        sentences.append(f"Other patients{values} were censored at {when}.")
    else:
        sentences.append("No observation was censored.")
    return sentences


def _clock(cohort: Cohort) -> list[str]:
    roles, scope, sentences = cohort.roles, cohort.scope, []
    if roles.entry and not cohort.repeats.in_pieces:
        sentences.append(
            f"Patients joined the risk set only after {_names(cohort, [roles.entry])}, to allow for late entry "
            "(left truncation)."
        )
    if scope.censor_at is not None:
        sentences.append(f"Follow-up was censored at {span(scope.censor_at, cohort.unit)}.")
    if scope.landmark is not None:
        sentences.append(
            f"In a landmark analysis at {span(scope.landmark, cohort.unit)}, only patients still at risk beyond it "
            "were included, and time was counted from it."
        )
    if roles.exposure and scope.landmark is not None:
        sentences.append(f"Patients were exposed if {_names(cohort, [roles.exposure])} fell at or before the landmark.")
    elif roles.exposure:
        sentences.append(
            f"Exposure was time-dependent: a patient was unexposed up to {_names(cohort, [roles.exposure])} and "
            "exposed after it."
        )
    return sentences


def methods_sentences(results: Results) -> list[str]:
    """For a paper's methods paragraph: who was analysed, the outcome, and the clock."""
    return list(map(capitalised, (*_patients(results.cohort), *_outcome(results), *_clock(results.cohort))))


def facts(results: Results) -> list[tuple[str, str]]:
    """The columns used and the scope, by the file's own names. What is not set is left out."""
    cohort, roles, scope = results.cohort, results.cohort.roles, results.cohort.scope

    def names(columns: Iterable[str]) -> str:
        return listed(map(inline, columns), 100)

    converted = f", converted from {cohort.data_unit}" * (cohort.data_unit != cohort.unit)
    found = [
        ("Time", inline(roles.time) if roles.time_columns == (roles.time,) else _time_columns(cohort)),
        ("Unit", f"{cohort.unit}{converted}" or "not stated"),
        ("Status", "A column for each group" if roles.wide else inline(roles.event)),
        ("Event", names(cohort.event_values or roles.event_dates)),
        ("Competing events", names(cohort.competing_names)),
        ("Censored", names(cohort.censored_values)),
        ("Entry", inline(roles.entry)),
        ("Exposure", inline(roles.exposure)),
        ("Group", inline(roles.group)),
        ("Control", inline(cohort.group_names[cohort.control]) * (len(cohort.group_names) > 1)),
        ("Strata", names(roles.strata)),
        ("Terms", names(term.column for term in roles.terms)),
        ("Subgroups", names(roles.subgroups)),
        ("Baseline table", names(each.column for each in roles.described)),
        ("Count", inline(roles.count)),
        ("Patient identifier", inline(roles.id)),
        *(("Condition", condition_text(each, cohort.labels)) for each in scope.conditions),
        ("End of follow-up", "" if scope.censor_at is None else span(scope.censor_at, cohort.unit)),
        ("Landmark", "" if scope.landmark is None else span(scope.landmark, cohort.unit)),
    ]
    return [(item, value) for item, value in found if value]
