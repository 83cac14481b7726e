"""Parts of a curve that rest on a handful of patients: its start, with late entry, or its tail."""

import math

import numpy as np

from engine.core.round_times import time_step
from engine.core.words import counted, listed
from engine.results.caution import Caution, Remedy
from engine.results.phrases import in_group, moment
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.results.support import LEAST_PATIENTS, fewest_at_risk, supported_horizon
from engine.steps.curves.result import Curves, GroupCurve
from engine.steps.restricted_mean.result import Means


def _thin_events(curve: GroupCurve) -> list[int]:
    """Indices into the tally, up to the time when the most are at risk."""
    tally = curve.sample.tally
    events = curve.incidence[0].any_events if curve.incidence else tally.events
    early = np.arange(tally.time.size) < tally.at_risk.argmax()
    return np.flatnonzero(early & (events > 0) & (tally.at_risk < LEAST_PATIENTS)).tolist()


@check("thin-start", Harm.WRONG, f"Despite late entry, every early event has at least {LEAST_PATIENTS} at risk.")
def thin_start(results: Results) -> list[Caution] | None:
    cohort, curves = results.cohort, results[Curves]
    late = [group for group in results.groups if group.sample.tally.entries and not group.small]
    if not late:
        return None
    thin = {group: found for group in late if (found := _thin_events(curves.of[group]))}
    if not thin:
        return []
    group, found = min(thin.items(), key=lambda pair: pair[0].sample.tally.at_risk[pair[1]].min())
    tally = group.sample.tally
    worst = found[int(tally.at_risk[found].argmin())]
    if tally.events[worst] == tally.at_risk[worst]:
        effect = "which takes the curve to its end for good, whatever happens to those who enter later"
    else:
        effect = "so it shifts every later point of the curve"
    last = max(float(each.sample.tally.time[indices[-1]]) for each, indices in thin.items())
    step = time_step(cohort.everyone.last_time - last, cohort.unit, 40)
    landmark = math.ceil((last + (cohort.scope.landmark or 0)) / step) * step
    text = (
        f"An event at {moment(results, float(tally.time[worst]))}{in_group(results, group)} has only "
        f"{counted(int(tally.at_risk[worst]), 'patient')} at risk, {effect}. "
        "Start the clock at a landmark by which more patients have entered."
    )
    remedy = Remedy(f"Landmark at {moment(results, landmark)}", {"landmark": landmark})
    return [Caution(text, (remedy,))]


def _is_thin(results: Results, time: float) -> bool:
    """Where everybody has had the event the curve is known to be 0, however few are left."""
    open_groups = [group for group in results.groups if not group.small and time > 0]
    return any(
        group.sample.tally.at_risk_at(time) < LEAST_PATIENTS and results[Curves].of[group].at(time).estimate.value != 0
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
    return [Caution(text, (remedy,), subject="times")]


def _on_the_horizon(results: Results) -> list[Caution]:
    tau, earlier = results.plan.tau, supported_horizon(results.cohort)
    if tau is None or not results.get(Means) or not _is_thin(results, tau):
        return []
    text = (
        f"At the restricted mean's horizon of {moment(results, tau)} {_how_few(results, tau)}, so the end of the "
        f"curve that it adds up is unreliable. Choose a horizon at which at least {LEAST_PATIENTS} are at risk."
    )
    remedies = [Remedy(f"Use {moment(results, earlier)}", {"tau": earlier})] if earlier else []
    return [Caution(text, tuple(remedies), subject="horizon")]


@check("thin-tail", Harm.THIN, f"At least {LEAST_PATIENTS} patients are at risk at every chosen time.")
def thin_tail(results: Results) -> list[Caution] | None:
    """The automatic times keep clear of the tail, and the automatic horizon is never quoted."""
    means = results.get(Means)
    if not (results.plan.times or (means and means.chosen)):
        return None
    return [*_on_the_times(results), *_on_the_horizon(results)]
