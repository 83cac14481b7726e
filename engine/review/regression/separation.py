"""A hazard ratio with no finite estimate."""

from engine.core.words import capitalised, listed
from engine.results.caution import Caution
from engine.results.regression_words import column_name, level_label
from engine.results.results import Results
from engine.review.check import Check
from engine.review.regression.remedies import can_spare, firth, removal
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm

CODE = "separation"


def _named(results: Results, term: CoxTerm) -> str:
    level = f" {level_label(results, term.covariate, term.level)}" if term.level else ""
    return column_name(results, term.covariate) + level


def _seen(results: Results, fit: CoxFit) -> str:
    names = dict.fromkeys(_named(results, term) for term in fit.separated)
    if any(not count.events for column in fit.columns for count in column.levels):
        return f"There are no events with {listed(names, 4, 'or')}"
    when = " in one of its periods" if all(term.period for term in fit.separated) else ""
    return f"The order of the events is predicted perfectly by {listed(names, 4)}{when}"


def _find(results: Results) -> list[Caution] | None:
    found = results.regressions
    fits = [fit for fit in (found.cox, found.group_ratios) if fit and (fit.terms or fit.separated)]
    if not fits:
        return None
    if (fit := next((fit for fit in fits if fit.separated), None)) is None:
        return None if found.cox and found.cox.message else []
    columns = list(dict.fromkeys(term.covariate for term in fit.separated))
    removable = fit is found.cox and len(columns) == 1 and can_spare(results, columns[0])
    removals = [removal(results, columns[0])] if removable else []
    ways = [
        *["use Firth's penalty, which gives a finite ratio with a wide interval"] * len(firth(results)),
        *["merge the level with a similar one"]
        * any(len(each.levels) > 2 for each in fit.columns if each.name in columns),
        *["remove the term"] * bool(removals),
    ] or ["report the numbers of patients and events in place of a ratio"]
    lost = "the model cannot be fitted" if fit is found.cox else "is not given"
    advice = capitalised(", or ".join(ways))
    text = f"{_seen(results, fit)}, so a hazard ratio would be zero or infinite and {lost}. {advice}."
    return [Caution(CODE, text, (*firth(results), *removals), subject=columns[0])]


CHECK = Check(CODE, "Every hazard ratio has a finite estimate.", _find)
