"""Any options together, on small awkward data, give a whole report or a clear refusal."""

import json
import re

import numpy as np
import pytest

from engine.analysis.json_output import analysis_json
from engine.analysis.report import PARTS, build_report
from engine.analysis.script import export_r_script
from engine.core.errors import InputError
from engine.project.report_settings import ReportSettings
from engine.report.content import Figure, Grid, Media, Text
from tests.support import analysed_by, columns_file

OPTIONS = (
    (0.75, "--group arm"),
    (0.3, "--competing-value 2"),
    (0.25, "--entry since"),
    (0.2, "--exposure operated"),
    (0.2, "--id person --repeats cluster"),
    (0.15, "--count weight"),
    (0.25, "--strata site"),
    (0.5, "--factor arm --covariate age"),
    (0.15, "--covariate size --spline size"),
    (0.15, "--factor stage --periods stage=5"),
    (0.2, "--subgroup site"),
    (0.4, "--describe age --describe stage --baseline-p"),
    (0.15, "--landmark 3"),
    (0.15, "--censor-at 9"),
    (0.2, "--where age>45"),
    (0.2, "--unit months --report-unit years"),
    (0.3, "--at 0,0.5,4,99"),
    (0.3, "--tau 6"),
    (0.2, "--trend"),
    (0.3, "--rates"),
    (0.15, "--life-table 4"),
    (0.15, "--firth"),
    (0.9, "--method km"),
    (0.2, "--method weibull-mle"),
)
UNWORDED = re.compile(r"\b(nan|inf|None)\b|\.\.| ,|  |\(\)|\bNaN\b")


def random_study(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([2, 5, 12, 30, 70])
    time = rng.integers(0, rng.choice([3, 15]), n)

    def with_gaps(values, share):
        return np.where(rng.random(n) < share, "", values.astype(str))

    columns = {
        "time": time,
        "status": rng.choice(3, n, p=rng.dirichlet([2, 3, 1])),
        "arm": rng.choice(["a", "b", "c"], n, p=rng.dirichlet([3, 3, 0.5])),
        "since": np.floor(time * rng.random(n) ** 3),
        "operated": with_gaps(np.floor(time * rng.random(n)), 0.5),
        "person": rng.integers(n // 2 + 1, size=n),
        "weight": rng.integers(1, 4, n),
        "site": rng.integers(2, size=n),
        "stage": with_gaps(rng.integers(3, size=n), 0.1),
        "age": with_gaps(rng.integers(30, 80, n), 0.1),
        "size": rng.random(n).round(2),
    }
    return columns, [word for chance, words in OPTIONS if rng.random() < chance for word in words.split()]


def words_of(report):
    for block in (block for section in report.sections_for(Media.SCREEN) for block in section.blocks):
        if isinstance(block, Text):
            yield block.text
        elif isinstance(block, Grid):
            yield from (
                block.title,
                block.note,
                *block.header,
                *(text for row in block.rows for text in block.texts(row)),
            )
        elif isinstance(block, Figure):
            assert np.isfinite([block.chart.limits("x"), block.chart.limits("y")]).all()
            yield block.chart.caption


def check(seed, folder):
    """Whether it was analysed."""
    columns, options = random_study(seed)
    try:
        results = analysed_by(
            columns_file(folder, columns), "--time", "time", "--event", "status", "--event-value", "1", *options
        )
    except InputError:
        return False
    json.dumps(analysis_json(results), allow_nan=False)
    report = build_report([results], ReportSettings(sections=tuple(PARTS)))
    unworded = [text for text in words_of(report) if UNWORDED.search(text)]
    assert not unworded, unworded
    assert results.cohort.flow.rows_analysed == np.unique(results.cohort.sample.rows).size, options
    export_r_script([results], folder / "check.R")
    return True


@pytest.mark.parametrize("first", [0, 40])
def test_options_combine_or_are_refused(first, tmp_path):
    assert sum(check(seed, tmp_path) for seed in range(first, first + 40)) > 20
