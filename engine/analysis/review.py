"""Runs every step's checks, and lists what they find, what the user dismissed and what passed."""

from engine.report.content import Block, Field, Media, grid
from engine.results.caution import Caution, Review
from engine.results.results import Results
from engine.results.step import Part
from engine.steps.registry import STEPS, steps_of

CHECKS = sorted((check for step in STEPS for check in step.checks), key=lambda check: check.harm)
MOST_ON_THE_FIRST_PAGE = 3
LIMIT = "These checks are automatic, and do not replace a statistician's review of the study's design."


def review(results: Results) -> Review:
    reasons = {(each.code, each.subject): each.reason for each in results.analysis.dismissed}
    cautions: list[Caution] = []
    dismissed, passed, silenced = [], [], set[str]()
    due = [check for step in steps_of(results) for check in step.checks]
    for check in (check for check in CHECKS if check.always or check in due):
        found = None if check.code in silenced else check(results)
        if found == []:
            passed.append(check.passed)
        for caution in found or ():
            if (key := (caution.code, caution.subject)) in reasons:
                dismissed.append((caution, reasons[key]))
            else:
                cautions.append(caution)
                silenced.update(check.silences)
    return Review(tuple(cautions), tuple(dismissed), tuple(passed))


def _blocks(results: Results) -> list[Block]:
    found, titled = results.review, results.wording.titled
    cautions, passed = [(caution.text,) for caution in found.cautions], [(text,) for text in found.passed]
    dismissed = [(caution.text, reason) for caution, reason in found.dismissed]
    fields, in_full = (Field("Caution, the most harmful first"),), Media.SCREEN | Media.EXCEL
    with_reason = (Field("Caution"), Field("Reason given"))
    return [
        *grid(titled("cautions"), "Review", fields, cautions, media=in_full),
        *grid(titled("further cautions"), "", fields, cautions[MOST_ON_THE_FIRST_PAGE:], media=Media.PRINT),
        *grid(titled("cautions that the author dismissed"), "Review", with_reason, dismissed),
        *grid(titled("checks that passed"), "Review", (Field("Check"),), passed, LIMIT, in_full),
    ]


REVIEW = Part("review", "Review", _blocks, manual="review.md", always=True)
