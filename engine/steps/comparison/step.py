"""The comparison, as a step."""

from engine.results.regression import setup
from engine.results.step import Step
from engine.steps.comparison import cautions, exports, tables, text
from engine.steps.comparison.result import TESTS, TREND, Comparison
from engine.steps.comparison.run import run
from engine.steps.curves.result import Curves

COMPARISON = Step(
    finding=Comparison,
    offer=TESTS,
    options=(TREND, *setup.OPTIONS),
    needs=(Curves,),
    slow=setup.is_slow,
    run=run,
    json=exports.as_json,
    first_page=text.first_page,
    parts=(tables.PART,),
    methods=text.methods,
    script=exports.in_r,
    checks=(cautions.CROSSING, cautions.SMALL_GROUP),
)
