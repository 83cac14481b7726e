"""The calls for the baseline table, the curves and the tests between groups."""

from collections.abc import Iterator

from engine.report.r_script.frame import Frame
from engine.report.r_script.syntax import comment, number, numbers
from engine.results.results import Results


def outcome(frame: Frame) -> str:
    return "Surv(entry, time, event)" if frame.has_entry else "Surv(time, event)"


def strata(frame: Frame) -> str:
    names = ", ".join(map(frame.name, frame.cohort.strata))
    return names and f" + strata({names})"


def _group(frame: Frame) -> str:
    return frame.name(frame.cohort.group_covariate) if len(frame.cohort.group_names) > 1 else ""


def baseline(results: Results, frame: Frame) -> Iterator[str]:
    table, cohort = results.baseline, results.cohort
    if table is None:
        return
    yield from comment("The baseline table")
    once = int(table.sizes.sum()) != cohort.sample.n
    yield "m <- d[order(d$time), ]; m <- m[!duplicated(m$id), ]" if once else "m <- d"
    by = f"m${_group(frame)}" if table.groups else 'rep("All", nrow(m))'
    for covariate, column in zip(cohort.described, table.columns, strict=True):
        name = frame.name(covariate)
        summary = (
            "function(x) c(mean = mean(x, na.rm = TRUE), sd = sd(x, na.rm = TRUE))"
            if column.as_mean
            else "quantile, 1:3 / 4, type = 2, na.rm = TRUE"
        )
        yield (
            f'print(table({name} = m${name}, {by}, useNA = "ifany"))'
            if column.levels
            else f"print(list({name} = sapply(split(m${name}, {by}), {summary})))"
        )


def kaplan_meier(results: Results, frame: Frame) -> Iterator[str]:
    cohort, interval = results.cohort, results.groups[0].kaplan_meier.interval
    if cohort.sample.recurrent:
        yield from comment("The mean number of events per patient")
        yield f"counts <- survfit({outcome(frame)} ~ {_group(frame) or 1}, d, cluster = id, robust = TRUE)"
        yield f'print(summary(counts, times = {numbers(sorted(results.times))})[c("time", "cumhaz", "std.chaz")])'
    if cohort.competing_names or cohort.sample.recurrent:
        return
    robust = ", cluster = id, robust = TRUE" * cohort.sample.clustered
    yield from comment("Simon-Makuch curves" if cohort.groups_change else "Kaplan-Meier, medians and restricted means")
    yield (
        f"km <- survfit({outcome(frame)} ~ {_group(frame) or 1}, d, "
        f'conf.type = "{interval}", conf.int = {number(results.plan.level)}{robust})'
    )
    if not cohort.groups_change:
        yield "print(km)" if frame.has_entry or robust else f"print(km, rmean = {number(results.tau)})"
    yield f"print(summary(km, times = {numbers(sorted(results.times))}))"


def incidence(results: Results, frame: Frame) -> Iterator[str]:
    cohort, group = results.cohort, _group(frame)
    if not cohort.competing_names:
        return
    times = numbers(sorted(results.times))
    if frame.has_entry or cohort.sample.clustered:
        yield from comment(
            "Cumulative incidence. cmprsk has no late entry or clusters; survfit's errors are a jackknife."
        )
        start = "entry, " * frame.has_entry
        causes = len(cohort.competing_names) + 1
        yield f"aj <- survfit(Surv({start}time, factor(status, 0:{causes})) ~ {group or 1}, d, id = seq_len(nrow(d)))"
        yield f"print(summary(aj, times = {times}))"
        return
    names = ", ".join(f"d${frame.name(stratum)}" for stratum in cohort.strata)
    arguments = "".join((f", d${group}" * bool(group), f", interaction({names}, drop = TRUE)" * bool(group and names)))
    yield from comment("Cumulative incidence" + ", and Gray's test" * bool(group))
    yield f"incidence <- cmprsk::cuminc(d$time, d$status{arguments})"
    yield f"print(cmprsk::timepoints(incidence, {times}))"
    if group:
        yield "print(incidence$Tests)"


def rank_test(results: Results, frame: Frame) -> Iterator[str]:
    if results.comparison is None or not results.comparison.tests["logrank"].df:
        return
    if frame.has_entry:
        yield from comment("survdiff has no late entry. The score test of the groups' Cox model differs only by ties.")
        return
    yield from comment("The log-rank test")
    yield f"logrank <- survdiff({outcome(frame)} ~ {_group(frame)}{strata(frame)}, d)"
    yield "print(logrank)"


def rates(results: Results, frame: Frame) -> Iterator[str]:
    if not results.plan.rates or results.cohort.sample.clustered:
        return
    lived = "sum(m$time - pmax(m$entry, 0))" if frame.has_entry else "sum(m$time)"
    yield from comment("Events per unit of person-time")
    yield f"for (m in split(d, {f'd${_group(frame)}' if _group(frame) else 1})) {{"
    yield f"  print(poisson.test(sum(m$event), {lived}, conf.level = {number(results.plan.level)}))"
    yield "}"
