"""How the curves were estimated, for the methods paragraph and the settings table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from engine.core.words import capitalised, inline, listed, number
from engine.methods.method import Purpose
from engine.results.results import Results
from engine.results.step import Sentence, Topic
from engine.steps.curves.result import Curves
from engine.steps.fits.result import Fit, Fits, GroupFits, by_method, each_fit
from engine.version import PRODUCT

CONVENTIONS = (
    (
        "Likelihood",
        "On the time scale, with all constants. BIC counts patients. Only fits that maximise it are ranked.",
    ),
    (
        "Wald intervals",
        "They use the observed information, and are symmetric in log(-log S) for survival, in the logarithm of a "
        "median or positive parameter, and in the logit of a share.",
    ),
)


def settings_text(settings: Mapping[str, str | float | None]) -> str:
    return ", ".join(
        f"{name} = {value if isinstance(value, str) else number(value, 8)}"
        for name, value in settings.items()
        if value is not None
    )


def _settings(results: Results, fitted: Sequence[tuple[GroupFits, Fit]]) -> str:
    each = {group.name: settings_text(fit.method.named_settings(fit.settings)) for group, fit in fitted}
    if len(set(each.values())) == 1:
        return next(iter(each.values()))
    return "; ".join(f"{inline(results.cohort.group_label(name))}: {text}" for name, text in each.items())


def _descriptions(results: Results, methods: Sequence[Sequence[tuple[GroupFits, Fit]]]) -> list[str]:
    """Methods that differ only in their family share a sentence."""
    families: dict[str, dict[str, None]] = defaultdict(dict)
    clustered, late = results[Curves].clustered, results.cohort.everyone.entry is not None
    for fitted in methods:
        method = fitted[0][1].method
        text = method.description.format(
            families="{families}",
            settings=_settings(results, fitted),
            curve=capitalised(results.wording.curve),
            variance="a variance that allows for several rows per patient" if clustered else "Greenwood's variance",
            censoring="right censoring and late entry" if late else "right censoring",
            **{
                option.key: listed(dict.fromkeys(fit.settings[option.key] for _, fit in fitted), last="or")
                for option in method.options
            },
        )
        own = f" This is {PRODUCT}'s own method, and has not been peer-reviewed." if method.own else ""
        families[text + own][method.family.name if method.family else ""] = None
    return [
        text.replace("{families}", f"{listed(names)} {'distribution was' if len(names) == 1 else 'distributions were'}")
        for text, names in families.items()
    ]


def sentences(results: Results) -> list[Sentence]:
    """Of the fits that succeeded. A document is silent on the models that it does not show."""
    methods, fits = by_method(results), [(group, fit) for group, fit in each_fit(results) if fit.model]
    descriptive = [fitted for fitted in methods if fitted[0][1].method.purpose is Purpose.DESCRIBE]
    describing, texts = _descriptions(results, descriptive), _descriptions(results, methods)
    if any(fit.method.zero_moved and group.sample.has_event_at_zero for group, fit in fits):
        texts.append(
            "For models that need positive times, events at time 0 were placed at half the smallest positive time."
        )
    if any(group.sample.first_entry and fit.model and fit.model.distribution for group, fit in fits):
        texts.append("Fitted curves are conditional on reaching the first entry.")
    if any(len(group.ranking) > 1 for group in results[Fits].groups):
        texts.append("Maximum-likelihood fits were ranked by Akaike's information criterion.")
    if any("ks_p" in fit.statistics for _, fit in fits):
        texts.append(
            "Goodness of fit was tested by a parametric bootstrap that censored, rounded and refitted each sample."
        )
    return [Sentence(Topic.CURVES, text, "" if text in describing else "models") for text in texts]


def facts(results: Results) -> list[tuple[str, str]]:
    """Each method that has settings, then the conventions of the fits."""
    rows = [(fitted[0][1].method.name, text) for fitted in by_method(results) if (text := _settings(results, fitted))]
    return [*dict.fromkeys(rows), *(CONVENTIONS if any(group.ranking for group in results[Fits].groups) else ())]
