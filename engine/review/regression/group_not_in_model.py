"""A model that leaves out the very comparison that the analysis is about."""

from engine.core.words import listed
from engine.project.roles import Term
from engine.results.caution import Caution, Remedy
from engine.results.regression_words import column_name
from engine.results.results import Results
from engine.review.check import Check
from engine.review.regression.own_source import source_terms

CODE = "group-not-in-model"


def _find(results: Results) -> list[Caution] | None:
    cohort, group = results.cohort, results.cohort.group_column
    if not (cohort.covariates and group) or len(results.groups) < 2:
        return None
    if any(covariate.name == group for covariate in cohort.covariates):
        return []
    name, replaced = column_name(results, group), source_terms(results)
    instead = f", in place of {listed(column_name(results, each) for each in replaced)}" if replaced else ""
    text = (
        f"The groups are those of {name}, but it is not a term of the Cox model, so none of the model's ratios is an "
        f"adjusted comparison of the groups. Add {name} to the model{instead}."
    )
    terms = (Term(group, categorical=True), *(term for term in cohort.roles.terms if term.column not in replaced))
    return [Caution(CODE, text, (Remedy(f"Add {name} to the model{instead}", {"terms": terms}),), subject=group)]


CHECK = Check(CODE, "The group is a term of the Cox model.", _find)
