"""The baseline table, as a step."""

from collections.abc import Iterator
from dataclasses import asdict

from engine.cohort.cohort import EVERYONE
from engine.core.estimate import Array
from engine.core.words import listed
from engine.report.json_values import Json
from engine.report.r_script import Script
from engine.results.results import Results
from engine.results.step import Part, Sentence, Step, Topic
from engine.steps.baseline.result import P_VALUES, TABLE, Baseline, BaselineColumn, baseline, summarise
from engine.steps.baseline.table import blocks, tests_used

_MEAN_IN_R = "function(x) c(mean = mean(x, na.rm = TRUE), sd = sd(x, na.rm = TRUE))"
_QUARTILES_IN_R = "quantile, 1:3 / 4, type = 2, na.rm = TRUE"


def _methods(results: Results) -> Iterator[Sentence]:
    columns = results[Baseline].columns
    kinds = {
        "numbers by median and quartiles": any(not (column.levels or column.as_mean) for column in columns),
        "numbers by mean and standard deviation": any(column.as_mean and not column.levels for column in columns),
        "categories by counts and percentages": any(column.levels for column in columns),
    }
    yield Sentence(Topic.PATIENTS, f"At baseline we described {listed(kind for kind, used in kinds.items() if used)}.")
    if tests := tests_used(results):
        yield Sentence(Topic.PATIENTS, f"The baseline comparisons were: {tests}.")


def _described(column: BaselineColumn, name: str, counts: Array, missing: int) -> Json:
    if not column.levels:
        return {"name": name, "missing": missing, **asdict(summarise(column.values, counts))}
    levels = [{"level": level, "n": n} for level, n in zip(column.levels, counts, strict=True)]
    return {"name": name, "missing": missing, "levels": levels}


def _column_json(column: BaselineColumn, groups: tuple[str, ...]) -> Json:
    by_group = zip(groups or [EVERYONE], column.counts.T, column.missing, strict=True)
    return {
        "column": column.name,
        "p": column.test.p,
        "test": column.test.name or None,
        "groups": [_described(column, *each) for each in by_group],
        "overall": _described(column, EVERYONE, column.counts.sum(axis=1), column.missing.sum()),
    }


def _json(results: Results) -> Json:
    table = results.get(Baseline)
    return {"baseline": [_column_json(column, table.groups) for column in table.columns] if table else []}


def _script(results: Results, script: Script) -> None:
    table, cohort = results[Baseline], results.cohort
    once = int(table.sizes.sum()) != cohort.sample.n
    lines = ["m <- d[order(d$time), ]; m <- m[!duplicated(m$id), ]" if once else "m <- d"]
    by = f"m${script.group}" if table.groups else 'rep("All", nrow(m))'
    for name, column in zip(map(script.name, cohort.described), table.columns, strict=True):
        if column.levels:
            lines.append(f'print(table({name} = m${name}, {by}, useNA = "ifany"))')
        else:
            summary = _MEAN_IN_R if column.as_mean else _QUARTILES_IN_R
            lines.append(f"print(list({name} = sapply(split(m${name}, {by}), {summary})))")
    script.add("The baseline table", *lines)


BASELINE = Step(
    finding=Baseline,
    offer=TABLE,
    unasked=False,
    options=(P_VALUES,),
    run=lambda results, progress: baseline(results.cohort, results.plan.seed, P_VALUES.granted(results)),
    json=_json,
    parts=(Part("baseline", "Baseline table", blocks, manual="comparing.md#the-baseline-table"),),
    methods=_methods,
    script=_script,
)
