"""The Simulation tab."""

import openpyxl
import pytest

from engine.simulation.studies import PRESETS
from tests.gui.driving import tab_on_view, visit_every_page, words_on


@pytest.mark.parametrize("preset", ["My own design", *(preset.title for preset in PRESETS.values())])
def test_simulations_run_from_the_window(user, window, qtbot, preset, tmp_path):
    tab = window.simulation
    window.tabs.setCurrentIndex(3)
    user.pick(tab.design.preset, preset)
    tab.design.replicates.setValue(2)
    tab.run_button.click()
    user.wait()
    assert tab.results.complete
    assert "Plots" in visit_every_page(tab.view, qtbot)
    user.file_names.append(tmp_path / "s.xlsx")
    tab.export_menu.actions()[0].trigger()
    user.wait()
    assert "Curve error" in openpyxl.load_workbook(tmp_path / "s.xlsx").sheetnames


def test_check_on_data_like_mine(user, window, monkeypatch):
    monkeypatch.setattr("engine.simulation.like_mine.REPLICATES", 50)
    user.open("kidney")
    user.run()
    window.results.check_button.click()
    user.wait()
    assert "Recommendation, if your times are correct" in words_on(tab_on_view(window))
    window.results.check_button.click()
    assert "48 patients each" in words_on(window.simulation)
    user.open("leukaemia")
    assert (window.simulation.results, "Recommendation" in words_on(window.simulation)) == (None, False)
