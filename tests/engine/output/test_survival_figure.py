"""The journal figure."""

import numpy as np
import pytest

from engine.core.errors import InputError
from engine.project.figure import FigureSettings, GroupStyle
from engine.report.figures.survival_figure import survival_figure
from tests.support import example_results


def test_the_risk_table_adds_up_and_follows_the_settings():
    results = example_results("leukaemia")
    chart = survival_figure(
        results,
        FigureSettings(x_max=40, x_step=2, risk_details=True, groups=(GroupStyle("placebo", "Control", "#112233"),)),
    )
    assert [(rows.name, rows.colour) for rows in chart.risk_table] == [("Control", "#112233"), ("6-MP", "#0072B2")]
    for rows in chart.risk_table:
        assert (np.sum([rows.at_risk, rows.censored, rows.events], axis=0) == 21).all()
    assert chart.risk_table[1].at_risk[3] == 21  # those whose time is 6 are still at risk at 6
    with pytest.raises(InputError, match="ticks"):
        survival_figure(results, FigureSettings(x_step=0.001))
