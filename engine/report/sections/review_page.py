"""Every caution, those that the user dismissed, and the checks that passed."""

from engine.report.content import Block, Field, Media, grid
from engine.report.part import Part
from engine.report.sections.first_page import MOST_CAUTIONS
from engine.results.results import Results

LIMIT = "These checks are automatic, and do not replace a statistician's review of the study's design."


def _blocks(results: Results) -> list[Block]:
    review, titled = results.review, results.wording.titled
    cautions = [(caution.text,) for caution in review.cautions]
    dismissed = [(caution.text, reason) for caution, reason in review.dismissed]
    fields = (Field("Caution, the most harmful first"),)
    return [
        *grid(titled("cautions"), "Review", fields, cautions, media=Media.SCREEN | Media.EXCEL),
        *grid(titled("further cautions"), "", fields, cautions[MOST_CAUTIONS:], media=Media.PRINT),
        *grid(
            titled("cautions that the author dismissed"), "Review", (Field("Caution"), Field("Reason given")), dismissed
        ),
        *grid(
            titled("checks that passed"),
            "Review",
            (Field("Check"),),
            [(text,) for text in review.passed],
            LIMIT,
            Media.SCREEN | Media.EXCEL,
        ),
    ]


PART = Part("review", "Review", _blocks, always=True)
