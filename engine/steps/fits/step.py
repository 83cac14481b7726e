"""The fitted curves, as a step."""

from engine.core.features import ANY_FOLLOW_UP
from engine.results.step import Offer, Step
from engine.steps.curves.result import Curves
from engine.steps.fits import cautions, exports, methods, pages, run, text
from engine.steps.fits.result import Fits

FITS = Step(
    finding=Fits,
    offer=Offer("fitted curve", ANY_FOLLOW_UP, asked=lambda cohort, plan: True),  # each method declines for itself
    needs=(Curves,),
    slow=run.is_slow,
    run=run.run,
    finish=run.with_bootstraps,
    json=exports.as_json,
    first_page=text.first_page,
    parts=pages.PARTS,
    methods=methods.sentences,
    facts=methods.facts,
    script=exports.in_r,
    checks=(cautions.SUSPECT_TIMES, cautions.PLATEAU),
)
