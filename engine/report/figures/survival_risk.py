"""The table of those at risk, under the survival figure."""

from dataclasses import replace

import numpy as np

from engine.core.chart import Axis, RiskRows
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import count_before
from engine.project.figure import FigureSettings
from engine.results.results import Results
from engine.statistics.incidence import competing_tally


def _counts(values: Array) -> tuple[int, ...]:
    return tuple(map(int, values))


def counted_rows(rows: RiskRows, sample: Sample, censorings: list[Sample], x: Axis, details: bool) -> RiskRows:
    """`rows` with its counts filled in, one for each tick."""
    ticks = [position for position, _ in x.ticks]
    rows = replace(rows, at_risk=_counts(sample.tally.at_risk_at(ticks)))
    if not details:
        return rows
    time = np.concatenate([each.time for each in censorings])
    count = np.concatenate([each.count for each in censorings])
    order = np.argsort(time)
    return replace(
        rows,
        censored=_counts(np.append(0, np.cumsum(count[order]))[count_before(time[order], ticks)]),
        events=_counts(sample.tally.leavers_before(ticks)[0]),
        competing=() if sample.competing is None else _counts(competing_tally(sample).leavers_before(ticks)[0]),
    )


def risk_captions(results: Results, settings: FigureSettings) -> list[str]:
    sample, captions = results.cohort.everyone, []
    if sample.clustered and not sample.recurrent:
        captions.append("Those at risk are counted by rows, of which a patient may have several.")
    if sample.entry is not None and not sample.recurrent:
        captions.append("Patients join the risk set when they come under observation.")
    if settings.risk_table and settings.risk_details:
        captions.append("Censorings and events are counted up to just before each time.")
    return captions
