"""The Cox model, as a step."""

from engine.results.regression import setup
from engine.results.step import Part, Place, Step
from engine.steps.cox import adjusted, cautions, checks, exports, non_proportional, script, tables, text
from engine.steps.cox.result import MODEL, Cox
from engine.steps.cox.run import run

COX = Step(
    finding=Cox,
    offer=MODEL,
    unasked=False,
    options=setup.OPTIONS,
    slow=setup.is_slow,
    run=run,
    json=exports.as_json,
    first_page=text.first_page,
    parts=(
        Part("cox", tables.SHEET, tables.blocks, manual="regression.md#cox-regression"),
        Part("forest", "Forest plot", tables.forests, lambda results: False, manual="regression.md#cox-regression"),
        Part(
            "adjusted",
            adjusted.SHEET,
            adjusted.blocks,
            adjusted.are_wanted,
            manual="regression.md#adjusted-curves",
            detail=True,
        ),
        Part(
            "cox-checks",
            checks.SHEET,
            checks.blocks,
            lambda results: results.review.raises(non_proportional.CODE),
            Place.CHECKS,
            manual="regression.md#proportional-hazards",
            detail=True,
        ),
    ),
    methods=text.methods,
    script=script.in_r,
    checks=(*cautions.OF_THE_TERMS, non_proportional.CHECK, *cautions.OF_THE_PATIENTS),
)
