"""Cohorts and cautions from a few lines of text."""

from types import SimpleNamespace

import pytest

from engine.cohort.build import cohort_for
from engine.columns.conditions import parse_condition
from engine.core.errors import Question
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.project import Project
from engine.project.roles import Roles
from engine.project.scope import Scope
from engine.reading.reader import ReadOptions, parse_table
from engine.steps.patients.step import PATIENTS
from tests.support import ROOT


def table(text):
    """Rows are separated by " | " or by lines. A name that ends in .csv is one of the examples."""
    data = (
        (ROOT / "resources/examples" / text).read_bytes()
        if text.endswith(".csv")
        else text.replace(" | ", "\n").encode()
    )
    return parse_table(data, "data.csv", ReadOptions())


def set_up(text, where=(), labels=None, report_unit="", censor_at=None, landmark=None, **roles):
    own = table(text)
    scope = Scope(tuple(parse_condition(each, own) for each in where), report_unit, censor_at, landmark)
    return Project(own, labels=Labels(labels or {})), Analysis(roles=Roles(**roles), scope=scope)


def build(text, **settings):
    return cohort_for(*set_up(text, **settings))


def asked(text, **settings):
    with pytest.raises(Question) as question:
        build(text, **settings)
    return question.value


def spans(sample):
    """Entry, exit and status of each stretch."""
    entry = [0] * sample.time.size if sample.entry is None else sample.entry.tolist()
    return list(zip(entry, sample.time.tolist(), sample.event.astype(int).tolist(), strict=True))


def cautions(cohort):
    return {
        caution.code: caution for check in PATIENTS.checks for caution in check(SimpleNamespace(cohort=cohort)) or ()
    }


def mended(text, code, remedy=0, **settings):
    """The cohort after one of the caution's remedies, which must settle it."""
    project, analysis = set_up(text, **settings)
    caution = cautions(cohort_for(project, analysis))[code]
    cohort = cohort_for(project, analysis.changed(**caution.remedies[remedy].changes))
    assert code not in cautions(cohort)
    return cohort
