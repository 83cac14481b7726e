"""What a reviewer would ask of a model's terms, and of the patients behind it."""

import numpy as np

from engine.core.words import capitalised, counted, listed, number, percent
from engine.project.roles import Term
from engine.results.caution import Caution, Remedy
from engine.results.regression.words import column_name, level_label
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.statistics.regression.fit import EVENTS_PER_TERM, CoxFit
from engine.statistics.regression.model import CoxTerm
from engine.steps.comparison.result import Comparison
from engine.steps.cox.remedies import can_spare, firth, removal
from engine.steps.cox.result import Cox

MOST_DROPPED = 0.1


@check("group-not-in-model", Harm.WRONG, "The group is a term of the Cox model.")
def group_not_in_model(results: Results) -> list[Caution] | None:
    cohort, group = results.cohort, results.cohort.group_column
    if not results.others:
        return None
    if any(covariate.name == group for covariate in cohort.covariates):
        return []
    name, replaced = column_name(results, group), _source_terms(results)
    instead = f", in place of {listed(column_name(results, each) for each in replaced)}" if replaced else ""
    text = (
        f"The groups are those of {name}, but it is not a term of the Cox model, so none of the model's ratios is an "
        f"adjusted comparison of the groups. Add {name} to the model{instead}."
    )
    terms = (Term(group, categorical=True), *(term for term in cohort.roles.terms if term.column not in replaced))
    return [Caution(text, (Remedy(f"Add {name} to the model{instead}", {"terms": terms}),), subject=group)]


def _source_terms(results: Results) -> list[str]:
    cohort = results.cohort
    return [term.column for term in cohort.roles.terms if term.column in cohort.made_from.get(cohort.group_column, ())]


@check("adjusted-for-itself", Harm.WRONG, "The groups are not adjusted for the column that they were made from.")
def own_source(results: Results) -> list[Caution] | None:
    cohort, group = results.cohort, results.cohort.group_column
    if group not in cohort.made_from or all(term.column != group for term in cohort.roles.terms):
        return None
    if not (sources := _source_terms(results)):
        return []
    names = listed(column_name(results, name) for name in sources)
    text = (
        f"The groups were made from {names}, and the model adjusts for that too, so the groups' adjusted ratio has "
        f"lost most of the difference between them. Remove {names} from the model."
    )
    return [Caution(text, (removal(results, *sources),), subject=group)]


@check("constant-term", Harm.WRONG, "Every term of the Cox model varies.")
def constant_term(results: Results) -> list[Caution] | None:
    cox, cohort = results[Cox].fit, results.cohort
    if not cox.message:
        return []
    complete = np.all([~np.isnan(covariate.values) for covariate in cohort.covariates], axis=0)
    terms = {term.column for term in cohort.roles.terms} - {cohort.roles.exposure}
    removable = [each for each in cohort.covariates if each.name in terms]
    constant = [each.name for each in removable if complete.any() and not np.ptp(each.values[complete])]
    if not constant:
        return None
    names, one = listed(column_name(results, name) for name in constant), len(constant) == 1
    text = (
        f"Every patient here has the same value of {names}, so the Cox model cannot be fitted. "
        f"Remove {'that term' if one else 'those terms'}, which {'has' if one else 'have'} nothing left to adjust for."
    )
    return [Caution(text, (removal(results, *constant),))]


def _named(results: Results, term: CoxTerm) -> str:
    level = f" {level_label(results, term.covariate, term.level)}" if term.level else ""
    return column_name(results, term.covariate) + level


def _seen(results: Results, fit: CoxFit) -> str:
    names = dict.fromkeys(_named(results, term) for term in fit.separated)
    if any(not count.events for column in fit.columns for count in column.levels):
        return f"There are no events with {listed(names, 4, 'or')}"
    when = " in one of its periods" if all(term.period for term in fit.separated) else ""
    return f"The order of the events is predicted perfectly by {listed(names, 4)}{when}"


