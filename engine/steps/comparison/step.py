"""The comparison, as a step, with its JSON and lines of R."""

from engine.report.json_values import Json, chi_square, with_p
from engine.report.r_script import Script
from engine.results.regression import setup
from engine.results.regression.script import can_repeat, fitted
from engine.results.regression.words import ratio_json
from engine.results.results import Results
from engine.results.step import Step
from engine.steps.comparison import cautions, tables, text
from engine.steps.comparison.result import TESTS, TREND, Comparison
from engine.steps.comparison.run import run
from engine.steps.curves.result import Curves


def _json(results: Results) -> Json:
    found, names = results.get(Comparison), results.cohort.group_names
    if found is None:
        return {"comparison": None}
    differences = [{"group": group.name, **with_p(gap), "time": time} for group, time, gap in found.differences]
    # Scripts that ask for a trend still find a test. With two groups it is the log-rank test; with clusters, none.
    trend = found.trend or (found.tests["logrank"] if results.plan.trend else None)
    return {
        "comparison": {
            "control": results.control.name,
            "main": {"name": found.main_name, **chi_square(found.main)},
            **{name: chi_square(test) for name, test in found.tests.items()},
            "trend": trend and chi_square(trend),
            "gray": found.gray and chi_square(found.gray),
            "pairwise": [
                {"groups": [names[pair.first], names[pair.second]], **chi_square(pair.test), "p_holm": pair.holm_p}
                for pair in found.pairwise
            ],
            "hazard_ratios": list(map(ratio_json, found.ratios.terms)),
            "survival_differences": [] if found.cause_specific else differences,
            "incidence_differences": differences if found.cause_specific else [],
        }
    }


def _script(results: Results, script: Script) -> None:
    found = results[Comparison]
    if found.tests["logrank"].df:
        script.omit("the Gehan and Tarone-Ware tests, whose weights survdiff lacks")
        if script.has_entry:
            script.add("survdiff has no late entry. The score test of the groups' Cox model differs only by ties.")
        else:
            test = f"logrank <- survdiff({script.outcome} ~ {script.group}{script.strata_term}, d)"
            script.add("The log-rank test", test, "print(logrank)")
    if found.trend:
        script.omit("the test for trend, which follows from survdiff's obs, exp and var")
    for heading, name, fit in (
        ("The groups' hazard ratios", "groups", found.ratios),
        ("Fine and Gray's model", "groups_fine_gray", found.subdistribution),
    ):
        if fit and can_repeat(script, fit) and not fit.message:
            script.add(heading, *fitted(script, name, [results.cohort.group_covariate], fit))


COMPARISON = Step(
    finding=Comparison,
    offer=TESTS,
    options=(TREND, *setup.OPTIONS),
    needs=(Curves,),
    slow=setup.is_slow,
    run=run,
    json=_json,
    first_page=text.first_page,
    parts=(tables.PART,),
    methods=text.methods,
    script=_script,
    checks=(cautions.crossing, cautions.small_group),
)
