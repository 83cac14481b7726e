"""Slow work, off the window's thread."""

import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from engine.core.errors import Cancelled
from engine.core.progress import Progress


class BackgroundJob(QThread):
    progressed = Signal(float, str)

    def __init__(
        self,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object],
    ) -> None:
        super().__init__()
        self.setStackSize(16 << 20)  # macOS gives threads too little for NumPy
        self.title, self.work, self.done, self.failed = title, work, done, failed
        self.result: Any = None
        self.error: Exception | None = None
        self.stopping = False
        self._next_report = 0.0

    def _progress(self, fraction: float, text: str) -> None:
        if self.stopping:
            raise Cancelled
        if (now := time.monotonic()) >= self._next_report:
            self._next_report = now + 0.05
            self.progressed.emit(fraction, text)

    def run(self) -> None:
        try:
            self.result = self.work(self._progress)
        except Exception as error:
            self.error = error


class Jobs(QObject):
    """One job at a time in each lane. A newer job stops the older one, whose result is dropped."""

    changed = Signal()
    progressed = Signal(float, str)
    cancelled = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: dict[str, BackgroundJob] = {}
        self._alive: list[BackgroundJob] = []  # a thread must stay referenced until it has finished

    @property
    def idle(self) -> bool:
        return not self._alive

    @property
    def shown(self) -> BackgroundJob | None:
        """The newest job with a title. Those without one run unseen."""
        return next((job for job in reversed(self._current.values()) if job.title), None)

    def running(self, lane: str) -> bool:
        return lane in self._current

    def start(
        self,
        lane: str,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        self.drop(lane)
        job = self._current[lane] = BackgroundJob(title, work, done, failed or self.failed.emit)
        self._alive.append(job)
        job.progressed.connect(self._on_progress)
        job.finished.connect(self._on_finished)
        job.start()
        self.changed.emit()

    def drop(self, lane: str, wait: bool = False) -> None:
        if job := self._current.pop(lane, None):
            job.stopping = True
            if wait:
                job.wait()
            self.changed.emit()

    def cancel(self) -> None:
        """Stops the job that the status bar shows. It may still hand in what it has finished."""
        if job := self.shown:
            job.stopping = True

    def shut_down(self) -> None:
        for lane in list(self._current):
            self.drop(lane)
        for job in self._alive:
            job.wait()

    def _on_progress(self, fraction: float, text: str) -> None:
        if (job := self.shown) and job is self.sender():
            self.progressed.emit(fraction, f"{job.title}: {text}" if text else job.title)

    def _on_finished(self) -> None:
        job = self.sender()
        assert isinstance(job, BackgroundJob)
        job.wait()
        self._alive.remove(job)
        job.deleteLater()
        lane = next((lane for lane, current in self._current.items() if current is job), None)
        if lane is None:
            return
        del self._current[lane]
        self.changed.emit()
        if isinstance(job.error, Cancelled):
            self.cancelled.emit()
        elif job.error:
            job.failed(job.error)
        else:
            job.done(job.result)
