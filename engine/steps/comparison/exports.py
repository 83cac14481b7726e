"""The comparison as JSON, and in R."""

from engine.report.json_values import Json, chi_square, with_se
from engine.report.r_script import Script
from engine.results.regression.script import can_repeat, fitted
from engine.results.regression.words import ratio_json
from engine.results.results import Results
from engine.steps.comparison.result import Comparison


def as_json(results: Results) -> Json:
    found, names = results.get(Comparison), results.cohort.group_names
    if found is None:
        return {"comparison": None}
    differences = [
        {"group": each.group, **with_se(each.gap), "p": each.p, "time": each.time} for each in found.differences
    ]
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


def in_r(results: Results, script: Script) -> None:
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
