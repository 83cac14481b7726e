"""Groups adjusted for the very column that they were made from, such as bands of age for age."""

from engine.core.words import listed
from engine.results.caution import Caution
from engine.results.regression_words import column_name
from engine.results.results import Results
from engine.review.check import Check
from engine.review.regression.remedies import removal

CODE = "adjusted-for-itself"


def source_terms(results: Results) -> list[str]:
    cohort = results.cohort
    return [term.column for term in cohort.roles.terms if term.column in cohort.made_from.get(cohort.group_column, ())]


def _find(results: Results) -> list[Caution] | None:
    cohort, group = results.cohort, results.cohort.group_column
    if group not in cohort.made_from or all(term.column != group for term in cohort.roles.terms):
        return None
    if not (sources := source_terms(results)):
        return []
    names = listed(column_name(results, name) for name in sources)
    text = (
        f"The groups were made from {names}, and the model adjusts for that too, so the groups' adjusted ratio has "
        f"lost most of the difference between them. Remove {names} from the model."
    )
    return [Caution(CODE, text, (removal(results, *sources),), subject=group)]


CHECK = Check(CODE, "The groups are not adjusted for the column that they were made from.", _find)
