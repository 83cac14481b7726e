"""The curves, as a step, with their JSON and lines of R."""

from dataclasses import asdict

from engine.core.features import ANY_FOLLOW_UP
from engine.report.content import ArrayRows
from engine.report.json_values import Json, limits, with_se
from engine.report.r_script import Script
from engine.report.r_syntax import number, numbers
from engine.results.results import Results
from engine.results.step import Offer, Part, Place, Step
from engine.statistics.incidence import Incidence
from engine.statistics.mean_count import MeanCount
from engine.steps.curves import cautions, in_full, tables, text
from engine.steps.curves.result import LIFE_TABLE, RATES, Curves, GroupCurve
from engine.steps.curves.run import run


def _group_json(results: Results, curve: GroupCurve) -> Json:
    causes, times = (results.wording.event_name or "event", *results.cohort.competing_names), results.times.tolist()
    table, counts = asdict(curve.life_table) if curve.life_table else {}, curve.mean_count

    def points(rising: Incidence | MeanCount) -> list[Json]:
        return [{"time": time, **with_se(rising.at(time))} for time in times]

    return {
        "median_follow_up": limits(curve.median_follow_up),
        "rate": {"person_time": curve.rate.person_time, **limits(curve.rate.rate)},
        "incidence": [
            {"cause": cause, "events": own.events, "points": points(own)}
            for cause, own in zip(causes, curve.incidence, strict=False)
        ],
        "mean_count": points(counts) if counts else [],
        "life_table": [dict(zip(table, row, strict=True)) for row in ArrayRows(*table.values())] if table else [],
    }


def _json(results: Results) -> Json:
    if (curves := results.get(Curves)) is None:
        return {}
    return {
        "data": {"median_follow_up": limits(curves.median_follow_up)},
        "groups": [_group_json(results, curve) for curve in curves.of.values()],
    }


def _kaplan_meier(results: Results, script: Script, times: str) -> None:
    curves = results[Curves]
    robust = ", cluster = id, robust = TRUE" if curves.clustered else ""
    interval = curves.of[results.groups[0]].kaplan_meier.interval
    intervals = f'conf.type = "{interval}", conf.int = {number(results.plan.level)}'
    medians = "print(km)" if script.has_entry or robust else f"print(km, rmean = {number(results.tau)})"
    script.add(
        "Kaplan-Meier, medians and restricted means" if curves.have_medians else "Simon-Makuch curves",
        f"km <- survfit({script.outcome} ~ {script.group or 1}, d, {intervals}{robust})",
        *([medians] if curves.have_medians else ()),
        f"print(summary(km, times = {times}))",
    )


def _incidence(results: Results, script: Script, times: str) -> None:
    cohort, group = results.cohort, script.group
    if script.has_entry or results[Curves].clustered:
        entry = "entry, " if script.has_entry else ""
        outcome = f"Surv({entry}time, factor(status, 0:{len(cohort.competing_names) + 1}))"
        script.add(
            "Cumulative incidence. cmprsk has no late entry or clusters; survfit's errors are a jackknife.",
            f"aj <- survfit({outcome} ~ {group or 1}, d, id = seq_len(nrow(d)))",
            f"print(summary(aj, times = {times}))",
        )
        return
    strata = f", interaction({script.columns_of(cohort.strata)}, drop = TRUE)" if cohort.strata else ""
    script.add(
        "Cumulative incidence, and Gray's test" if group else "Cumulative incidence",
        f"incidence <- cmprsk::cuminc(d$time, d$status{group and f', d${group}{strata}'})",
        f"print(cmprsk::timepoints(incidence, {times}))",
        *(["print(incidence$Tests)"] if group else ()),
    )


def _script(results: Results, script: Script) -> None:
    curves, times = results[Curves], numbers(sorted(results.times))
    if curves.are_counts:
        script.add(
            "The mean number of events per patient",
            f"counts <- survfit({script.outcome} ~ {script.group or 1}, d, cluster = id, robust = TRUE)",
            f'print(summary(counts, times = {times})[c("time", "cumhaz", "std.chaz")])',
        )
    else:
        (_incidence if curves.are_incidence else _kaplan_meier)(results, script, times)
    if curves.with_rates and not curves.clustered:
        lived = "sum(m$time - pmax(m$entry, 0))" if script.has_entry else "sum(m$time)"
        script.add(
            "Events per unit of person-time",
            f"for (m in split(d, {f'd${script.group}' if script.group else 1})) {{",
            f"  print(poisson.test(sum(m$event), {lived}, conf.level = {number(results.plan.level)}))",
            "}",
        )


CURVES = Step(
    finding=Curves,
    offer=Offer("curve", ANY_FOLLOW_UP, asked=lambda cohort, plan: True),
    options=(RATES, LIFE_TABLE),
    run=run,
    json=_json,
    first_page=text.first_page,
    parts=(
        Part("survival", "At chosen times", tables.blocks, manual="comparing.md#at-chosen-times"),
        Part("curves", "Curves in full", in_full.blocks, lambda results: False, Place.RECORD, detail=True),
    ),
    methods=text.methods,
    script=_script,
    checks=(cautions.thin_start, cautions.thin_tail),
)
