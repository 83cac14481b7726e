"""Check on data like mine: which of the chosen methods is most accurate at the user's size and censoring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.core.features import FEATURE_NAMES
from engine.core.sample import Sample
from engine.core.words import counted, listed, percent, row_list
from engine.methods.nonparametric import KAPLAN_MEIER
from engine.project.plan import Choice
from engine.simulation.design import Aim, Cell, Contamination, Study
from engine.simulation.likeness import censoring_like, truths_like
from engine.simulation.measures import Mean, Sums
from engine.simulation.run import StudyResults
from engine.steps.fits.result import GroupFits

LEAST_EVENTS = 5
LARGEST_SAMPLE = 5000
REPLICATES = 400
OUTLIERS = Contamination("outliers", 0.05, 10)
COVERAGE_SLACK = 0.05  # 95% intervals must cover 90%
MOST_FAILURES = 0.1
TITLE = "Check on data like mine"


def _suspect_rows(group: GroupFits) -> list[int]:
    found = [fit.model.outlier_rows for fit in group.fits if fit.model and fit.method.finds_errors]
    return sorted(set(group.suspects.rows if group.suspects else ()).union(*found))


def _trusted(group: GroupFits, suspects: list[int]) -> Sample:
    if features := [name for feature, name in FEATURE_NAMES.items() if feature in group.sample.features]:
        raise InputError(
            f"The check cannot imitate {listed(features, last='or')}. Rely on the curve of the first page, which "
            "assumes no shape."
        )
    sample = group.sample.subset(~np.isin(group.sample.rows, suspects))
    if sample.events < LEAST_EVENTS:
        raise InputError(
            f"The check needs at least {LEAST_EVENTS} events to imitate your data, and there are {sample.events}."
        )
    if np.count_nonzero(sample.tally.events) < 2:
        raise InputError("The check cannot imitate data whose events all fall at one time.")
    return sample.without_zeros()


def study_like(group: GroupFits, seed: int, level: float, group_label: str = "") -> Study:
    suspects = _suspect_rows(group)
    sample, n = _trusted(group, suspects), min(group.sample.n, LARGEST_SAMPLE)
    others = (Choice(fit.method.id, fit.options) for fit in group.fits if fit.model and fit.method is not KAPLAN_MEIER)
    choices = (Choice(KAPLAN_MEIER.id), *others)  # first, because it is the yardstick
    outliers = Contamination("outliers", max(OUTLIERS.fraction, 1 / n), OUTLIERS.factor)
    truths, censoring = truths_like(sample), censoring_like(sample)
    cells = [
        Cell(truth, n, choices, censoring, errors, f"{truth.name}, with outliers" if errors else truth.name)
        for errors in (None, outliers)
        for truth in truths
    ]
    whose = counted(n, "patient") + (f", as for {group_label}" if group_label else "")
    notes = [
        f"Samples of {whose}, censored like yours, were drawn from {len(truths)} curves that fit your data "
        f"({'; '.join(truth.name for truth in truths)}), with and without {outliers.label}."
    ]
    if suspects:
        notes.append(f"The curves were fitted without the suspect {row_list(suspects)}.")
    if unfitted := [fit.label for fit in group.fits if not fit.model]:
        notes.append(f"{listed(unfitted)} could not be fitted to your own data, and took no part.")
    if n < group.sample.n:
        notes.append(
            f"Your {group.sample.n:,} patients were imitated by {n:,} to keep the run short. "
            "With more, methods that assume less do better still."
        )
    replicates = int(np.clip(REPLICATES * 200 // n, 50, REPLICATES))
    return Study(
        TITLE, cells, replicates, seed, level, notes=tuple(notes), aim=Aim.ADVISE, errors_suspected=bool(suspects)
    )


@dataclass(frozen=True)
class Standing:
    """A method's error as a multiple of Kaplan-Meier's, averaged over the truths."""

    label: str
    ratio: float
    mc_se: float
    ties_with_best: bool
    failures: float
    coverage: float  # under the truth where it is lowest; NaN where it was not measured
    is_yardstick: bool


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
    coverage = np.min([[means.get("coverage", Mean()).estimate for means in sums.methods] for _, sums in cells], axis=0)
    labels = cells[0][0].method_labels
    return [
        Standing(
            label=labels[at],
            ratio=float(ratios[at]),
            mc_se=math.sqrt(max(covariance[at, at], 0)),
            ties_with_best=bool(ratios[at] - ratios[best] <= 2 * gap_se[at]),
            failures=float(failures[at]),
            coverage=float(coverage[at]),
            is_yardstick=not at,
        )
        for at in np.argsort(ratios, kind="stable")
    ]


@dataclass(frozen=True)
class Scenario:
    title: str
    premise: str  # opens a sentence
    order: list[Standing]


def scenarios(results: StudyResults) -> tuple[Scenario, Scenario]:
    """First the one that the headline assumes: correct data, unless some of the user's rows are suspect."""
    clean, dirty = (
        standings([pair for pair in results.cells if bool(pair[0].contamination) == wanted]) for wanted in (False, True)
    )
    accurate = Scenario("Accurate times", "If every time is recorded correctly", clean)
    mistyped = Scenario("With outliers", "If a few times are ten times too long", dirty)
    return (mistyped, accurate) if results.study.errors_suspected else (accurate, mistyped)


