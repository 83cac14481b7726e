"""Runs the analyses on the worker thread, and keeps each one's results."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from engine.cohort.cohort import Cohort
from engine.core.progress import Progress
from gui.project.history import State
from gui.project.jobs import Jobs

if TYPE_CHECKING:
    from gui.project.run_outcome import RunOutcome

UNASKED = "unasked"  # its lane. Each analysis has another, so that a slow run outlasts a look at the next one.


def _lane(key: int) -> str:
    return f"analysis {key}"


def _outcome_type() -> "type[RunOutcome]":
    """For the worker thread, since the import loads the statistics."""
    from gui.project.run_outcome import RunOutcome

    return RunOutcome


class Runs(QObject):
    changed = Signal()  # the results of the analysis on view

    def __init__(self, jobs: Jobs, state: Callable[[], State], parent: QObject) -> None:
        """`state` gives the project as it stands."""
        super().__init__(parent)
        self._jobs, self._state = jobs, state
        self.outcomes: dict[int, RunOutcome] = {}  # by the analysis's key; a deleted one's stay for Undo
        self._lanes = {UNASKED}

    @property
    def busy(self) -> bool:
        return self._jobs.running(UNASKED) or self._jobs.running(_lane(self._state().key))

    def forget(self) -> None:
        for lane in self._lanes:
            self._jobs.drop(lane)
        self.outcomes, self._lanes = {}, {UNASKED}

    def start(
        self, cohort: Cohort | None, then: Callable[[], object], failed: Callable[[Exception], object] | None = None
    ) -> None:
        """Runs the analysis on view, however slow. `then` follows its first results."""
        state = self._state()

        def work(progress: Progress) -> "RunOutcome":
            return _outcome_type().first(state.project, state.analysis, cohort, progress)

        def done(outcome: "RunOutcome") -> None:
            self._receive(state.key, outcome)
            then()

        self.drop_unasked()
        self._lanes.add(_lane(state.key))
        self._jobs.start(_lane(state.key), "Fitting", work, done, failed)

    def start_unasked(self, cohort: Cohort) -> None:
        """Does nothing where the work is slow. What fails here waits for Run to explain it."""
        state = self._state()
        known = self.outcomes.get(state.key)

        def work(progress: Progress) -> "RunOutcome | None":
            return _outcome_type().unasked(state.project, state.analysis, cohort, known, progress)

        def done(outcome: "RunOutcome | None") -> None:
            if outcome:
                self._receive(state.key, outcome)

        self._jobs.start(UNASKED, "", work, done, lambda error: None)

    def drop_unasked(self) -> None:
        self._jobs.drop(UNASKED)

    def adopt(self, outcome: "RunOutcome") -> None:
        """Keeps finished results that were worked out for an export, wherever they are still wanted."""
        for key in self._state().keys:
            held = self.outcomes.get(key)
            if self._is_fresh(key, outcome) and (held is None or held.results.pending or not self._is_fresh(key, held)):
                self._jobs.drop(_lane(key))
                self._keep(key, outcome)

    def _is_fresh(self, key: int, outcome: "RunOutcome") -> bool:
        state = self._state()
        return key in state.keys and outcome.answers(state.project, state.project.analyses[state.keys.index(key)])

    def _receive(self, key: int, outcome: "RunOutcome") -> None:
        if self._keep(key, outcome) and outcome.results.pending:
            self._lanes.add(_lane(key))
            self._jobs.start(_lane(key), "Bootstrap", outcome.completed, partial(self._keep, key))

    def _keep(self, key: int, outcome: "RunOutcome") -> bool:
        """Results that come late never replace those that are up to date."""
        if (held := self.outcomes.get(key)) and self._is_fresh(key, held) and not self._is_fresh(key, outcome):
            return False
        self.outcomes[key] = outcome
        if key == self._state().key:
            self.changed.emit()
        return True
