"""Subgroups, as a step."""

from engine.core.progress import Progress
from engine.core.words import listed
from engine.report.json_values import Json, chi_square, limits
from engine.report.r_script import Script
from engine.results.regression.script import can_repeat, coxph, formula
from engine.results.regression.setup import setup_of
from engine.results.regression.words import column_name, joint_test, ratio_json
from engine.results.results import Results
from engine.results.step import Part, Sentence, Step, Topic
from engine.statistics.regression.subgroups import Subgroup, subgroup
from engine.steps.comparison.result import Comparison
from engine.steps.subgroups.result import WITHIN_SUBGROUPS, Subgroups
from engine.steps.subgroups.tables import blocks


def _run(results: Results, progress: Progress) -> Subgroups:
    cohort, setup, columns = results.cohort, setup_of(results), []
    for at, column in enumerate(cohort.subgroups):
        progress(at / len(cohort.subgroups), "Subgroups")
        columns.append(subgroup(setup, cohort.group_covariate, column))
    return Subgroups(overall=results[Comparison].ratios, columns=tuple(columns))


def _methods(results: Results) -> list[Sentence]:
    found = results[Subgroups]
    names = listed((column_name(results, each.column) for each in found.columns), 100)
    text = (
        f"The groups were compared within subgroups of {names}, with {joint_test(found.overall)} tests for interaction "
        "that were not adjusted for multiplicity."
    )
    return [Sentence(Topic.FURTHER, text)]


def _column_json(found: Subgroup, others: list[str]) -> Json:
    return {
        "column": found.column,
        "interaction_p": found.interaction.p,
        "interaction": chi_square(found.interaction),
        "interactions": [{"group": group, **chi_square(test)} for group, test in found.interaction_of.items()],
        "missing": found.missing,
        "levels": [
            {
                "level": level.level,
                "n": level.fit.n,
                "events": level.fit.events,
                "hazard_ratio": limits(level.term(others[0]).hazard_ratio) if len(others) == 1 else None,
                "hazard_ratios": [ratio_json(level.term(group)) for group in others],
            }
            for level in found.levels
        ],
    }


def _json(results: Results) -> Json:
    found, others = results.get(Subgroups), [group.name for group in results.others]
    return {"subgroups": [_column_json(each, others) for each in found.columns] if found else []}


def _script(results: Results, script: Script) -> None:
    fit = results[Subgroups].overall
    if not can_repeat(script, fit):
        return
    group, lines = formula(script, [results.cohort.group_covariate], fit), []
    for name in map(script.name, results.cohort.subgroups):
        lines.append(f"print(by(d, d${name}, function(m) try(summary({coxph(script, group, fit, 'm')})$conf.int)))")
        both, apart = (coxph(script, f"{group} {sign} {name}", fit) for sign in "*+")
        lines.append(f"print({both})" if fit.conventions.robust else f"print(anova({apart}, {both}))")
    script.add("Subgroups, each with its test of interaction over all the groups", *lines)


SUBGROUPS = Step(
    finding=Subgroups,
    offer=WITHIN_SUBGROUPS,
    unasked=False,
    needs=(Comparison,),
    run=_run,
    json=_json,
    parts=(Part("subgroups", "Subgroups", blocks, manual="regression.md#subgroups"),),
    methods=_methods,
    script=_script,
)
