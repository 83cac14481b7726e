"""Check on data like mine: which of the chosen methods is most accurate at the user's size and censoring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.core.sample import Sample
from engine.core.words import counted, inline, listed, percent
from engine.distributions import GAMMA, GOMPERTZ, LOGLOGISTIC, LOGNORMAL, WEIBULL
from engine.fitting import likelihood
from engine.methods.nonparametric import KAPLAN_MEIER, kaplan_meier
from engine.numerics.batch import Batch
from engine.project.plan import Choice
from engine.results.results import GroupResults
from engine.simulation.design import Cell, Censoring, Contamination, Study
from engine.simulation.measures import Sums
from engine.simulation.run import StudyResults
from engine.simulation.truth import PiecewiseHazard, Single, Truth

LEAST_EVENTS = 5
LARGEST_SAMPLE = 5000
REPLICATES = 400
OUTLIERS = Contamination("outliers", 0.05, 10)
TITLE = "Check on data like mine"


def _truths(sample: Sample) -> list[Truth]:
    """The three likeliest families, and a curve that belongs to none."""
    batch, fits = Batch.of(sample).coarse(), []
    for family in (WEIBULL, LOGNORMAL, LOGLOGISTIC, GAMMA, GOMPERTZ):
        optimum = likelihood.fit(family, batch)
        values = family.from_working(optimum.working[0])
        if optimum.found[0] and not (family is GOMPERTZ and values[0] < 0):  # that one never ends
            fits.append((-optimum.value[0], family.id, tuple(values.tolist())))
    truths: list[Truth] = [Single(family, values) for _, family, values in sorted(fits)[:3]]
    tally, pieces = sample.tally, int(np.clip(sample.events // 8, 2, 6))
    knots = np.unique(np.searchsorted(np.cumsum(tally.events), sample.events * np.arange(1, pieces + 1) / pieces))
    first, second = np.flatnonzero(tally.events)[:2]
    # Events begin shortly before the first one seen, which may be long after time 0.
    start, knots = max(0.0, float(2 * tally.time[first] - tally.time[second])), np.union1d(knots, [first])
    hazards = np.cumsum(-np.log1p(-tally.events / (tally.at_risk + 0.5)))[knots]
    return [*truths, PiecewiseHazard((start, *tally.time[knots].tolist()), (0.0, *hazards.tolist()))]


def _censoring(sample: Sample) -> Censoring | None:
    if sample.events == sample.n:
        return None
    tally = sample.tally
    followed = kaplan_meier(tally.with_censoring_as_event()).survival
    times = np.append(tally.time, np.inf)[np.searchsorted(-followed, -(np.arange(500) + 0.5) / 500)]
    return Censoring("observed", 1 - sample.events / sample.n, tuple(times.tolist()))


def study_like(group: GroupResults, seed: int, level: float) -> Study:
    if group.sample.events < LEAST_EVENTS:
        raise InputError(
            f"The check needs at least {LEAST_EVENTS} events to imitate your data, and there are {group.sample.events}."
        )
    sample = group.sample.without_zeros() if group.sample.last_time else group.sample
    if np.count_nonzero(sample.tally.events) < 2:
        raise InputError("The check cannot imitate data whose events all fall at one time.")
    n, censoring = min(sample.n, LARGEST_SAMPLE), _censoring(sample)
    others = (Choice(fit.method.id, fit.options) for fit in group.fits if fit.model and fit.method is not KAPLAN_MEIER)
    choices = (Choice(KAPLAN_MEIER.id), *others)  # first, because it is the yardstick
    outliers = Contamination("outliers", max(OUTLIERS.fraction, 1 / n), OUTLIERS.factor)
    cells = [
        Cell(truth, n, choices, censoring, contamination)
        for contamination in (None, outliers)
        for truth in _truths(sample)
    ]
    whose = f"{counted(n, 'patient')}{'' if group.name == 'All' else f', as in group {inline(group.name)}'}"
    notes = [
        f"Samples of {whose}, censored like yours, were drawn from {len(cells) // 2} curves that fit your data, with "
        f"and without {outliers.label}."
    ]
    if unfitted := [fit.label for fit in group.fits if not fit.model]:
        notes.append(f"{listed(unfitted)} could not be fitted to your own data, and took no part.")
    if n < sample.n:
        notes.append(
            f"Your {sample.n:,} patients were imitated by {n:,} to keep the run short. "
            "With more, methods that assume less do better still."
        )
    return Study(TITLE, cells, int(np.clip(REPLICATES * 200 // n, 50, REPLICATES)), seed, level, notes=tuple(notes))


@dataclass(frozen=True)
class Standing:
    """A method's error as a multiple of Kaplan-Meier's, averaged over the truths."""

    label: str
    ratio: float
    mc_se: float
    ties_with_best: bool
    failures: float


def standings(cells: Sequence[tuple[Cell, Sums]]) -> list[Standing]:
    """Best first. Methods see the same samples, so differences are judged in pairs."""
    count = len(cells[0][0].choices)
    ratios, covariance, failures = np.zeros(count), np.zeros((count, count)), np.zeros(count)
    for _, sums in cells:
        means = sums.error_totals / sums.replicates
        spread = (sums.error_products / sums.replicates - np.outer(means, means)) / (sums.replicates - 1)
        slopes = np.eye(count) / means[0]
        slopes[:, 0] -= means / means[0] ** 2
        slopes[0] = 0  # the yardstick is 1 exactly
        ratios += means / means[0] / len(cells)
        covariance += slopes @ spread @ slopes.T / len(cells) ** 2
        failures += [sums.failures(at) / sums.replicates / len(cells) for at in range(count)]
    best = int(ratios.argmin())
    gap_se = np.sqrt(np.maximum(covariance.diagonal() + covariance[best, best] - 2 * covariance[best], 0))
    labels = [cells[0][0].method_label(choice) for choice in cells[0][0].choices]
    return [
        Standing(
            labels[at],
            float(ratios[at]),
            math.sqrt(max(covariance[at, at], 0)),
            bool(ratios[at] - ratios[best] <= 2 * gap_se[at]),
            float(failures[at]),
        )
        for at in np.argsort(ratios, kind="stable")
    ]


def scenarios(results: StudyResults) -> dict[str, list[Standing]]:
    clean, dirty = (
        [pair for pair in results.cells if bool(pair[0].contamination) == wanted] for wanted in (False, True)
    )
    return {"Overall": standings(results.cells), "Accurate times": standings(clean), "With outliers": standings(dirty)}


def recommendation(results: StudyResults) -> list[str]:
    ranked = scenarios(results)
    if len(ranked["Overall"]) == 1:
        return ["Only Kaplan-Meier was chosen, so there is nothing to rank. Choose more methods and check again."]

    def verdict(order: list[Standing]) -> str:
        best, ties = order[0], [standing.label for standing in order[1:] if standing.ties_with_best]
        gain = f", with {percent(1 - best.ratio)} less error than Kaplan-Meier" if best.ratio < 0.995 else ""
        close = (
            f" The difference from {listed(ties)} is within Monte Carlo error."
            if ties
            else " Its lead is larger than Monte Carlo error."
        )
        return f"{best.label} was the most accurate{gain}.{close}"

    first, *equals = (standing.label for standing in ranked["Overall"] if standing.ties_with_best)
    sentences = [
        f"Recommendation: for data like yours, use {first}."
        + f" {listed(equals, last='or')} would do about as well." * bool(equals),
        f"Over all scenarios, {verdict(ranked['Overall'])}",
        f"If every time is recorded correctly, {verdict(ranked['Accurate times'])}",
        f"If a few times are ten times too long, {verdict(ranked['With outliers'])}",
    ]
    if shaky := [
        f"{standing.label} ({percent(standing.failures)})" for standing in ranked["Overall"] if standing.failures > 0.02
    ]:
        sentences.append(
            f"Some samples could not be fitted by {listed(shaky)}; Kaplan-Meier's error was counted for those."
        )
    return sentences
