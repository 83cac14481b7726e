"""The questions beside the grid."""

from PySide6.QtWidgets import QPushButton

from tests.gui.driving import headline


def test_an_unclear_status_is_asked_about(user, window, text_file):
    user.open(text_file("time,status\n4,1\n5,2\n6,2\n"))
    assert "Which values mean" in window.data.banner.message.text()
    user.run()
    assert (window.document.outcome, window.current_tab) == (None, window.data)
    window.data.roles.event_boxes["2"].click()
    user.wait()
    assert headline(window) == "3 patients, 2 events, 1 censored"


def test_dates_are_set_up_and_their_order_asked_with_a_preview(user, window, text_file):
    user.open(text_file("in,out,status\n01/02/2021,01/03/2021,1\n"))
    roles = window.data.roles
    assert roles.kind.currentText() == "Two dates"
    user.pick(roles.start, "in")
    user.pick(roles.ends[0], "out")
    day_first = next(
        button for button in window.data.banner.findChildren(QPushButton) if "1 February 2021" in button.text()
    )
    day_first.click()
    user.wait()
    assert window.document.inspection.cohort.sample.time.tolist() == [28]
