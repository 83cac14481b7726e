"""Fits the chosen methods to each group, and adds their bootstraps."""

from dataclasses import replace

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.errors import FitFailure, InputError
from engine.core.progress import Progress, portion, silent
from engine.core.sample import Sample
from engine.core.words import listed, percent, quoted
from engine.methods import goodness, plateau, screen
from engine.methods.method import BOOTSTRAP, Context, Method, Model, Purpose
from engine.methods.nonparametric import KAPLAN_MEIER, curve_of
from engine.methods.options import Options
from engine.methods.registry import find_method
from engine.methods.runner import fit_one
from engine.methods.wavelet import PAPER_COMBINATIONS
from engine.methods.yardstick import MISS_SHARE, Yardstick
from engine.project.plan import Choice, Plan
from engine.results.fits import Fit, GroupFits
from engine.results.results import Results
from engine.table.cells import fold


def resolve(choice: Choice, cohort: Cohort) -> dict[str, Options]:
    """A method's complete options for each group."""
    method = find_method(choice.method)
    resolved: dict[str, Options] = {}
    for name in choice.by_group:
        if fold(name) not in map(fold, cohort.group_names):
            raise InputError(
                f"{method.name} has settings for a group {quoted(name)}, but the groups are "
                f"{listed(map(quoted, cohort.group_names))}. State them again for these groups."
            )
    for name in cohort.group_names:
        try:
            resolved[name] = method.resolve(choice.options_for(name))
        except InputError as error:
            raise InputError(
                f"{method.name}{f', group {quoted(name)}' if choice.by_group else ''}: {error}", hint=error.hint
            ) from None
    return resolved


def _miss_warning(model: Model, sample: Sample) -> str:
    share = Yardstick.of(sample).missed_share(model)
    if share <= MISS_SHARE:
        return ""
    return (
        f"This model misses the data: its curve lies outside the Kaplan-Meier band for {percent(share)} of the "
        "follow-up. Do not rely on it."
    )


def fit_method(method: Method, sample: Sample, options: Options, context: Context) -> Fit:
    context.progress(0, "")
    try:
        model = fit_one(method, sample, options, context)
        if method.purpose is Purpose.DESCRIBE:
            return Fit(method, options, model)
        used = sample.without_zeros() if method.zero_moved else sample
        miss = _miss_warning(model, used)
        return Fit(
            method,
            options,
            replace(model, warnings=(*model.warnings, miss)) if miss else model,
            "",
            goodness.assess(model, used),
            misses=bool(miss),
        )
    except FitFailure as failure:
        return Fit(method, options, message=str(failure), declined=method.unhandled(sample))
    except (ArithmeticError, np.linalg.LinAlgError):
        return Fit(method, options, message="The calculation broke down on these data. Use another method.")


def fit_group(
    name: str, sample: Sample, chosen: list[tuple[Method, Options]], plan: Plan, progress: Progress
) -> GroupFits:
    steps = len(chosen) + 1

    def context(step: int, label: str) -> Context:
        return Context(plan.level, plan.seed, False, portion(progress, step, steps, label))

    fits = tuple(
        fit_method(method, sample, options, context(step, method.name)) for step, (method, options) in enumerate(chosen)
    )
    ids = [method.id for method, _ in chosen]
    fits = tuple(replace(fit, among_siblings=ids.count(fit.method.id) > 1) for fit in fits)
    last = context(len(chosen), "Checking")
    wavelets: tuple[Fit, ...] = ()
    if plan.compare_wavelets:
        method = find_method("weibull-wavelet")
        rule_and_order = next((options for chosen_method, options in chosen if chosen_method is method), {})
        variants = [
            (find_method("weibull-mle"), {}),
            *((method, method.resolve({**rule_and_order, **variant})) for variant in PAPER_COMBINATIONS),
        ]
        wavelets = tuple(fit_method(variant, sample, options, last) for variant, options in variants)
    fitted = [fit.method for fit in fits if fit.model]
    screened = (
        screen.can_screen(sample)
        and any(method.plain for method in fitted)
        and not any(method.finds_errors for method in fitted)
    )
    interval = next((options["interval"] for method, options in chosen if method is KAPLAN_MEIER), "log-log")
    return GroupFits(
        name=name,
        sample=sample,
        kaplan_meier=curve_of(sample, plan.level, interval),
        fits=fits,
        suspects=screen.screen(sample, last.progress) if screened else None,
        wavelet_comparison=wavelets,
        screened=screened,
        plateau=plateau.find_plateau(sample, last.progress),
        plateau_judged=plateau.can_judge(sample),
    )


def lacks_interval(fit: Fit) -> bool:
    return fit.model is not None and fit.model.interval == BOOTSTRAP and fit.model.band is None


def wants_p_values(fit: Fit, plan: Plan) -> bool:
    return plan.goodness_p and fit.model is not None and fit.model.distribution is not None


def _completed(fit: Fit, sample: Sample, plan: Plan, progress: Progress, with_interval: bool) -> Fit:
    p_values = wants_p_values(fit, plan)
    interval = with_interval and lacks_interval(fit)
    steps = max(1, p_values + interval)

    def context(step: int) -> Context:
        outer, latest = portion(progress, step, steps, fit.method.name), (0.0, "")

        def forward(fraction: float, text: str) -> None:
            # The fits inside a bootstrap call only to allow Cancel, and must not wind the bar back.
            nonlocal latest
            latest = (fraction, text) if text else latest
            outer(*latest)

        return Context(plan.level, plan.seed, True, forward)

    if interval:
        refitted = fit_method(fit.method, sample, fit.options, context(0))
        if refitted.model is None and fit.model is not None:
            return replace(
                fit, model=replace(fit.model, warnings=(*fit.warnings, f"There is no interval. {refitted.message}"))
            )
        fit = replace(refitted, among_siblings=fit.among_siblings)
    if p_values and fit.model and fit.goodness:
        fit = replace(
            fit,
            goodness=goodness.with_p_values(
                fit.goodness, fit.model, fit.method, sample, fit.options, context(steps - 1)
            ),
        )
    return fit


def with_bootstraps(results: Results, progress: Progress = silent) -> Results:
    if not results.pending:
        return results
    groups = []
    for step, group in enumerate(results.groups):
        fits, of_group = (*group.fits, *group.wavelet_comparison), portion(progress, step, len(results.groups))
        done = tuple(
            _completed(fit, group.sample, results.plan, portion(of_group, at, len(fits)), at < len(group.fits))
            for at, fit in enumerate(fits)
        )
        groups.append(replace(group, fits=done[: len(group.fits)], wavelet_comparison=done[len(group.fits) :]))
    return replace(results, groups=tuple(groups), pending=False)
