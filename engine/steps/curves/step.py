"""The curves, as a step."""

from engine.core.features import ANY_FOLLOW_UP
from engine.results.step import Offer, Part, Place, Step
from engine.steps.curves import cautions, exports, in_full, tables, text
from engine.steps.curves.result import LIFE_TABLE, RATES, Curves
from engine.steps.curves.run import run

CURVES = Step(
    finding=Curves,
    offer=Offer("curve", ANY_FOLLOW_UP, asked=lambda cohort, plan: True),
    options=(RATES, LIFE_TABLE),
    run=run,
    json=exports.as_json,
    first_page=text.first_page,
    parts=(
        Part("survival", "At chosen times", tables.blocks, manual="comparing.md#at-chosen-times"),
        Part("curves", "Curves in full", in_full.blocks, lambda results: False, Place.RECORD, detail=True),
    ),
    methods=text.methods,
    script=exports.in_r,
    checks=(cautions.THIN_START, cautions.THIN_TAIL),
)
