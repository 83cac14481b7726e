"""More coefficients than the events can support."""

from engine.core.words import counted, number
from engine.results.caution import Caution
from engine.results.results import Results
from engine.review.check import Check
from engine.review.regression.remedies import firth
from engine.statistics.regression.fit import EVENTS_PER_TERM

CODE = "few-events"


def _find(results: Results) -> list[Caution] | None:
    cox = results.regressions.cox
    if not (cox and cox.terms):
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
    lessen = ", or lessen the bias with Firth's penalty" * len(remedies)
    return [Caution(CODE, f"{seen}{exaggerated}. {advice}{lessen}.", remedies)]


CHECK = Check(CODE, f"The Cox model has at least {EVENTS_PER_TERM} events for each coefficient.", _find)
