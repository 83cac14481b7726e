"""Opens the real window on an example, and visits every tab and page. `self-test` runs this in its own process."""

import os
import sys
import time
import traceback
from pathlib import Path

from engine.core.errors import InputError
from gui.shell.system_check import check_display, check_libraries

SECONDS_FOR_A_STEP = 120
LEAST_CURVE_PIXELS = 100
READ_APART = "patients.sav"  # its reader is a second process, which a program without a console must start too


def _tour() -> None:
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtGui import QColor, QImage

    from engine.core.chart import PALETTE
    from engine.reading import samples
    from gui.charts.plot import ChartView
    from gui.shell.application import create_application
    from gui.shell.window import MainWindow

    application = create_application()
    faults: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: faults.append(error)
    window = MainWindow()
    window.jobs.failed.disconnect()  # a dialog would wait for a click
    window.jobs.failed.connect(faults.append)

    def shown_chart() -> ChartView | None:
        """A page that has been replaced keeps its hidden chart for a moment."""
        return next((chart for chart in window.results.findChildren(ChartView) if chart.isVisible()), None)

    def settle() -> None:
        deadline, loop = time.monotonic() + SECONDS_FOR_A_STEP, QEventLoop(application)
        while True:
            QTimer.singleShot(20, loop.quit)
            loop.exec()
            if faults:
                raise faults[0]
            if window.jobs.idle:
                return
            if time.monotonic() > deadline:
                raise TimeoutError("a step did not finish")

    try:
        window.show()
        window.files.open(samples.FOLDER / READ_APART)
        settle()
        if not window.document.loaded:
            raise RuntimeError(f"{READ_APART} was not opened")
        window.files.open_example("colon-trial")
        settle()
        window.run()
        settle()
        settle()  # the last job may have ended in the last turn, with its page still to be laid out
        if (chart := shown_chart()) is None:
            raise RuntimeError("the first page shows no curve")
        image = chart.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
        first = QColor(PALETTE[0])
        pixels = (
            image.pixelColor(x, y)
            for x in range(image.width() // 3, image.width())
            for y in range(0, image.height(), 2)
        )
        if (
            sum(abs(pixel.hue() - first.hue()) < 10 and pixel.saturation() > 90 for pixel in pixels)
            < LEAST_CURVE_PIXELS
        ):
            raise RuntimeError("the curve was not drawn")
        for page in range(window.results.view.navigation.count()):
            window.results.view.navigation.setCurrentRow(page)
            settle()
        for tab in range(window.tabs.count()):
            window.tabs.setCurrentIndex(tab)
            settle()
        window.show_help()
        settle()
    finally:
        window.jobs.shut_down()


def check_window(verdict: str) -> int:
    """Writes the fault, or an empty file: a program without a console has nowhere to print."""
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        try:
            check_display()
        except InputError:  # the commands need no display
            check_libraries()
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        _tour()
        fault = ""
    except Exception as error:
        fault = "".join(traceback.format_exception_only(error)).strip()
    Path(verdict).write_text(fault, "utf-8")
    return int(bool(fault))
