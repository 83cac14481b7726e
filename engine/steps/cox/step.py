"""The Cox model, as a step, with its lines of R."""

from collections.abc import Iterator

from engine.report.r_script import Script
from engine.report.r_syntax import number, numbers
from engine.results.regression import setup
from engine.results.regression.script import can_repeat, coxph, fitted, formula
from engine.results.results import Results
from engine.results.step import Part, Place, Step
from engine.steps.cox import adjusted, cautions, checks, json_output, tables, text
from engine.steps.cox.non_proportional import non_proportional
from engine.steps.cox.result import MODEL, Cox
from engine.steps.cox.run import run


def _cox(results: Results, script: Script) -> Iterator[str]:
    model, covariates = results[Cox].main, results.cohort.covariates
    fit, done = model.fit, model.fit.conventions
    yield from fitted(script, "cox", covariates, fit)
    if done.robust:
        script.omit("the test of proportional hazards, since cox.zph does not allow for clusters")
    elif fit.proportional.df and not any(term.period for term in fit.terms):
        yield "print(cox.zph(cox))"
    alone = [pair for pair in zip(covariates, model.univariable, strict=True) if pair[1].terms]
    if len(covariates) > 1 and alone:
        yield "univariable <- list("
        yield ",\n".join(f"  {coxph(script, formula(script, [covariate], own), own)}" for covariate, own in alone)
        yield ")"
        yield f"for (m in univariable) print(summary(m, conf.int = {number(done.level)})$conf.int)"


def _adjusted(results: Results, script: Script) -> None:
    cohort, times = results.cohort, numbers(sorted(results.times))
    group = script.name(next(each for each in cohort.covariates if each.name == cohort.group_column))
    script.add(
        "Adjusted survival: every patient is given each group in turn, and the curves are averaged",
        f"adjusted <- sapply(levels(d${group}), function(level) {{",
        f"  m <- {script.complete_cases(cohort.covariates)}",
        f"  m${group}[] <- level",
        f"  rowMeans(rbind(summary(survfit(cox, m, se.fit = FALSE), times = {times}, extend = TRUE)$surv))",
        "})",
        "print(adjusted)",
    )


def _script(results: Results, script: Script) -> None:
    found = results[Cox]
    if repeated := can_repeat(script, found.fit):
        script.add("Cox regression, and the test of proportional hazards", *_cox(results, script))
    if found.adjusted:
        simple = repeated and not found.fit.conventions.strata and not any(term.period for term in found.fit.terms)
        if simple:
            _adjusted(results, script)
        what = "intervals and means of the adjusted curves" if simple else "adjusted curves"
        script.omit(f"the {what}, for which survival has no function")
    if found.fine_gray and can_repeat(script, fit := found.fine_gray.fit):
        script.add("Fine and Gray's model", *fitted(script, "fine_gray", results.cohort.covariates, fit))


COX = Step(
    finding=Cox,
    offer=MODEL,
    unasked=False,
    options=setup.OPTIONS,
    slow=setup.is_slow,
    run=run,
    json=json_output.as_json,
    first_page=text.first_page,
    parts=(
        Part("cox", tables.SHEET, tables.blocks, manual="regression.md#cox-regression"),
        Part("forest", "Forest plot", tables.forests, lambda results: False, manual="regression.md#cox-regression"),
        Part(
            "adjusted",
            adjusted.SHEET,
            adjusted.blocks,
            adjusted.are_wanted,
            manual="regression.md#adjusted-curves",
            detail=True,
        ),
        Part(
            "cox-checks",
            checks.SHEET,
            checks.blocks,
            lambda results: results.review.raises(non_proportional.code),
            Place.CHECKS,
            manual="regression.md#proportional-hazards",
            detail=True,
        ),
    ),
    methods=text.methods,
    script=_script,
    checks=(
        cautions.group_not_in_model,
        cautions.own_source,
        cautions.constant_term,
        cautions.separation,
        non_proportional,
        cautions.few_events,
        cautions.missing_values,
    ),
)
