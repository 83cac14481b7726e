"""A few times stand apart from the rest."""

from engine.core.words import row_list
from engine.methods.robust import BY_FAMILY
from engine.methods.screen import Suspects
from engine.results.caution import Caution
from engine.results.phrases import named
from engine.results.results import GroupResults, Results
from engine.review.check import Check
from engine.review.models.remedies import adding

CODE = "suspect-times"


def _caution(results: Results, group: GroupResults, found: Suspects) -> Caution:
    method, one = BY_FAMILY[found.family], len(found.rows) == 1
    among = f" for {named(results, group)}" * (len(results.groups) > 1)
    text = (
        f"The {'time' if one else 'times'} in {row_list(found.rows)} {'stands' if one else 'stand'} far apart from "
        f"the rest{among}, as a slipped digit or a wrong unit would, and can distort means and fitted curves. "
        f"Check {'it' if one else 'them'} against the records; if that is not possible, compare with the "
        f"{method.name[0].lower()}{method.name[1:]} fit."
    )
    remedy = adding(method, results, "Add the outlier-resistant fit")
    return Caution(CODE, text, (remedy,), found.rows, group.name if len(results.groups) > 1 else "")


def _find(results: Results) -> list[Caution] | None:
    if not any(group.screened for group in results.groups):
        return None
    return [_caution(results, group, group.suspects) for group in results.groups if group.suspects]


CHECK = Check(CODE, "No time stands apart from the rest as a typing error would.", _find)
