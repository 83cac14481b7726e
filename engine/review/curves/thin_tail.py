"""A time or horizon that the user chose has only a handful of patients at risk."""

from engine.core.words import listed
from engine.results.caution import Caution, Remedy
from engine.results.phrases import in_group, moment
from engine.results.results import Results
from engine.results.support import LEAST_PATIENTS, fewest_at_risk, supported_horizon
from engine.review.check import Check


def _is_thin(results: Results, time: float) -> bool:
    """Where everybody has had the event the curve is known to be 0, however few are left."""
    open_groups = [group for group in results.groups if not group.small and time > 0]
    return any(
        group.sample.tally.at_risk_at(time) < LEAST_PATIENTS and group.at(time).estimate.value != 0
        for group in open_groups
    )


def _how_few(results: Results, time: float) -> str:
    left = int(fewest_at_risk(results.cohort, time))
    group = next(group for group in results.groups if group.sample.tally.at_risk_at(time) == left and not group.small)
    who = {0: "nobody is", 1: "only 1 patient is"}.get(left, f"only {left} patients are")
    return f"{who} at risk{in_group(results, group)}"


def _on_the_times(results: Results) -> list[Caution]:
    thin = [time for time in results.plan.times if _is_thin(results, time)]
    if not thin:
        return []
    kept = tuple(time for time in results.plan.times if time not in thin)
    text = (
        f"At {moment(results, thin[0])} {_how_few(results, thin[0])}, so an estimate there is unreliable"
        f"{f', as it is at {listed((moment(results, time) for time in thin[1:]), 3)}' if thin[1:] else ''}. "
        f"Report times at which at least {LEAST_PATIENTS} are at risk."
    )
    remedy = Remedy("Drop those times" if kept else "Use the automatic times", {"times": kept})
    return [Caution("thin-tail", text, (remedy,), subject="times")]


def _on_the_horizon(results: Results) -> list[Caution]:
    tau, earlier = results.plan.tau, supported_horizon(results.cohort)
    if tau is None or results.cohort.competing_names or not _is_thin(results, tau):
        return []
    text = (
        f"At the restricted mean's horizon of {moment(results, tau)} {_how_few(results, tau)}, so the end of the "
        f"curve that it adds up is unreliable. Choose a horizon at which at least {LEAST_PATIENTS} are at risk."
    )
    remedies = [Remedy(f"Use {moment(results, earlier)}", {"tau": earlier})] if earlier else []
    return [Caution("thin-tail", text, tuple(remedies), subject="horizon")]


def _find(results: Results) -> list[Caution] | None:
    """The automatic times keep clear of the tail, and the automatic horizon is never quoted."""
    if not results.plan.times and results.plan.tau is None:
        return None
    return [*_on_the_times(results), *_on_the_horizon(results)]


CHECK = Check("thin-tail", f"At least {LEAST_PATIENTS} patients are at risk at every chosen time.", _find)
