"""The journal figure. Expected numbers are from R's survival 3.5 and cmprsk 2.2, by the calls named beside them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from engine.core.errors import InputError
from engine.project.figure import FigureSettings, GroupStyle, with_setting
from engine.project.labels import ColumnLabels, Labels
from engine.project.roles import Roles
from engine.steps.curves.figure import report_figure, survival_figure
from tests.support import example_results, results_of

example = cache(example_results)


def figure(name, **settings):
    return survival_figure(example(name), FigureSettings(**settings))


def styled(chart, style):
    return [series for series in chart.series if series.style == style]


def heights(chart, time, style="steps"):
    return [series.value_at(time, series.y) for series in styled(chart, style)]


def test_the_risk_table_adds_up_and_follows_the_settings():
    styles = (GroupStyle("placebo", "Control", "#112233"),)
    chart = figure("leukaemia", x_max=40, x_step=2, risk_details=True, groups=styles)
    assert [(rows.name, rows.colour) for rows in chart.risk_table] == [("Control", "#112233"), ("6-MP", "#0072B2")]
    for rows in chart.risk_table:
        assert (np.sum([rows.at_risk, rows.censored, rows.events], axis=0) == 21).all()
    assert chart.risk_table[1].at_risk[3] == 21  # those whose time is 6 are still at risk at 6
    with pytest.raises(InputError, match="ticks"):
        figure("leukaemia", x_step=0.001)


def test_by_default_lines_are_solid_and_the_table_holds_only_those_at_risk():
    chart = figure("leukaemia")
    assert [series.dash for series in styled(chart, "steps")] == [0, 0]
    assert [[name for name, _ in rows.lines] for rows in chart.risk_table] == [["At risk"]] * 2
    assert [series.dash for series in styled(figure("leukaemia", dashed=True), "steps")] == [0, 1]


def test_each_number_on_the_plot_has_its_switch():
    # coxph and survfit(conf.type = "log-log") of MASS::gehan
    assert figure("leukaemia").notes == (
        ("Hazard ratio (95% CI) against 6-MP",),
        ("placebo", "4.82 (2.15 to 10.81)"),
        ("Log-rank p < 0.001",),
    )
    assert "placebo against 6-MP" in figure("leukaemia").caption
    assert figure("leukaemia", p_value=False, hazard_ratio=False).notes == ()
    chart = figure("leukaemia", medians=True, p_value=False)
    assert chart.notes[1:] == (
        ("6-MP", "23 (13 to not reached)", "reference"),
        ("placebo", "8 (4 to 11)", "4.82 (2.15 to 10.81)"),
    )
    assert [series.x[-1] for series in styled(chart, "guide")[1:]] == [23, 8]


def test_a_rising_curve_is_one_minus_survival_with_its_limits_swapped():
    falling, rising = (styled(figure("leukaemia", rising=rising), "steps")[0] for rising in (False, True))
    assert rising.value_at(6, rising.y) == pytest.approx(3 / 21)
    np.testing.assert_allclose(rising.band, 1 - np.array(falling.band[::-1]))
    assert "incidence" in figure("leukaemia", rising=True).y.label


def test_the_projects_label_wins_over_the_figures_own():
    results, styles = example("leukaemia"), (GroupStyle("6-MP", "Old"), GroupStyle("placebo", "Kept"))
    labels = Labels({results.cohort.group_column: ColumnLabels(levels={"6-MP": "Mercaptopurine"})})
    chart = survival_figure(
        replace(results, cohort=replace(results.cohort, labels=labels)), FigureSettings(groups=styles)
    )
    assert [series.label for series in styled(chart, "steps")] == ["Mercaptopurine", "Kept"]


@pytest.mark.parametrize("rising", [False, True])
def test_competing_events_never_give_one_minus_kaplan_meier(rising):
    chart = figure("mgus", rising=rising, medians=True, risk_details=True, x_step=5)
    assert heights(chart, 20) == pytest.approx([0.10494067, 0.09565076], abs=1e-7)  # cuminc, at 240 months
    assert chart.notes == (
        ("Subdistribution hazard ratio (95% CI) against Women",),
        ("Men", "0.80 (0.55 to 1.14)"),
        ("Gray's test p = 0.27",),
    )  # crr
    assert "No median" in chart.notices[0]
    assert "Kaplan" not in chart.caption
    for rows, patients in zip(chart.risk_table, (631, 753), strict=True):
        assert (np.sum([counts for _, counts in rows.lines], axis=0) == patients).all()


def test_causes_stack_for_everyone_or_for_one_group():
    assert heights(figure("mgus", stacked=True), 20, "area") == pytest.approx(
        [0.09981372, 0.8238417], abs=1e-6
    )  # cuminc
    chart = figure("mgus", stacked=True, stacked_group="M")
    assert (heights(chart, 20, "area")[0], chart.risk_table[0].at_risk[0]) == (pytest.approx(0.09565076, abs=1e-7), 753)
    assert "72.4%" in figure("mgus", stacked=True).text_at(20)  # a layer's own depth, not its top


def test_a_stack_that_cannot_be_drawn_as_asked_says_so():
    assert "no competing event" in figure("leukaemia", stacked=True).notices[0]
    assert 'no group "X"' in figure("mgus", stacked=True, stacked_group="X").notices[0]


def test_a_move_to_the_other_group_is_no_censor_mark():
    columns = {"time": [9, 8, 7, 6, 5, 4], "status": [0, 1, 1, 0, 1, 1], "began": [2, 3, None, None, 1, None]}
    chart = survival_figure(results_of(columns, roles=Roles(exposure="began")), FigureSettings(medians=True))
    assert [series.x.tolist() for series in styled(chart, "censor")] == [[6], [9]]
    assert "Simon-Makuch" in chart.caption
    assert not styled(chart, "guide")


def test_repeated_events_give_their_mean_count():
    columns = {"id": [1, 1, 1, 2, 2], "entry": [0, 1, 2, 0, 3], "time": [1, 2, 5, 3, 4], "status": [1, 1, 0, 1, 0]}
    roles = Roles(time="time", entry="entry", id="id", repeats="cluster")
    chart = survival_figure(results_of(columns, roles=roles), FigureSettings(rising=True, medians=True))
    assert heights(chart, 3) == [1.5]  # three events among two patients
    assert (chart.y.label, chart.y.percent, chart.y.limits[1] > 1.5) == (
        "Mean number of events per patient",
        False,
        True,
    )
    assert (chart.notes, chart.risk_table[0].at_risk[0]) == ((), 2)


def test_with_late_entry_the_axis_starts_near_the_first_entry():
    columns = {"entry": [62, 64, 70, 71], "time": [80, 75, 90, 99], "status": [1, 1, 0, 1]}
    results = results_of(columns, roles=Roles(time="time", entry="entry", unit="years"))
    chart = survival_figure(results, FigureSettings())
    assert (chart.x.limits, chart.series[0].x[0], chart.risk_table[0].at_risk[:4]) == ((60, 100), 62, (0, 2, 2, 4))
    assert survival_figure(results, FigureSettings(x_min=0)).x.limits[0] == 0


def test_ticks_are_round_in_the_unit():
    results = results_of({"time": [3, 20, 41, 70], "status": [1, 1, 0, 1]}, roles=Roles(unit="months"))
    assert [text for _, text in survival_figure(results, FigureSettings()).ticks("x")][:3] == ["0", "12", "24"]


def test_with_nine_groups_it_says_why_the_table_is_gone():
    columns = {"time": range(1, 46), "status": [1] * 45, "arm": list("abcdefghi") * 5}
    chart = survival_figure(results_of(columns, roles=Roles(group="arm")), FigureSettings())
    assert not chart.risk_table
    assert "more than 8 groups" in chart.notices[0]
    assert len({(series.colour, series.dash) for series in styled(chart, "steps")}) == 9


def test_bare_codes_get_their_columns_name():
    columns = {"time": range(1, 21), "status": [1] * 20, "stage": [1, 2] * 10}
    chart = survival_figure(results_of(columns, roles=Roles(group="stage")), FigureSettings())
    assert (chart.legend_title, figure("leukaemia").legend_title) == ("stage", "")
    assert "stage 2 against stage 1" in chart.caption


def test_no_ratio_is_printed_for_a_tiny_group():
    columns = {"time": range(1, 23), "status": [1] * 22, "arm": ["a", "b"] * 5 + ["c"] + ["a", "b"] * 5 + ["c"]}
    chart = survival_figure(results_of(columns, roles=Roles(group="arm")), FigureSettings())
    assert ("c", "too few patients") in chart.notes


def test_axes_that_no_longer_suit_give_way_with_a_notice():
    results = example("leukaemia")
    chart = report_figure(replace(results, analysis=replace(results.analysis, figure=FigureSettings(x_min=500))))
    assert (chart.x.limits[0], "automatic axes" in chart.notices[0]) == (0, True)


def test_settings_are_read_from_text():
    settings = FigureSettings(x_step=2)
    for text in ("medians=Yes", "x-max = 5", "title=a=b", "x_step="):
        settings = with_setting(settings, text)
    assert settings == FigureSettings(medians=True, x_max=5, title="a=b")
    for text, complaint in (("colour=red", "no setting"), ("bands=2", "yes or no"), ("x_max=inf", "a number")):
        with pytest.raises(InputError, match=complaint):
            with_setting(settings, text)
