"""The patients, the outcome and the clock, as a paper's methods tell them: with no headers or codes."""

import re

from engine.cohort.cohort import Cohort
from engine.cohort.durations import span
from engine.cohort.endpoint_rows import endpoint_column
from engine.cohort.event_names import nouns_in
from engine.cohort.flow import Loss
from engine.columns.conditions import predicate
from engine.core.words import capitalised, counted, in_a_sentence, inline, listed, was_or_were
from engine.results.phrases import column_noun
from engine.results.results import Results
from engine.results.step import Sentence, Topic, about
from engine.table.headers import spaced

_REPEATS = {
    "first": "Where a patient had several records, only the first was used.",
    "merge": "Each patient's records were merged into one, with the last recorded value of each variable.",
    "cluster": "A patient could contribute several observations, which were treated as a cluster.",
    "separate": "Records with the same identifier were treated as different patients.",
}
# What a header may say that a date or a time marks. The first that matches is meant.
_MOMENTS = {
    "randomisation": r"randomi[sz]\w*|rand(?:dt)?",
    "relapse": r"relapsed?",
    "response": r"respon(?:se|ded)",
    "diagnosis": r"diagnos\w+|diag|dx",
    "transplantation": r"transplant\w*|hsct|sct|bmt",
    "surgery": r"surgery|operat(?:ion|ed)|resection",
    "enrolment": r"enroll?(?:ment|ed)|inclusion|recruit(?:ment|ed)|study entry",
    "discharge": r"discharged?",
    "admission": r"admission|admitted",
    "birth": r"birth|born|dob",
    "the start of treatment": r"(?:treatment|therapy) start\w*|start (?:date )?(?:of )?(?:treatment|therapy)|trtsdt",
}


def _moment_in(text: str) -> str:
    return next((noun for noun, words in _MOMENTS.items() if re.search(rf"\b(?:{words})\b", spaced(text))), "")


def _origin(cohort: Cohort) -> str:
    roles, labels = cohort.roles, cohort.labels
    if roles.start:
        own = column_noun(labels, roles.start) if labels.of(roles.start).label else ""
        return _moment_in(labels.column(roles.start)) or own or "the start of follow-up"
    for header in (labels.column(roles.time), *cohort.table.names_of(roles.time)):
        words = spaced(header)
        if (since := re.search(r"\b(?:from|since|after) (.+?)(?: to |$)", words)) and _moment_in(since[1]):
            return _moment_in(since[1])
        if re.match(r"age\b", words):
            return "birth"
    return "the start of follow-up"


def _patients(cohort: Cohort) -> list[str]:
    said, flow = [], cohort.flow
    # A condition that picks an endpoint's rows restricts no patient.
    endpoints = endpoint_column(cohort.table) if cohort.scope.conditions else ""
    if conditions := [
        f"{column_noun(cohort.labels, each.column)} {predicate(each, cohort.labels, verb='was')}"
        for each in cohort.scope.conditions
        if each.column != endpoints
    ]:
        said.append(f"Patients were included if {listed(conditions)}.")
    if unusable := flow.lost(Loss.UNUSABLE):
        records = counted(flow.rows_in_file, "record")
        said.append(f"Of {records}, {unusable:,} {was_or_were(unusable)} left out as unusable.")
    repeats, choice = cohort.repeats, cohort.roles.repeats
    if repeats.in_pieces:
        said.append("Each patient's follow-up was recorded as consecutive intervals (counting-process form).")
    if cohort.sample.recurrent:
        said.append("Every event of a patient was counted, with the patient as a cluster.")
    elif repeats.in_pieces and choice == "first":
        said.append("Follow-up ended at each patient's first event.")
    elif choice and (repeats.patients or choice == "cluster"):
        said.append(_REPEATS[choice])
    elif repeats.agreed:
        said.append("Duplicate records of a patient were counted once.")
    elif repeats.in_doubt:
        said.append("Some patients contributed several observations, which were treated as independent.")
    if cohort.roles.count:
        said.append("Each record was weighted by the number of patients that it stood for.")
    return said


def _competing(cohort: Cohort) -> str:
    causes = list(map(cohort.competing_label, cohort.competing_names))
    if any(cause.isdecimal() for cause in causes):
        return "Outcomes that rule it out were treated as competing events."
    nouns = [inline(in_a_sentence("death" if cause.lower() in ("died", "dead") else cause)) for cause in causes]
    return f"{listed(nouns)} {'was a competing event' if len(nouns) == 1 else 'were competing events'}."


def _censoring(cohort: Cohort) -> str:
    if not cohort.everyone.censored.any():
        return "No observation was censored."
    died = any("death" in nouns_in(value) for value in cohort.censored_values)
    return f"Other patients were censored at their last follow-up{' or at death' if died else ''}."


def _outcome(results: Results) -> list[str]:
    cohort = results.cohort
    unit = f", in {cohort.unit}" if cohort.unit else ""
    first = ", whichever came first" if len(cohort.roles.event_dates) > 1 and " or " in results.wording.event else ""
    said = [f"The outcome was the time from {_origin(cohort)} to {results.wording.event}{first}{unit}."]
    source = "days" if cohort.roles.uses_dates else cohort.data_unit
    if source != cohort.unit and len({source, cohort.unit} & {"months", "years"}) == 1:
        said.append("A month was 30.44 days." if "months" in (source, cohort.unit) else "A year was 365.25 days.")
    return [*said, *([_competing(cohort)] if cohort.competing_names else []), _censoring(cohort)]


def _exposure(cohort: Cohort) -> str:
    name, labels = cohort.roles.exposure, cohort.labels
    noun = column_noun(labels, name) if labels.of(name).label else _moment_in(name) or "the exposure"
    if cohort.scope.landmark is not None:
        return f"Patients counted as exposed if {noun} came at or before the landmark."
    return f"{noun} was treated as time-dependent: patients counted as unexposed until then, and as exposed after it."


def _clock(cohort: Cohort) -> list[str]:
    roles, scope, said = cohort.roles, cohort.scope, []
    if roles.entry and not cohort.repeats.in_pieces:
        said.append(
            "Patients were at risk only from when they came under observation, to allow for late entry "
            "(left truncation)."
        )
    if scope.censor_at is not None:
        said.append(f"Follow-up was censored at {span(scope.censor_at, cohort.unit)}.")
    if scope.landmark is not None:
        said.append(
            f"In a landmark analysis at {span(scope.landmark, cohort.unit)}, only patients still at risk beyond it "
            "were included, and time was counted from it."
        )
        if cohort.repeats.in_pieces:
            said.append("Variables that changed during follow-up were fixed at their values at the landmark.")
    return [*said, *([_exposure(cohort)] if roles.exposure else [])]


def sentences(results: Results) -> list[Sentence]:
    said = (*_patients(results.cohort), *_outcome(results), *_clock(results.cohort))
    return about(Topic.PATIENTS, map(capitalised, said))
