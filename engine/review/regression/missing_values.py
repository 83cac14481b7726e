"""A model that quietly describes only the patients whose records are complete."""

from engine.core.words import counted, listed, percent
from engine.results.caution import Caution
from engine.results.regression_words import column_name
from engine.results.results import Results
from engine.review.check import Check
from engine.review.regression.remedies import can_spare, removal

CODE = "missing-values"
MOST_DROPPED = 0.1


def _find(results: Results) -> list[Caution] | None:
    cox = results.regressions.cox
    if cox is None:
        return None
    everyone = cox.n + cox.dropped
    if cox.dropped <= MOST_DROPPED * everyone:
        return [] if cox.terms else None
    gaps = sorted(cox.missing, key=lambda gap: -gap[1])
    worst = gaps[0][0]
    lacking = listed((column_name(results, name) + f" ({count:,})" * (len(gaps) > 1) for name, count in gaps), 3, "or")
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
    return [Caution(CODE, text, remedies, cox.dropped_rows)]


CHECK = Check(CODE, f"The Cox model keeps at least {percent(1 - MOST_DROPPED)} of the patients.", _find)
