"""The script's text and files. tests/reference/check_r_scripts.py runs scripts under R."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.analysis.script import export_r_script
from engine.core.files import WriteError
from engine.report import r_syntax as syntax
from tests.support import COLON, analysed_by, columns_file

LITERAL = re.compile(r'"(?:[ !#-\[\]-~]|\\["\\]|\\[uU]\{[0-9a-f]+\})*"')


@given(st.text())
def test_any_text_becomes_one_string_and_a_plain_name(text):
    assert LITERAL.fullmatch(syntax.string(text))
    name = syntax.name(text, {"column"})
    assert re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)
    assert name not in {"column", *syntax.RESERVED}


def test_users_text_stays_text_and_no_identifier_travels(tmp_path):
    group = 'a"); unlink("x'
    columns = {"id": [f"Secret{row}" for row in range(20)], "time": range(1, 21), "status": [1, 1, 0, 1] * 5}
    results = analysed_by(
        columns_file(tmp_path, columns | {"quit()": [group, "=1+1"] * 10}), "--group", "quit()", "--name", "x\nquit()"
    )
    (data,) = export_r_script([results], tmp_path / "check.R")
    code = LITERAL.sub('""', (tmp_path / "check.R").read_text("ascii"))
    assert "unlink" not in code
    assert "quit(" not in code
    assert re.fullmatch(r"time,status,quit\n[\d,\n]*", data.read_text("ascii"))


def test_the_script_repeats_each_analysis_and_says_what_it_leaves_out(tmp_path):
    cox = analysed_by(
        *COLON,
        "--group",
        "arm",
        "--factor",
        "arm",
        "--reference",
        "arm=Obs",
        "--covariate",
        "nodes",
        "--per",
        "nodes=5",
        "--strata",
        "extent",
        "--method",
        "weibull-mle",
    )
    files = export_r_script([cox, analysed_by("--example", "mgus")], tmp_path / "check.R")
    script = (tmp_path / "check.R").read_text("ascii")
    assert 'coxph(Surv(time, event) ~ relevel(arm, "Obs") + I(nodes / 5) + strata(extent), d, ties = "efron")' in script
    assert "cmprsk::crr(" in script
    assert "Not repeated here: the fitted curves (Weibull)" in script
    colon = np.genfromtxt(files[0], delimiter=",", names=True)
    assert (colon.size, colon["status"].sum(), np.isnan(colon["nodes"]).sum()) == (929, 452, 18)


def test_its_data_replace_only_an_earlier_export(tmp_path):
    results = analysed_by("--example", "leukaemia", "--method", "km")
    (tmp_path / "ward-data.csv").write_text("time,status\n1,1\n")
    with pytest.raises(WriteError, match=r"ward-data\.csv"):
        export_r_script([results], tmp_path / "ward.R")
    assert [path.name for path in tmp_path.iterdir()] == ["ward-data.csv"]
    (data,) = export_r_script([results], tmp_path / "check.R")
    assert export_r_script([results], tmp_path / "check.R") == [data]
    with pytest.raises(WriteError, match="never overwritten"):
        export_r_script([results], tmp_path / "check.R", [data])
