"""A few times stand apart from the rest, or the curve levels off. Either pulls a plain family askew."""

from engine.core.words import capitalised, listed, percent, row_list
from engine.methods import cure, robust
from engine.methods.method import Method
from engine.methods.screen import Suspects
from engine.project.plan import Choice
from engine.results.caution import Caution, Remedy
from engine.results.phrases import moment, named, with_group
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.fits.result import Fits, GroupFits, each_fit


def _adding(method: Method, results: Results, label: str) -> Remedy:
    return Remedy(label, {"choices": (*results.plan.choices, Choice(method.id))})


def _relies_on_a_plain_family(results: Results) -> bool:
    """The default distributions count only where the first page speaks of them."""
    plain = any(fit.model and fit.method.plain for _, fit in each_fit(results))
    return plain and (not results.others or results[Fits].groups[0].models_asked_for)


@check("plateau", Harm.FRAGILE, "No curve levels off in a way that would call for a cure model.")
def plateau(results: Results) -> list[Caution] | None:
    judged = [group for group in results[Fits].groups if group.plateau_judged]
    if not judged or any(fit.model and fit.method.follows_plateau for group in judged for fit in group.fits):
        return None
    relied_on = _relies_on_a_plain_family(results)
    level = [(group, found) for group in judged if (found := group.plateau) and (relied_on or found.flat)]
    if not level:
        return None if any(group.plateau for group in judged) else []
    group, found = max(level, key=lambda pair: pair[1].at_risk)
    names = [named(results, each) for each, _ in level if each is not group]
    where = with_group(results, group)
    also = f" (and also for {listed(names, 4)})" if names else ""
    after = moment(results, float(f"{found.time:.2g}"))
    text = (
        f"{capitalised(results.wording.curve)}{where} levels off near {percent(found.height)} after about {after}, "
        f"with {found.at_risk:,} still at risk{also}, so a distribution in which everyone has the event in the end "
        "will mislead. Kaplan-Meier is unaffected; to model the curve or estimate the share of long-term survivors, "
        "use a cure model."
    )
    return [Caution(text, (_adding(cure.BY_FAMILY[found.family], results, "Add the cure model"),))]


def _apart(results: Results, group: GroupFits, found: Suspects) -> Caution:
    method, one = robust.BY_FAMILY[found.family], len(found.rows) == 1
    among = with_group(results, group)
    text = (
        f"The {'time' if one else 'times'} in {row_list(found.rows)} {'stands' if one else 'stand'} far apart from "
        f"the rest{among}, as a slipped digit or a wrong unit would, and can distort means and fitted curves. "
        f"Check {'it' if one else 'them'} against the records; if that is not possible, compare with the "
        f"{method.name[0].lower()}{method.name[1:]} fit."
    )
    remedy = _adding(method, results, "Add the outlier-resistant fit")
    return Caution(text, (remedy,), found.rows, group.name if results.others else "")


@check("suspect-times", Harm.FRAGILE, "No time stands apart from the rest as a typing error would.")
def suspect_times(results: Results) -> list[Caution] | None:
    if not any(group.screened for group in results[Fits].groups):
        return None
    return [_apart(results, group, group.suspects) for group in results[Fits].groups if group.suspects]
