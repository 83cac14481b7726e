"""Terms that a subset or a new column has made senseless."""

import pytest

from engine.analysis import runner
from engine.cli.arguments import command_parser
from engine.cli.running import analysed
from engine.cohort.build import cohort_for
from engine.core.progress import silent
from engine.steps.cox.result import Cox
from tests.support import COLON

BANDED = ("--cut", "age=65", "--group", "age group", "--covariate", "age", "--covariate", "nodes")


@pytest.mark.parametrize(
    ("options", "code", "terms"),
    [
        (BANDED, "group-not-in-model", ["age group", "nodes"]),
        ((*BANDED, "--factor", "age group"), "adjusted-for-itself", ["nodes", "age group"]),
        (("--where", "sex=male", "--factor", "sex", "--factor", "arm"), "constant-term", ["arm"]),
    ],
)
def test_the_remedy_leaves_a_model_that_makes_sense(options, code, terms):
    run = analysed(command_parser().parse_args(["analyze", *map(str, (*COLON, *options))]), silent)
    caution = run.results[0].review.cautions[0]
    analysis = run.results[0].analysis.changed(**caution.remedies[0].changes)
    after = runner.run(cohort_for(run.request.project, analysis), analysis)
    assert (caution.code, [column.name for column in after[Cox].fit.columns]) == (code, terms)
    assert after[Cox].fit.terms
    assert not {code, "adjusted-for-itself"} & {each.code for each in after.review.cautions}
