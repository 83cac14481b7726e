"""Times, intervals and groups as they appear in sentences."""

import re
from collections.abc import Sequence

from engine.core.words import in_a_sentence, inline, level_percent, listed, number
from engine.project.labels import Labels
from engine.results.results import Group, Results

_WITH_UNIT = re.compile(r"(.+?)(?:, (\S+)| \(([a-z%µμ]\S*)\))")
_BARE = re.compile(r".{1,2}|[ivx]+|yes|true|false|(?:[\W\d]|to|under|over|or|and|more|above|below)+", re.I)


def moment(results: Results, time: float) -> str:
    """To follow "at" or "up to". A time that the user chose keeps its digits."""
    text, unit = number(time, 3 if round(time, 3) != time else 8), results.cohort.unit
    if not unit:
        return f"time {text}"
    return f"{text} {unit[:-1] if text == '1' else unit}"


def ci(results: Results) -> str:
    return f"{level_percent(results.plan.level)} CI"


def label_of(results: Results, name: str) -> str:
    """A group's label. A bare code such as 1, "yes" or "under 65" needs its column's name."""
    cohort = results.cohort
    label = cohort.group_label(name)
    if cohort.groups_change and not cohort.roles.group:
        return inline(f"time {label}" if label == name else label)
    coded = label == name and cohort.group_column and _BARE.fullmatch(label)
    return inline(f"{column_noun(cohort.labels, cohort.group_column)} {label}" if coded else label)


def name_and_unit(label: str) -> tuple[str, str]:
    """Of a label such as "Age, years" or "Weight (kg)". The unit may be empty."""
    found = _WITH_UNIT.fullmatch(label)
    return (found[1], found[2] or found[3]) if found else (label, "")


def column_noun(labels: Labels, name: str) -> str:
    """A column inside a sentence: "Age, years" is "age". A column with no label keeps the file's spelling."""
    label = labels.of(name).label
    return inline(in_a_sentence(name_and_unit(label)[0]) if label else name)


def named(results: Results, group: Group) -> str:
    return label_of(results, group.name)


def with_group(results: Results, group: Group) -> str:
    return f" for {named(results, group)}" if results.others else ""


def in_group(results: Results, group: Group) -> str:
    return f" ({named(results, group)})" if results.others else ""


def first_ci(results: Results, first: bool) -> str:
    """What leads the first interval of a paragraph."""
    return f"{ci(results)} " if first else ""


def stratified(results: Results, strata: Sequence[str], lead: str = "") -> str:
    """Such as "stratified by sex", after `lead`; nothing without strata."""
    names = listed(column_noun(results.cohort.labels, name) for name in strata)
    return names and f"{lead}stratified by {names}"
