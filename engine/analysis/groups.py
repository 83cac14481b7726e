"""Describes each group: its follow-up, restricted mean, rate, incidence and life table."""

from dataclasses import fields, replace

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.estimate import Estimate
from engine.core.sample import Feature, Sample
from engine.methods.nonparametric import kaplan_meier, median_follow_up
from engine.project.plan import Plan
from engine.results.fits import GroupFits
from engine.results.results import GroupResults
from engine.results.support import is_small
from engine.statistics.contrasts import Measured
from engine.statistics.incidence import incidences
from engine.statistics.life_table import interval_edges, life_table
from engine.statistics.mean_count import mean_count
from engine.statistics.rates import event_rate
from engine.statistics.restricted_mean import restricted_mean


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


def has_life_table(cohort: Cohort) -> bool:
    return not any(sample.features for sample in cohort.groups.values())


def described(fitted: GroupFits, cohort: Cohort, plan: Plan, tau: float) -> GroupResults:
    sample = fitted.sample
    competing = Feature.COMPETING in sample.features and not sample.recurrent
    mean = Measured(Estimate()) if competing or sample.recurrent else restricted_mean(sample, fitted.kaplan_meier, tau)
    with_table = plan.life_table and has_life_table(cohort)
    return GroupResults(
        **{field.name: getattr(fitted, field.name) for field in fields(GroupFits)},
        median_follow_up=Estimate() if cohort.groups_change else follow_up(sample, plan.level),
        mean=Measured(Estimate(mean.estimate.value)) if is_small(sample) else mean,
        rate=event_rate(sample, plan.level),
        censorings=_censorings(cohort, sample),
        incidence=incidences(sample, len(cohort.competing_names), plan.level) if competing else (),
        mean_count=mean_count(sample, plan.level) if sample.recurrent else None,
        life_table=life_table(sample.tally, interval_edges(plan.life_table, sample.last_time)) if with_table else None,
    )
