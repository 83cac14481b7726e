"""The data that travel with a report or an R script. Values are those of the small tables here."""

import pytest

from engine.analysis.script import export_r_script
from engine.steps.patients.tables import data_used
from tests.support import analysed_by, columns_file

PAIRS = {
    "id": [f"Secret{row // 2}" for row in range(12)],
    "time": [3, 8, 5, 2, 9, 4, 1, 7, 6, 12, 11, 10],
    "status": [1] * 12,
    "eye": ["left", "right"] * 6,
}


@pytest.fixture
def analyse(tmp_path):
    return lambda columns, options: analysed_by(columns_file(tmp_path, columns), "--method", "km", *options.split())


@pytest.fixture
def exported(tmp_path, analyse):
    def export(columns, options):
        (data,) = export_r_script([analyse(columns, options)], tmp_path / "check.R")
        return (tmp_path / "check.R").read_text("ascii"), data.read_text("ascii").splitlines()

    return export


@pytest.mark.parametrize("asked", [False, True])
def test_an_identifier_that_is_also_the_stratum_travels_only_on_request(analyse, asked):
    cohort = analyse(PAIRS, "--group eye --id id --repeats separate --strata id").cohort
    assert ("Secret" in str(list(data_used(cohort, identifiers=asked).rows))) == asked


def test_r_gets_every_digit_each_cause_and_each_rows_count(exported):
    columns = {"time": [1234.56789012, 2, 3], "status": ["relapse", "died", "alive"], "n": [1, 4, 2]}
    script, data = exported(columns, "--count n --event-value relapse --competing-value died")
    assert data == ["time,status,count", "1234.56789012,1,1", "2,2,4", "3,0,2"]
    assert "d <- d[rep(seq_len(nrow(d)), d$count), ]" in script


def test_r_is_told_of_clusters(exported):
    script, _ = exported(PAIRS, "--group eye --id id --repeats cluster")
    assert 'coxph(Surv(time, event) ~ eye, d, ties = "efron", cluster = id)' in script
