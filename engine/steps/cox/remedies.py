"""Changes to a model that several checks offer."""

from dataclasses import replace

from engine.core.words import listed
from engine.project.roles import Term
from engine.results.caution import Remedy
from engine.results.regression.setup import FIRTH
from engine.results.regression.words import column_name, is_chief
from engine.results.results import Results


def _other_terms(results: Results, *columns: str) -> tuple[Term, ...]:
    return tuple(term for term in results.cohort.roles.terms if term.column not in columns)


def can_spare(results: Results, column: str) -> bool:
    return len(results.cohort.covariates) > 1 and not is_chief(results, column)


def removal(results: Results, *columns: str) -> Remedy:
    names = listed(column_name(results, column) for column in columns)
    return Remedy(f"Remove {names} from the model", {"terms": _other_terms(results, *columns)})


def stratification(results: Results, column: str) -> Remedy:
    changes = {"terms": _other_terms(results, column), "strata": (*results.cohort.roles.strata, column)}
    return Remedy(f"Stratify by {column_name(results, column)}", changes)


def with_periods(results: Results, column: str, cuts: tuple[float, ...]) -> tuple[Term, ...]:
    terms = results.cohort.roles.terms
    if all(term.column != column for term in terms):  # an exposure is a term without being listed
        terms = (Term(column), *terms)
    return tuple(replace(term, periods=cuts) if term.column == column else term for term in terms)


def firth(results: Results) -> tuple[Remedy, ...]:
    """Nothing where it is in use already, or cannot be."""
    if results.plan.firth or FIRTH.obstacle(results.cohort):
        return ()
    return (Remedy("Use Firth's penalty", {"firth": True}),)
