"""The patients at the start of follow-up, by group and overall."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.cohort.cohort import Cohort, Covariate
from engine.core.estimate import Array
from engine.core.features import ANY_FOLLOW_UP
from engine.results.results import Finding
from engine.results.step import Offer
from engine.statistics.baseline_tests import BaselineTest, category_test, rank_test

_NO_COLUMN = "There are no baseline p-values, because no column is chosen for the baseline table."
TABLE = Offer("baseline table", ANY_FOLLOW_UP, asked=lambda cohort, plan: cohort.described)
P_VALUES = Offer(
    "baseline p-value",
    ANY_FOLLOW_UP,
    lacks=lambda cohort: "" if cohort.described else _NO_COLUMN,
    asked=lambda cohort, plan: plan.baseline_p,
)


@dataclass(frozen=True)
class NumberSummary:
    median: float = math.nan
    q1: float = math.nan
    q3: float = math.nan
    mean: float = math.nan
    sd: float = math.nan


def summarise(values: Array, counts: Array) -> NumberSummary:
    """Of distinct values in rising order. Quartiles are Hyndman and Fan's type 2: a step is split at its middle."""
    n, running = int(counts.sum()), np.cumsum(counts)
    if not n:
        return NumberSummary()
    below, above = (values[np.searchsorted(4 * running, [n, 2 * n, 3 * n], side)] for side in ("left", "right"))
    q1, median, q3 = ((below + above) / 2).tolist()
    mean = float(values @ counts) / n
    sd = math.sqrt((values - mean) ** 2 @ counts / (n - 1)) if n > 1 else math.nan
    return NumberSummary(median=median, q1=q1, q3=q3, mean=mean, sd=sd)


@dataclass(frozen=True, eq=False)
class BaselineColumn:
    name: str
    levels: tuple[str, ...]  # empty for a number
    values: Array  # the distinct numbers, or the levels' indices
    counts: Array  # a row per value and a column per group
    missing: Array  # in each group
    as_mean: bool
    independent: bool
    seed: int

    @cached_property
    def test(self) -> BaselineTest:
        """Worked out only when asked for, since Fisher's test can be slow."""
        if not self.independent:
            return BaselineTest()
        return category_test(self.counts, self.seed) if self.levels else rank_test(self.counts)


@dataclass(frozen=True, eq=False, kw_only=True)
class Baseline(Finding):
    with_p: bool  # p-values were asked for
    groups: tuple[str, ...]  # empty where there are none, or where patients change group during follow-up
    sizes: Array
    columns: tuple[BaselineColumn, ...]


def _at_the_start(cohort: Cohort) -> Array:
    """Each patient's first entry; or every entry, where they are separate outcomes."""
    sample = cohort.sample
    if sample.patient is None or (sample.clustered and sample.entry is None):
        return np.arange(sample.time.size)
    by_time = np.argsort(sample.time, kind="stable")
    return by_time[np.unique(sample.patient[by_time], return_index=True)[1]]


def baseline(cohort: Cohort, seed: int, with_p: bool) -> Baseline:
    first, grouped = _at_the_start(cohort), len(cohort.group_names) > 1 and not cohort.groups_change
    width, count = len(cohort.group_names) if grouped else 1, cohort.sample.count[first]
    group = cohort.group_codes[first] if grouped else np.zeros(first.size, np.int64)

    def by_group(keep: Array, row: Array | int = 0, rows: int = 1) -> Array:
        return np.bincount(row * width + group[keep], count[keep], rows * width).astype(np.int64).reshape(rows, width)

    def column(covariate: Covariate, summary: str) -> BaselineColumn:
        own = covariate.values[first]
        known = ~np.isnan(own)
        values, row = np.unique(own[known], return_inverse=True)
        return BaselineColumn(
            name=covariate.name,
            levels=tuple(covariate.levels[int(code)] for code in values) if covariate.levels else (),
            values=values,
            counts=by_group(known, row, values.size),
            missing=by_group(~known)[0],
            as_mean=summary == "mean",
            independent=int(count.sum()) == cohort.sample.patient_count,
            seed=seed,
        )

    asked = zip(cohort.described, cohort.roles.described, strict=True)
    return Baseline(
        with_p=with_p,
        groups=cohort.group_names if grouped else (),
        sizes=by_group(np.ones(first.size, bool))[0],
        columns=tuple(column(covariate, wish.summary) for covariate, wish in asked),
    )
