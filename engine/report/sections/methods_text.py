"""How the analysis was done: a paragraph for a paper, and the settings behind it."""

from collections import defaultdict

from engine.core.words import inline, level_percent, listed, number
from engine.methods.options import Options
from engine.report.content import Block, Field, Grid, Media, Text, Value
from engine.results.results import Results
from engine.version import PRODUCT, VERSION

CONVENTIONS = (
    (
        "Ties",
        "Times that agree to 1 part in 100,000,000 count as equal. "
        "A patient censored at an event's time is still at risk for it.",
    ),
    (
        "Median",
        "The first time with survival at or under 50%, or the midpoint where it stays at 50%. "
        "Its limits are where the band crosses 50%.",
    ),
    (
        "Likelihood",
        "On the time scale, with all constants. BIC counts patients. Only fits that maximise it are ranked.",
    ),
    (
        "Wald intervals",
        "They use the observed information, and are symmetric in log(-log S) for survival and in the logarithm of a "
        "median or positive parameter.",
    ),
)


def settings_text(options: Options) -> str:
    return ", ".join(
        f"{key} = {value if isinstance(value, str) else number(value, 8)}"
        for key, value in options.items()
        if value is not None
    )


def _method_sentences(results: Results) -> list[str]:
    families: dict[str, list[str]] = defaultdict(list)
    for fits in zip(*(group.fits for group in results.groups), strict=True):
        method, each = (
            fits[0].method,
            [
                settings_text(
                    {option.label.replace(", ", " ").lower(): fit.options[option.key] for option in fit.method.options}
                )
                for fit in fits
            ],
        )
        settings = (
            each[0]
            if len(set(each)) == 1
            else "; ".join(
                f"group {inline(group.name)}: {text}" for group, text in zip(results.groups, each, strict=True)
            )
        )
        values = {key: listed(dict.fromkeys(fit.options[key] for fit in fits), last="or") for key in fits[0].options}
        families[method.description.format(families="{families}", settings=settings, **values)].append(
            method.family.name if method.family else ""
        )
    return [
        text.replace(
            "{families}",
            f"{listed(dict.fromkeys(names))} {'distribution was' if len(set(names)) == 1 else 'distributions were'}",
        )
        for text, names in families.items()
    ]


def paragraph(results: Results) -> str:
    sentences, unit = _method_sentences(results), results.cohort.unit
    if not any(choice.method == "km" for choice in results.plan.choices):
        sentences.insert(0, "Survival was described by the Kaplan-Meier method, with log-log confidence intervals.")
    if any(len(group.ranking) > 1 for group in results.groups):
        sentences.append("Maximum-likelihood fits were ranked by Akaike's information criterion.")
    if results.plan.goodness_p:
        sentences.append(
            "Goodness of fit was tested by a parametric bootstrap that censored, rounded and refitted each sample."
        )
    sentences.append("Median follow-up was estimated by the reverse Kaplan-Meier method.")
    if results.comparison:
        pairwise = ", pairwise with Holm's correction," if results.comparison.pairwise else ""
        sentences.append(
            f"Groups were compared by the log-rank test{pairwise} and by restricted mean survival up to "
            f"{f'{number(results.tau, 5)} {unit}'.strip()}."
        )
    if results.regressions.cox and results.regressions.cox.terms:
        sentences.append(
            f"Hazard ratios for {listed(inline(covariate.name) for covariate in results.cohort.covariates)} were "
            "estimated by Cox regression on complete cases, with "
            "Efron's method for ties; proportional hazards were checked by the score test on the Kaplan-Meier time "
            "scale."
        )
    if results.plan.life_table:
        sentences.append("The life table used the actuarial method.")
    sentences.append(
        f"Intervals are at the {level_percent(results.plan.level)} level, and p-values are two-sided. "
        f"The analysis used {PRODUCT} {VERSION}."
    )
    return " ".join(sentences)


def methods_blocks(results: Results) -> list[Block]:
    cohort, roles, source = results.cohort, results.cohort.roles, results.cohort.source
    facts: list[tuple[str, Value]] = [
        ("Input", source.name + (", edited since it was read" if source.edited and source.checksum else "")),
        ("Sheet", source.sheet),
        ("SHA-256 of the input", source.checksum),
        ("Time", roles.time or f"{roles.start} to {listed(roles.ends, last='or')}"),
        ("Unit", cohort.unit or "not stated"),
        ("Status", roles.event),
        ("Group", roles.group),
        ("Count", roles.count),
        *(("Note on the data", note) for note in cohort.notes),
        ("Confidence level", level_percent(results.plan.level)),
        ("Seed", str(results.plan.seed)),
        ("Version", f"{PRODUCT} {VERSION}"),
    ]
    options = dict.fromkeys(
        (
            fit.method.id + (f" ({inline(group.name)})" if choice.by_group else ""),
            settings_text(fit.options) or "no options",
        )
        for group in results.groups
        for fit, choice in zip(group.fits, results.plan.choices, strict=True)
    )
    rows = [row for row in facts if row[1] != ""]
    fields = (Field("Item"), Field("Value"))
    return [
        Text(paragraph(results), media=Media.ALL & ~Media.TEXT),
        Grid(
            "Settings and conventions",
            "Methods",
            fields,
            [*rows, *options, *CONVENTIONS],
            media=Media.SCREEN | Media.EXCEL,
        ),
        Grid(
            "Settings and conventions",
            "",
            fields,
            [*rows, *(row for row in options if row[1] != "no options"), *CONVENTIONS],
            media=Media.PRINT,
        ),
    ]