def covers_poorly(standing: Standing, level: float) -> bool:
    return standing.coverage < level - COVERAGE_SLACK


def _intervals(standing: Standing, level: float) -> str:
    if math.isnan(standing.coverage):
        return "its bootstrap intervals were not checked"
    held = "as little as" if covers_poorly(standing, level) else "at least"
    return f"its intervals held the truth {held} {math.floor(100 * standing.coverage)}% of the time"


def _accuracy(standing: Standing) -> str:
    return f"{percent(1 - standing.ratio)} less error than Kaplan-Meier" if standing.ratio < 0.995 else ""


def _sound(order: list[Standing], level: float) -> list[Standing]:
    """Those that may be recommended. Kaplan-Meier always may, since nothing assumes less."""
    return [
        each for each in order if each.is_yardstick or not (covers_poorly(each, level) or each.failures > MOST_FAILURES)
    ]


def _finding(scenario: Scenario, level: float) -> str:
    best = scenario.order[0]
    ties = [each.label for each in scenario.order[1:] if each.ties_with_best]
    gain = f", with {_accuracy(best)}" if _accuracy(best) else ""
    close = f" The difference from {listed(ties)} is within Monte Carlo error." if ties else ""
    return f"{scenario.premise}, {best.label} was the most accurate{gain}, and {_intervals(best, level)}.{close}"


def recommendation(results: StudyResults) -> list[str]:
    (main, second), level = scenarios(results), results.study.level
    if len(main.order) == 1:
        return ["Only Kaplan-Meier was chosen, so there is nothing to rank. Choose more methods and check again."]
    chosen, *others = _sound(main.order, level)
    premise = "as some of your times are suspect" if results.study.errors_suspected else "if your times are correct"
    gain = f"it had {_accuracy(chosen)}, and " if _accuracy(chosen) else ""
    sentences = [
        f"Recommendation, {premise}: use {chosen.label}. On data like yours {gain}{_intervals(chosen, level)}."
    ]
    if passed_over := main.order[: main.order.index(chosen)]:
        faults = (
            f"{each.label} ({math.floor(100 * each.coverage)}% coverage)"
            if covers_poorly(each, level)
            else f"{each.label} (often not fitted)"
            for each in passed_over
        )
        sentences.append(f"Closer on average, but not reliable enough to recommend: {listed(faults)}.")
    elif ties := [each.label for each in others if each.ties_with_best and each.coverage >= level - COVERAGE_SLACK]:
        sentences.append(f"{listed(ties, last='or')} would do about as well.")
    sentences.append(_finding(second, level))
    if shaky := [f"{each.label} ({percent(each.failures)})" for each in main.order if each.failures > 0.02]:
        sentences.append(
            f"Some samples could not be fitted by {listed(shaky)}; Kaplan-Meier's error was counted for those."
        )
    return sentences