@check("separation", Harm.WRONG, "Every hazard ratio has a finite estimate.", always=True)
def separation(results: Results) -> list[Caution] | None:
    """Of the groups' own ratios too, where there are no terms."""
    found, comparison = results.get(Cox), results.get(Comparison)
    cox = found.fit if found else None
    fits = [fit for fit in (cox, comparison.ratios if comparison else None) if fit and (fit.terms or fit.separated)]
    if not fits:
        return None
    if (fit := next((fit for fit in fits if fit.separated), None)) is None:
        return None if cox and cox.message else []
    columns = list(dict.fromkeys(term.covariate for term in fit.separated))
    removable = fit is cox and len(columns) == 1 and can_spare(results, columns[0])
    removals = [removal(results, columns[0])] if removable else []
    ways = {
        "use Firth's penalty, which gives a finite ratio with a wide interval": firth(results),
        "merge the level with a similar one": any(len(each.levels) > 2 for each in fit.columns if each.name in columns),
        "remove the term": removals,
    }
    open_ways = ", or ".join(way for way, is_open in ways.items() if is_open)
    lost = "the model cannot be fitted" if fit is cox else "is not given"
    advice = capitalised(open_ways or "report the numbers of patients and events in place of a ratio")
    text = f"{_seen(results, fit)}, so a hazard ratio would be zero or infinite and {lost}. {advice}."
    return [Caution(text, (*firth(results), *removals), subject=columns[0])]


@check("few-events", Harm.MISLEADING, f"The Cox model has at least {EVENTS_PER_TERM} events for each coefficient.")
def few_events(results: Results) -> list[Caution] | None:
    cox = results[Cox].fit
    if not cox.terms:
        return None
    if not cox.has_few_events:
        return []
    size, affordable, remedies = len(cox.terms), cox.events // EVENTS_PER_TERM, firth(results)
    if size == 1:
        seen = f"The Cox model rests on {counted(cox.events, 'event')}, so its ratio is unstable"
        advice = "Read its interval rather than its estimate"
    else:
        seen = (
            f"The Cox model estimates {size} coefficients from {counted(cox.events, 'event')}, "
            f"{number(cox.events / size, 2)} each where {EVENTS_PER_TERM} is the usual least, "
            "so its ratios are unstable"
        )
        advice = f"Keep to {counted(max(1, affordable), 'coefficient')}, chosen on clinical grounds and not by p"
    exaggerated = ", even with Firth's penalty" if cox.conventions.penalised else " and may be exaggerated"
    lessen = ", or lessen the bias with Firth's penalty" if remedies else ""
    return [Caution(f"{seen}{exaggerated}. {advice}{lessen}.", remedies)]


@check("missing-values", Harm.MISLEADING, f"The Cox model keeps at least {percent(1 - MOST_DROPPED)} of the patients.")
def missing_values(results: Results) -> list[Caution] | None:
    cox = results[Cox].fit
    everyone = cox.n + cox.dropped
    if cox.dropped <= MOST_DROPPED * everyone:
        return [] if cox.terms else None
    gaps = sorted(cox.missing, key=lambda gap: -gap[1])
    worst = gaps[0][0]
    each = (f"{column_name(results, name)} ({count:,})" for name, count in gaps)
    lacking = listed(each, 3, "or") if len(gaps) > 1 else column_name(results, worst)
    remedies = (removal(results, worst),) if can_spare(results, worst) else ()
    advice = (
        f"Fill the gaps from the records, or check that the other ratios hold without {column_name(results, worst)}"
        if remedies
        else "Fill the gaps from the records, or report how those patients differ from the rest"
    )
    text = (
        f"The Cox model drops {cox.dropped:,} of {counted(everyone, 'patient')} ({percent(cox.dropped / everyone)}) "
        f"who lack {lacking}, which biases it if they differ from the rest. {advice}."
    )
    return [Caution(text, remedies, cox.dropped_rows)]
