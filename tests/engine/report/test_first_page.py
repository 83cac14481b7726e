"""What the report says of published data. Figures are from R's survfit, coxph, cuminc and crr."""

import pytest

from engine.analysis.checklists import REMARK, STROBE
from engine.analysis.report import PARTS, build_report
from engine.project.examples import example_path
from engine.project.report_settings import ReportSettings
from engine.report.content import Grid, Media
from engine.report.formats.as_text import report_text
from engine.steps.curves.result import Curves
from engine.steps.fits.result import Fits
from tests.support import COLON, analysed_by, answer_table, columns_file, methods_paragraph, paragraphs

IN_YEARS = (*COLON, "--group", "arm", "--control", "Obs", "--unit", "days", "--report-unit", "years")


def shown(table):
    return {texts[0]: texts[1:] for texts in (table.header, *map(table.texts, table.rows))}


def tables(results, section):
    (found,) = [each for each in build_report([results]).sections if each.id == section]
    return [block for block in found.blocks if isinstance(block, Grid)]


def test_the_main_table_of_the_colon_trial():
    results = analysed_by(*IN_YEARS, "--name", "Overall survival", "--label", "arm:Obs=Observation")
    rows = shown(answer_table(results))
    assert rows["arm"] == ["Patients", "Events", "Median, years", "At 5 years", "Hazard ratio", "p"]
    assert rows["Observation"] == ["315", "168", "5.7 (4.2 to 7.0)", "53% (47 to 58)", "1", ""]
    assert rows["Lev+5FU"] == ["304", "123", "not reached", "63% (58 to 69)", "0.69 (0.55 to 0.87)", "0.002"]
    (text,) = paragraphs(results)
    assert text.startswith("Of 929 patients, 452 died; median follow-up was 6.4 years. Overall survival at 5 years was")
    assert '"os_days"' in report_text(build_report([results], ReportSettings(sections=("summary",))))


def test_two_groups_get_their_difference_against_the_control():
    text = paragraphs(analysed_by(*IN_YEARS, "--where", "arm!=Lev"))[0]
    assert (
        "63% (95% CI 58 to 69) for Lev+5FU and 53% (47 to 58) for Obs, a difference of 10.8 percentage points" in text
    )


def test_survival_at_chosen_times_is_groups_by_times():
    rows = shown(tables(analysed_by(*IN_YEARS), "survival")[0])
    assert rows["arm"] == ["1 year", "3 years", "5 years"]
    assert rows["Lev+5FU"] == ["92% (88 to 94)", "74% (69 to 79)", "63% (58 to 69)"]


def test_the_baseline_table_prints_p_only_on_request():
    asked = (*IN_YEARS, "--describe", "nodes", "--describe", "sex")
    rows = shown(tables(analysed_by(*asked), "baseline")[0])
    assert rows["Characteristic"] == ["Obs (n = 315)", "Lev (n = 310)", "Lev+5FU (n = 304)", "Overall (n = 929)"]
    assert (rows["Missing"], rows["female"][1]) == (["3", "6", "9", "18"], "133 (43%)")
    assert shown(tables(analysed_by(*asked, "--baseline-p"), "baseline")[0])["sex, n (%)"][-1] == "0.028"


def test_competing_events_are_never_shown_by_kaplan_meier():
    results = analysed_by(
        example_path("mgus"), "--event-value", "progression", "--competing-value", "died", "--at", "360"
    )
    assert "13% (10 to 18)" in shown(tables(results, "survival")[0])["All patients"]
    assert "Kaplan-Meier estimates" not in report_text(build_report([results]))
    assert "Aalen-Johansen" in methods_paragraph(results)


def test_an_exposure_quotes_its_ratio_and_neither_rate_nor_median():
    results = analysed_by(
        example_path("transplants"),
        "--time",
        "time",
        "--event",
        "status",
        "--exposure",
        "days_to_transplant",
        "--unit",
        "days",
    )
    rows = shown(answer_table(results))
    assert rows["exposed"][2] == "1.04 (0.58 to 1.87)"
    assert "person-years" not in str(rows)
    assert "Median" not in str(rows) + paragraphs(results)[0]


def test_clusters_get_no_log_rank_and_recurrences_no_survival(tmp_path):
    columns = {"id": [row // 3 for row in range(36)], "start": [0, 4, 9] * 12, "stop": [4, 9, 15] * 12}
    columns |= {"status": [int(row % 5 > 0) for row in range(36)], "arm": ["a"] * 18 + ["b"] * 18}
    asked = ("--id", "id", "--repeats", "cluster", "--entry", "start", "--time", "stop", "--group", "arm", "--at", "15")
    results = analysed_by(columns_file(tmp_path, columns), *asked)
    text = report_text(build_report([results]))
    assert "og-rank" not in text + methods_paragraph(results)
    assert "Median survival" not in text
    assert results[Curves].of[results.groups[0]].mean_count.at(15).value == pytest.approx(
        14 / 6
    )  # 14 events among 6, all followed to the end
    assert all(fit.model is None for fit in results[Fits].groups[0].fits)


def test_the_automatic_horizon_is_never_quoted():
    assert "restricted mean" not in paragraphs(analysed_by("--example", "kidney"))[0]
    assert "restricted mean survival was" in paragraphs(analysed_by("--example", "kidney", "--tau", "20"))[0]


def printed(results, settings=ReportSettings()):
    return [section.id for section in build_report([results], settings).sections_for(Media.PRINT)]


def test_the_default_document_is_short_and_a_dismissal_cannot_be_left_out():
    results = analysed_by("--example", "leukaemia")
    assert printed(results) == ["summary", "survival", "patients", "methods"]
    dismissed = analysed_by("--example", "leukaemia", "--at", "35", "--dismiss", "thin-tail=Asked for by the editor")
    assert printed(dismissed, ReportSettings(sections=("summary",))) == ["summary", "review"]
    assert "Asked for by the editor" in str(tables(dismissed, "review")[0].rows)


def test_the_checklists_come_on_request_and_point_to_sections_that_exist():
    results = analysed_by(*IN_YEARS, "--factor", "arm", "--covariate", "age")
    assert "checklists" not in [section.id for section in build_report([results]).sections]
    settings = ReportSettings(sections=("summary", "cox", "checklists"))
    strobe, remark = (shown(table) for table in build_report([results], settings).sections[-1].blocks)
    assert (strobe["16a"][1], strobe["10"][1]) == ("Cox regression", "Only the author can answer.")
    assert (strobe["14a"][1], remark["12"][1]) == (
        "Choose columns for the baseline table.",
        "Patients (a section to tick)",
    )
    assert {each for item in (*STROBE, *REMARK) for each in item.sections} <= set(PARTS)
