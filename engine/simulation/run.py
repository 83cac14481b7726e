"""Runs a study. Each block of replicates has its own seed, so the number of cores changes nothing."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.core.errors import Cancelled
from engine.core.progress import Progress, silent
from engine.core.words import duration
from engine.methods.method import Context
from engine.simulation.design import Cell, Study
from engine.simulation.measures import Sums, run_block
from engine.simulation.workers import available_cores, in_order


@dataclass(frozen=True, eq=False)
class StudyResults:
    study: Study
    sums: tuple[Sums, ...]  # of the cells finished, in order

    @property
    def complete(self) -> bool:
        return len(self.sums) == len(self.study.cells)

    @property
    def cells(self) -> list[tuple[Cell, Sums]]:
        return list(zip(self.study.cells, self.sums, strict=False))


@dataclass(frozen=True, eq=False)
class _ReplicateBlock:
    cell: Cell
    rows: int
    seed: tuple[int, int, int]
    context: Context


def _block_size(cell: Cell) -> int:
    return int(np.clip(20_000 // cell.n, 1, 100))


def _blocks(study: Study) -> Iterator[_ReplicateBlock]:
    context = Context(study.level, resample=study.nested_bootstrap)
    for index, cell in enumerate(study.cells):
        size, light = _block_size(cell), replace(cell, printed={})
        light.check()  # also caches the follow-up, so that no worker solves for it again
        for done in range(0, study.replicates, size):
            yield _ReplicateBlock(light, min(size, study.replicates - done), (study.seed, index, done), context)


def _work(block: _ReplicateBlock, progress: Progress = silent) -> Sums:
    context = replace(block.context, progress=progress)
    return run_block(block.cell, block.rows, np.random.default_rng(block.seed), context)


def run_study(
    study: Study, progress: Progress = silent, cores: int | None = None, in_background: bool = False
) -> StudyResults:
    """Cancelling returns the cells finished so far. `in_background` keeps even one core's work out of this process."""
    study.check()
    total, done, started = study.replicates * len(study.cells), 0, time.monotonic()
    pace: list[tuple[float, int]] = []
    finished: list[Sums] = []

    def report(*_: object) -> None:
        left = ""
        if pace and time.monotonic() - started > 1:
            (first_time, first_done), (last_time, last_done) = pace[0], pace[-1]
            # Start-up is left out of the pace as soon as there is enough else to go by.
            each = (
                (last_time - first_time) / (last_done - first_done)
                if last_time - first_time > 1
                else (last_time - started) / last_done
            )
            left = f", about {duration(each * (total - done))} left"
        progress(done / total, f"Scenario {min(len(finished) + 1, len(study.cells))} of {len(study.cells)}{left}")

    processes = min(cores or available_cores(), sum(-(-study.replicates // _block_size(cell)) for cell in study.cells))
    outcomes = (
        in_order(_work, _blocks(study), processes, report)
        if processes > 1 or in_background
        else (_work(block, report) for block in _blocks(study))
    )
    current: Sums | None = None
    with suppress(Cancelled, KeyboardInterrupt), closing(outcomes):
        for sums in outcomes:
            current = current + sums if current else sums
            done += sums.replicates
            pace[1:] = [(time.monotonic(), done)]
            if current.replicates == study.replicates:
                finished.append(current)
                current = None
            report()
    return StudyResults(study, tuple(finished))


def estimate_seconds(study: Study, progress: Progress = silent) -> float:
    """From timing two replicates of the middle cell."""
    study.check()
    context = Context(study.level, resample=study.nested_bootstrap, progress=progress)
    started = time.perf_counter()
    run_block(study.cells[len(study.cells) // 2], 2, np.random.default_rng((0, 0, 0)), context)
    return (time.perf_counter() - started) / 2 * study.replicates * len(study.cells) / available_cores()
