"""The curve levels off with many still at risk, so plain families will mislead."""

from engine.core.words import capitalised, listed, percent
from engine.methods.cure import BY_FAMILY
from engine.results.caution import Caution
from engine.results.phrases import moment, named
from engine.results.results import Results
from engine.review.check import Check
from engine.review.models.remedies import adding

CODE = "plateau"


def _relies_on_a_plain_family(results: Results) -> bool:
    """The default distributions count only where the first page speaks of them."""
    plain = any(fit.model and fit.method.plain for group in results.groups for fit in group.fits)
    return plain and (len(results.groups) == 1 or results.groups[0].models_asked_for)


def _find(results: Results) -> list[Caution] | None:
    judged = [group for group in results.groups if group.plateau_judged]
    if not judged or any(fit.model and fit.method.follows_plateau for group in judged for fit in group.fits):
        return None
    relied_on = _relies_on_a_plain_family(results)
    level = [(group, found) for group in judged if (found := group.plateau) and (relied_on or found.flat)]
    if not level:
        return None if any(group.plateau for group in judged) else []
    group, found = max(level, key=lambda pair: pair[1].at_risk)
    names = [named(results, each) for each, _ in level if each is not group]
    where = f" for {named(results, group)}" * (len(results.groups) > 1)
    also = f" (and also for {listed(names, 4)})" * bool(names)
    after = moment(results, float(f"{found.time:.2g}"))
    text = (
        f"{capitalised(results.wording.curve)}{where} levels off near {percent(found.height)} after about {after}, "
        f"with {found.at_risk:,} still at risk{also}, so a distribution in which everyone has the event in the end "
        "will mislead. Kaplan-Meier is unaffected; to model the curve or estimate the share of long-term survivors, "
        "use a cure model."
    )
    return [Caution(CODE, text, (adding(BY_FAMILY[found.family], results, "Add the cure model"),))]


CHECK = Check(CODE, "No curve levels off in a way that would call for a cure model.", _find)
