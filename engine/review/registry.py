"""Runs every check, and orders what they find by harm."""

from engine.results.caution import Caution, Review
from engine.results.results import Results
from engine.review import curves, data, models, regression

# First what makes every number wrong, then what biases the main answer, then what makes it fragile.
BY_HARM = (
    "endpoint-mismatch",
    "immortal-time",
    "exclusions-differ",
    "repeated-patients",
    "late-entry",
    "competing-events",
    "unit-doubtful",
    "thin-start",
    "group-not-in-model",
    "adjusted-for-itself",
    "constant-term",
    "separation",
    "curves-cross",
    "non-proportional",
    "few-events",
    "missing-values",
    "small-group",
    "suspect-times",
    "plateau",
    "thin-tail",
)
# While the first is open, the others would only describe its bias, and their remedies would hide it.
OUTRANKS = {"immortal-time": ("curves-cross", "non-proportional")}
CHECKS = sorted(
    (*data.CHECKS, *curves.CHECKS, *regression.CHECKS, *models.CHECKS), key=lambda check: BY_HARM.index(check.code)
)


def review(results: Results) -> Review:
    reasons = {(each.code, each.subject): each.reason for each in results.analysis.dismissed}
    found: list[Caution] = []
    passed = []
    for check in CHECKS:
        if any(
            check.code in OUTRANKS.get(each.code, ()) and (each.code, each.subject) not in reasons for each in found
        ):
            continue
        if (cautions := check.find(results)) == []:
            passed.append(check.passed)
        found += cautions or []
    return Review(
        cautions=tuple(caution for caution in found if (caution.code, caution.subject) not in reasons),
        dismissed=tuple(
            (caution, reasons[key]) for caution in found if (key := (caution.code, caution.subject)) in reasons
        ),
        passed=tuple(passed),
    )
