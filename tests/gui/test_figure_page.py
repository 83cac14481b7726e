"""The Figure page."""

from PySide6.QtWidgets import QApplication


def test_editing_the_figure(user, window):
    user.open("leukaemia")
    user.run()
    window.results.view.show_page("Figure")
    page = window.results.view.page
    user.type(page.form.fields["x_step"], "10")
    user.type(page.groups.names[1], "<65")
    page.groups.move_up(1)
    page.form.switches["bands"].click()
    chart = page.preview.chart
    assert ([rows.name for rows in chart.risk_table], chart.risk_table[0].at_risk, chart.series[0].band) == (
        ["<65", "6-MP"],
        (21, 8, 2, 0),
        None,
    )
    assert window.document.dirty
    page.figure_actions.copy()
    user.wait()
    assert QApplication.clipboard().image().width() == 2008  # 170 mm at 300 dpi
