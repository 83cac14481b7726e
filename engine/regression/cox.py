"""Cox regression on complete cases, with the checks that keep its numbers honest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.errors import FitFailure
from engine.core.estimate import Array, Estimate, normal_p
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.core.words import counted, inline, listed, number, p_value, row_list, was_or_were
from engine.fitting.likelihood import from_log_scale
from engine.numerics.chi_square import ChiSquare
from engine.regression.concordance import concordance
from engine.regression.partial_likelihood import PartialLikelihood, State

EVENTS_PER_TERM = 10
MOST_ITERATIONS = 30
EXTREME_RATIO = math.log(1e4)


@dataclass(frozen=True)
class CoxTerm:
    covariate: str
    level: str  # empty for a number
    reference: str
    coefficient: Estimate

    @property
    def name(self) -> str:
        return f"{self.covariate}={self.level}" if self.level else self.covariate

    @property
    def hazard_ratio(self) -> Estimate:
        """Withheld where one unit of a numeric term is far outside the data's range."""
        return (
            Estimate()
            if not self.level and abs(self.coefficient.value) > EXTREME_RATIO
            else from_log_scale(self.coefficient)
        )

    @property
    def p(self) -> float:
        return normal_p(self.coefficient.value / self.coefficient.se)


@dataclass(frozen=True, eq=False)
class CoxFit:
    n: int
    events: int
    dropped_rows: tuple[int, ...]
    warnings: tuple[str, ...]
    message: str = ""  # why the fit failed
    terms: tuple[CoxTerm, ...] = ()
    loglik: float = math.nan
    likelihood_ratio: ChiSquare = ChiSquare(math.nan, 0)
    concordance: float = math.nan
    proportional: ChiSquare = ChiSquare(math.nan, 0)
    proportional_by_covariate: tuple[tuple[str, ChiSquare], ...] = ()

    @property
    def overall(self) -> ChiSquare:
        """One test of all the terms."""
        return self.likelihood_ratio


def _design(covariates: Sequence[Covariate], complete: Array) -> tuple[list[CoxTerm], Array]:
    terms, rows = [], []
    for covariate in covariates:
        values = covariate.values[complete]
        if values.min() == values.max():
            raise FitFailure(
                f"{inline(covariate.name)} has the same value for every patient, so it has no effect to estimate. "
                "Remove it."
            )
        if not covariate.levels:
            terms.append(CoxTerm(covariate.name, "", "", Estimate()))
            rows.append(values)
            continue
        present = np.flatnonzero(np.bincount(values.astype(int))).tolist()
        reference = covariate.reference if covariate.reference in present else present[0]
        for code in (code for code in present if code != reference):
            terms.append(CoxTerm(covariate.name, covariate.levels[code], covariate.levels[reference], Estimate()))
            rows.append(values == code)
    return terms, np.array(rows, float)


def _check_levels_have_events(covariates: Sequence[Covariate], complete: Array, event: Array) -> None:
    for covariate in (covariate for covariate in covariates if covariate.levels):
        codes = covariate.values[complete].astype(int)
        if (empty := np.flatnonzero((np.bincount(codes) > 0) & (np.bincount(codes, event) == 0))).size:
            names = listed(inline(f"{covariate.name}={covariate.levels[code]}") for code in empty)
            raise FitFailure(
                f"Separation: there are no events with {names}, so its hazard ratio has no finite estimate. "
                "Merge that level with another, or remove the term."
            )


def _check_rank(information: Array, terms: list[CoxTerm], events: int) -> None:
    values, vectors = np.linalg.eigh(information)
    if (flat := values < 1e-9 * events).any():
        involved = [
            inline(term.name)
            for term, weight in zip(terms, np.abs(vectors[:, flat]).max(axis=1), strict=True)
            if weight > 1e-3
        ]
        if len(involved) == 1:
            raise FitFailure(f"{involved[0]} does not vary among the patients at risk when events occur. Remove it.")
        raise FitFailure(
            f"The terms {listed(involved)} are collinear: one is a combination of the others. Remove one of them."
        )


def _newton(
    likelihood: PartialLikelihood, terms: list[CoxTerm], events: int, progress: Progress
) -> tuple[Array, State, Array, float]:
    coefficients = np.zeros(len(terms))
    state = likelihood.state(coefficients)
    null_loglik, step = state.loglik, coefficients
    for iteration in range(MOST_ITERATIONS):
        progress(min(iteration / 6, 1), "")
        score, information = likelihood.derivatives(state)
        if iteration == 0:
            _check_rank(information, terms, events)
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < 1e-11 * events:
            break
        step = np.linalg.solve(information, score)
        if np.abs(step).max() < 1e-8:
            return coefficients + step, state, information, null_loglik
        for halving in range(30):
            trial = likelihood.state(coefficients + step / 2**halving)
            if math.isfinite(trial.loglik) and trial.loglik >= state.loglik - 1e-12 * abs(state.loglik):
                coefficients, state = coefficients + step / 2**halving, trial
                break
    # At a true maximum the steps die away. Under separation they keep their size.
    runaway = listed(
        inline(term.name) for term, size in zip(terms, np.abs(step), strict=True) if size >= 0.02 * np.abs(step).max()
    )
    raise FitFailure(
        f"Separation: {runaway} predicts the order of events perfectly, so its hazard ratio has no finite estimate. "
        "Remove the term, or merge its levels."
    )


