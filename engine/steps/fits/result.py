"""The methods' results for each group. The default distributions are fitted unasked, so they keep to the background."""

import math
from dataclasses import dataclass

from engine.core.features import Feature
from engine.methods.goodness import Goodness
from engine.methods.maximum_likelihood import information_criteria
from engine.methods.method import Method, Model, Purpose
from engine.methods.nonparametric import StepCurve
from engine.methods.options import Options
from engine.methods.plateau import Plateau
from engine.methods.screen import Suspects
from engine.project.plan import DEFAULT_METHODS
from engine.results.fields import group_name
from engine.results.results import Finding, Group, Results

CLOSE_AIC = 2  # a fit within this of the best counts as about as good
EVENTS_TO_RANK = 20  # with fewer, AIC cannot tell families apart


@dataclass(frozen=True, eq=False)
class Fit:
    method: Method
    options: Options
    model: Model | None = None
    message: str = ""  # why there is no model
    goodness: Goodness | None = None
    among_siblings: bool = False  # the same method was chosen more than once
    misses: bool = False  # visibly leaves the Kaplan-Meier band
    declined: Feature = Feature.NONE  # what the data have that the method cannot allow for

    @property
    def label(self) -> str:
        return self.method.label(self.options, self.among_siblings)

    @property
    def settled_label(self) -> str:
        """With the settings that the data chose, which may differ from group to group."""
        return self.method.label(self.settings, self.among_siblings)

    @property
    def settings(self) -> Options:
        """The options, with those that the data settled."""
        return {**self.options, **(self.model.chosen if self.model else {})}

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.model.warnings if self.model else ()

    @property
    def statistics(self) -> dict[str, float]:
        return {**(self.model.statistics if self.model else {}), **(self.goodness.statistics if self.goodness else {})}


@dataclass(frozen=True, eq=False)
class Ranked:
    fit: Fit
    loglik: float
    parameters: int
    aic: float
    bic: float


@dataclass(frozen=True, eq=False)
class GroupFits(Group):
    kaplan_meier: StepCurve
    fits: tuple[Fit, ...]
    suspects: Suspects | None = None
    wavelet_comparison: tuple[Fit, ...] = ()
    screened: bool = False  # for suspects
    plateau: Plateau | None = None
    plateau_judged: bool = False

    @property
    def models_asked_for(self) -> bool:
        """The user has added a model, or picked among the defaults. Unticking one of them is no such choice."""
        models = [fit.method for fit in self.fits if fit.method.purpose is not Purpose.DESCRIBE]
        return 0 < len(models) < len(DEFAULT_METHODS) - 2 or not all(method.is_default for method in models)

    @property
    def ranking(self) -> list[Ranked]:
        """The fits that maximise the common likelihood, best AIC first."""
        ranked = []
        for fit in self.fits:
            if fit.model and (loglik := fit.model.ranking_loglik) is not None and math.isfinite(loglik):
                count = len(fit.model.parameters)
                criteria = information_criteria(loglik, count, self.sample.patient_count)
                ranked.append(Ranked(fit, parameters=count, **criteria))
        return sorted(ranked, key=lambda entry: entry.aic)

    @property
    def contenders(self) -> list[Fit]:
        """The fits that follow the data, with an AIC close to the lowest of all."""
        ranking = self.ranking
        return [entry.fit for entry in ranking if entry.aic - ranking[0].aic < CLOSE_AIC and not entry.fit.misses]

    @property
    def best(self) -> Fit | None:
        """The fit that may be called best: on enough events, clear of the runner-up, and true to the data."""
        ranking = self.ranking
        if len(ranking) < 2 or self.sample.events < EVENTS_TO_RANK or ranking[0].fit.misses:
            return None
        return ranking[0].fit if ranking[1].aic - ranking[0].aic >= CLOSE_AIC else None

    @property
    def featured(self) -> list[Fit]:
        """What a reader sees first: every fit but the default ones that have been outranked."""
        also_ran = [entry.fit for entry in self.ranking[1:] if entry.fit.method.is_default]
        return [fit for fit in self.fits if fit.model and fit not in also_ran]


@dataclass(frozen=True, eq=False, kw_only=True)
class Fits(Finding):
    groups: tuple[GroupFits, ...]
    tested: bool  # by a bootstrap, for goodness of fit

    @property
    def wanted(self) -> bool:
        """The user asked for some of this, so a short report has it."""
        return self.groups[0].models_asked_for or self.tested or bool(self.groups[0].wavelet_comparison)


def each_fit(results: Results) -> list[tuple[GroupFits, Fit]]:
    found = results.get(Fits)
    return [(group, fit) for group in found.groups for fit in group.fits] if found else []


def named_fits(results: Results) -> list[tuple[str, GroupFits, Fit]]:
    """With its group's name for a table."""
    return [(group_name(results, group), group, fit) for group, fit in each_fit(results)]


def by_method(results: Results) -> list[list[tuple[GroupFits, Fit]]]:
    """For each method that succeeded anywhere, its fits with their groups."""
    each = (
        [(group, fit) for group, fit in zip(results[Fits].groups, fits, strict=True) if fit.model]
        for fits in zip(*(group.fits for group in results[Fits].groups), strict=True)
    )
    return [fitted for fitted in each if fitted]


def on_first_page(results: Results, fit: Fit) -> bool:
    return not results.others or not fit.method.is_default
