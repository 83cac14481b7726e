"""The restricted mean, as a step. R prints it with the curves."""

import math
from collections.abc import Iterator, Mapping

from engine.core.estimate import Estimate
from engine.core.progress import Progress, silent
from engine.core.words import inline, listed, number
from engine.report.json_values import Json, with_p, with_se
from engine.results.results import Group, Results
from engine.results.step import Part, Step
from engine.statistics.contrasts import Measured
from engine.statistics.restricted_mean import restricted_mean
from engine.steps.comparison.result import Comparison
from engine.steps.curves.result import Curves
from engine.steps.restricted_mean import text
from engine.steps.restricted_mean.result import MEANS, Means


def _area(results: Results, group: Group) -> Measured:
    curves = results.get(Curves)
    if curves is None or curves.are_incidence or curves.are_counts:
        return Measured(Estimate())
    area = restricted_mean(group.sample, curves.of[group].kaplan_meier, results.tau)
    return Measured(Estimate(area.estimate.value)) if group.small else area


def _ends_too_soon(results: Results, areas: Mapping[Group, Measured], chosen: bool) -> Iterator[str]:
    short = [group for group, area in areas.items() if math.isnan(area.estimate.value) and (chosen or not group.small)]
    if short:
        names = listed(inline(results.cohort.group_label(group.name)) for group in short)
        whom = f" for {names}" if results.others else ""
        yield (
            f"The restricted mean to {number(results.tau)} is not estimable{whom}: "
            "follow-up ends sooner. Choose an earlier horizon."
        )


def _run(results: Results, progress: Progress) -> Means:
    areas, chosen = {group: _area(results, group) for group in results.groups}, results.plan.tau is not None
    differences = {
        group: results.against_control(group, areas[group], areas[results.control]) for group in results.others
    }
    comparison = results.get(Comparison)
    ratio_misleads = comparison is not None and comparison.changing is not None
    tested = any(math.isfinite(each.p) for each in differences.values())
    return Means(
        of={group: area.estimate for group, area in areas.items()},
        differences=differences,
        chosen=chosen,
        # Not where the analysis adjusts for other terms: these means are unadjusted, and may point the other way.
        lead=chosen and ratio_misleads and not results.adjusts and tested,
        notes=tuple(_ends_too_soon(results, areas, chosen)),
    )


def _json(results: Results) -> Json:
    """The released JSON has these names for any data, with the areas of changing groups, which no report quotes."""
    means = results.get(Means) or _run(results, silent)
    groups: Json = {"groups": [{"rmst": {"tau": results.tau, **with_se(mean)}} for mean in means.of.values()]}
    gaps = [{"group": group.name, **with_p(gap)} for group, gap in means.differences.items()]
    return groups | {"comparison": {"rmst_differences": gaps}} if results.get(Comparison) else groups


RESTRICTED_MEAN = Step(
    finding=Means,
    offer=MEANS,
    needs=(Curves,),
    run=_run,
    json=_json,
    first_page=text.first_page,
    parts=(
        Part(
            "restricted-mean",
            "Restricted mean",
            text.table,
            lambda results: results[Means].chosen and not results[Means].lead,
            manual="comparing.md#restricted-mean",
            detail=True,
        ),
    ),
    methods=text.methods,
)
