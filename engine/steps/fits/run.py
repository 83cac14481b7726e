"""Fits the chosen methods to each group, and adds their bootstraps."""

from dataclasses import replace

import numpy as np

from engine.core.errors import FitFailure, InputError
from engine.core.features import unhandled
from engine.core.progress import Progress, portion
from engine.core.sample import Sample
from engine.core.words import percent
from engine.methods import goodness, plateau, screen
from engine.methods.method import BOOTSTRAP, Context, Method, Model, Purpose
from engine.methods.nonparametric import StepCurve
from engine.methods.options import Options
from engine.methods.registry import METHODS, find_method, resolve
from engine.methods.runner import fit_one
from engine.methods.wavelet import PAPER_COMBINATIONS
from engine.methods.yardstick import MISS_SHARE, Yardstick
from engine.project.plan import Plan
from engine.results.results import Group, Results
from engine.steps.curves.result import Curves
from engine.steps.fits.result import Fit, Fits, GroupFits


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
        warned = model.with_warning(miss) if miss else model
        return Fit(method, options, warned, goodness=goodness.assess(model, used), misses=bool(miss))
    except FitFailure as failure:
        return Fit(method, options, message=str(failure), declined=unhandled(sample.features, method.handles))
    except (ArithmeticError, np.linalg.LinAlgError):
        return Fit(method, options, message="The calculation broke down on these data. Use another method.")


def fit_group(
    group: Group, curve: StepCurve, chosen: list[tuple[Method, Options]], plan: Plan, progress: Progress
) -> GroupFits:
    sample = group.sample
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
    unguarded = any(method.plain for method in fitted) and not any(method.finds_errors for method in fitted)
    screened = screen.can_screen(sample) and unguarded
    return GroupFits(
        name=group.name,
        sample=sample,
        kaplan_meier=curve,
        fits=fits,
        suspects=screen.screen(sample, last.progress) if screened else None,
        wavelet_comparison=wavelets,
        screened=screened,
        plateau=plateau.find_plateau(sample, last.progress),
        plateau_judged=plateau.can_judge(sample),
    )


def _lacks_interval(fit: Fit) -> bool:
    return fit.model is not None and fit.model.interval == BOOTSTRAP and fit.model.band is None


def _wants_p_values(fit: Fit, plan: Plan) -> bool:
    return plan.goodness_p and fit.model is not None and fit.model.distribution is not None


def _completed(fit: Fit, sample: Sample, plan: Plan, progress: Progress, with_interval: bool) -> Fit:
    p_values = _wants_p_values(fit, plan)
    interval = with_interval and _lacks_interval(fit)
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
            return replace(fit, model=fit.model.with_warning(f"There is no interval. {refitted.message}"))
        fit = replace(refitted, among_siblings=fit.among_siblings)
    if p_values and fit.model and fit.goodness:
        tested = goodness.with_p_values(fit.goodness, fit.model, fit.method, sample, fit.options, context(steps - 1))
        fit = replace(fit, goodness=tested)
    return fit


def is_slow(plan: Plan) -> bool:
    slow_method = any(METHODS[choice.method].slow for choice in plan.choices if choice.method in METHODS)
    return slow_method or plan.goodness_p or plan.compare_wavelets


def run(results: Results, progress: Progress) -> Fits:
    plan, groups = results.plan, []
    if not plan.choices:
        raise InputError("No method is chosen. Choose at least one, such as Kaplan-Meier.")
    options = [(find_method(choice.method), resolve(choice, results.cohort.group_names)) for choice in plan.choices]
    for at, (group, curve) in enumerate(results[Curves].of.items()):
        chosen = [(method, by_group[group.name]) for method, by_group in options]
        groups.append(fit_group(group, curve.kaplan_meier, chosen, plan, portion(progress, at, len(results.groups))))
    pending = any(_lacks_interval(fit) for group in groups for fit in group.fits) or any(
        _wants_p_values(fit, plan) for group in groups for fit in (*group.fits, *group.wavelet_comparison)
    )
    return Fits(groups=tuple(groups), tested=plan.goodness_p, pending=pending)


def with_bootstraps(results: Results, progress: Progress) -> Fits:
    groups = []
    for step, group in enumerate(results[Fits].groups):
        fits, of_group = (*group.fits, *group.wavelet_comparison), portion(progress, step, len(results.groups))
        done = tuple(
            _completed(fit, group.sample, results.plan, portion(of_group, at, len(fits)), at < len(group.fits))
            for at, fit in enumerate(fits)
        )
        groups.append(replace(group, fits=done[: len(group.fits)], wavelet_comparison=done[len(group.fits) :]))
    return replace(results[Fits], groups=tuple(groups), pending=False)