def _proportionality(
    likelihood: PartialLikelihood, state: State, information: Array, terms: list[CoxTerm]
) -> tuple[ChiSquare, tuple[tuple[str, ChiSquare], ...]]:
    """The score test for each coefficient changing with 1 - Kaplan-Meier (Grambsch and Therneau)."""
    scale = 1 - likelihood.survival_before()
    scale -= scale @ likelihood.deaths / likelihood.deaths.sum()
    score, cross = likelihood.derivatives(state, scale)
    variance = likelihood.derivatives(state, scale**2)[1] - cross @ np.linalg.solve(information, cross)

    def test(index: list[int]) -> ChiSquare:
        block = variance[np.ix_(index, index)]
        if np.linalg.eigvalsh(block)[0] < 1e-11 * np.trace(information):
            return ChiSquare(math.nan, 0)
        return ChiSquare(float(score[index] @ np.linalg.solve(block, score[index])), len(index))

    names = dict.fromkeys(term.covariate for term in terms)
    return test(list(range(len(terms)))), tuple(
        (name, test([at for at, term in enumerate(terms) if term.covariate == name])) for name in names
    )


def fit_cox(
    everyone: Sample, covariates: Sequence[Covariate], level: float = 0.95, progress: Progress = silent
) -> CoxFit:
    gaps = np.array([np.isnan(covariate.values) for covariate in covariates])
    complete = gaps.sum(axis=0) == 0
    sample, dropped = everyone.subset(complete), tuple(everyone.rows[~complete].tolist())
    events, warnings = int(sample.count @ sample.event), []
    if dropped:
        lacking = listed(
            (inline(covariate.name) for covariate, gap in zip(covariates, gaps, strict=True) if gap.any()), last="or"
        )
        warnings.append(
            f"{counted(everyone.n - sample.n, 'patient')} with {lacking} missing "
            f"{was_or_were(everyone.n - sample.n)} dropped from the Cox model: {row_list(dropped)}."
        )
    try:
        if not events:
            raise FitFailure("There are no events among the patients with complete data.")
        sample.check_expandable()
        terms, design = _design(covariates, complete)
        _check_levels_have_events(covariates, complete, sample.event)
        if events < len(terms):
            raise FitFailure(
                f"Too few events: {counted(events, 'event')} cannot support {len(terms)} terms. Remove some terms."
            )
        design -= design.mean(axis=1, keepdims=True)
        scales = np.sqrt(np.vecdot(design, design) / design.shape[1])
        design /= scales[:, None]
        with np.errstate(all="ignore"):
            likelihood = PartialLikelihood(sample, design)
            coefficients, state, information, null_loglik = _newton(likelihood, terms, events, progress)
    except FitFailure as failure:
        return CoxFit(sample.n, events, dropped, tuple(warnings), str(failure))

    errors = np.sqrt(np.linalg.inv(information).diagonal()) / scales
    terms = [
        CoxTerm(term.covariate, term.level, term.reference, Estimate.normal(float(value), float(se), level))
        for term, value, se in zip(terms, coefficients / scales, errors, strict=True)
    ]
    overall, by_covariate = _proportionality(likelihood, state, information, terms)
    if events < EVENTS_PER_TERM * len(terms):
        warnings.append(
            f"There are few events per term ({number(events / len(terms), 2)}; at least {EVENTS_PER_TERM} is usual), "
            "so the hazard ratios are unstable."
        )
    for term in terms:
        if math.isnan(term.hazard_ratio.value):
            warnings.append(
                f"One unit of {inline(term.name)} is too large a step for a meaningful hazard ratio. "
                "Express it in a smaller unit."
            )
    failing = [inline(name) for name, test in by_covariate if test.p < 0.05]
    if overall.p < 0.05 or failing:
        verdict = (
            "The proportional-hazards assumption fails"
            if overall.p < 0.05
            else "The proportional-hazards assumption is doubtful"
        )
        warnings.append(
            f"{verdict} (global "
            f"{p_value(overall.p)}){f': the effect of {listed(failing)} changes over time' if failing else ''}. "
            "A hazard ratio is then only an average over follow-up; compare groups by the restricted mean survival "
            "instead."
        )
    # Summed term by term, so that patients with equal values get exactly equal scores.
    score = sum(coefficient * row for coefficient, row in zip(coefficients, likelihood.x, strict=True))
    agreement = concordance(likelihood.step, likelihood.event, likelihood.weight, np.asarray(score))
    ratio = ChiSquare(max(0.0, 2 * (state.loglik - null_loglik)), len(terms))
    return CoxFit(
        sample.n,
        events,
        dropped,
        tuple(warnings),
        "",
        tuple(terms),
        state.loglik,
        ratio,
        agreement,
        overall,
        by_covariate,
    )
