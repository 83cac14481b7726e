"""Estimates each group's curve, follow-up, rate and life table."""

from dataclasses import replace

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.estimate import Estimate
from engine.core.progress import Progress
from engine.core.sample import Sample
from engine.methods.nonparametric import KAPLAN_MEIER, curve_of, kaplan_meier, median_follow_up
from engine.methods.registry import resolve
from engine.project.plan import Choice
from engine.results.results import Results
from engine.statistics.incidence import incidences
from engine.statistics.life_table import interval_edges, life_table
from engine.statistics.mean_count import mean_count
from engine.statistics.rates import event_rate
from engine.steps.curves.result import LIFE_TABLE, NEED_INDEPENDENT_ROWS, RATES, Curves, Estimator, GroupCurve


def follow_up(sample: Sample, level: float) -> Estimate:
    """The reverse Kaplan-Meier median, counted from each patient's entry."""
    if not sample.features:
        return median_follow_up(sample.tally, level)
    time = sample.time if sample.entry is None else sample.time - sample.entry
    if sample.patient is None or (sample.clustered and sample.entry is None):
        return kaplan_meier(replace(sample, time=time, event=sample.censored, entry=None).tally, level).median
    # One follow-up in pieces lasts for their sum, and ends as the last of them does.
    latest_first = np.argsort(-sample.time, kind="stable")
    patients, at = np.unique(sample.patient[latest_first], return_index=True)
    last = latest_first[at]
    total = np.bincount(sample.patient, time)[patients]
    return kaplan_meier(Sample.of(total, sample.censored[last], sample.count[last]).tally, level).median


def _censorings(cohort: Cohort, sample: Sample) -> Sample:
    whole = cohort.everyone
    if not cohort.groups_change or whole.patient is None or sample.patient is None:
        return sample.subset(sample.censored)
    end = np.zeros(whole.patient.max() + 1)
    np.maximum.at(end, whole.patient, whole.time)
    return sample.subset(sample.censored & (sample.time == end[sample.patient]))


def _estimator(cohort: Cohort) -> Estimator:
    if cohort.sample.recurrent:
        return Estimator.NELSON_AALEN
    if cohort.competing_names:
        return Estimator.AALEN_JOHANSEN
    return Estimator.SIMON_MAKUCH if cohort.groups_change else Estimator.KAPLAN_MEIER


def run(results: Results, progress: Progress) -> Curves:
    cohort, plan, estimator = results.cohort, results.plan, _estimator(results.cohort)
    chosen = next((choice for choice in plan.choices if choice.method == KAPLAN_MEIER.id), Choice(KAPLAN_MEIER.id))
    options, competing = resolve(chosen, cohort.group_names), estimator is Estimator.AALEN_JOHANSEN
    curves = {}
    for at, group in enumerate(results.groups):
        progress(at / len(results.groups), "")
        sample = group.sample
        edges = interval_edges(plan.life_table, sample.last_time) if LIFE_TABLE.granted(results) else None
        curves[group] = GroupCurve(
            sample=sample,
            kaplan_meier=curve_of(sample, plan.level, options[group.name]["interval"]),
            median_follow_up=Estimate() if cohort.groups_change else follow_up(sample, plan.level),
            rate=event_rate(sample, plan.level),
            censorings=_censorings(cohort, sample),
            incidence=incidences(sample, len(cohort.competing_names), plan.level) if competing else (),
            mean_count=mean_count(sample, plan.level) if sample.recurrent else None,
            life_table=None if edges is None else life_table(sample.tally, edges),
        )
    overall = follow_up(cohort.everyone, plan.level) if results.others else curves[results.control].median_follow_up
    return Curves(
        estimator=estimator,
        groups_change=cohort.groups_change,
        clustered=cohort.sample.clustered,
        with_rates=RATES.granted(results),
        median_follow_up=overall,
        of=curves,
        notes=(NEED_INDEPENDENT_ROWS,) if cohort.competing_names and cohort.sample.clustered else (),
    )
