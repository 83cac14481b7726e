"""Runs tasks on other processes, in order, and stops them at once when told."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from multiprocessing.pool import AsyncResult
from typing import TypeVar

from engine.core.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 60)  # Windows cannot wait on more processes


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Children read these as they start. Their own threads would only fight over the cores."""
    added = [name for name in THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def in_order(
    work: Callable[[Task], Result], tasks: Iterable[Task], processes: int, waiting: Callable[[], None]
) -> Generator[Result, None, None]:
    """`waiting` is called ten times a second, and may raise to stop everything."""
    others = set(multiprocessing.active_children())
    # Spawned everywhere: forking a process that has Qt's threads is unsafe, and Windows cannot.
    with _one_thread_each():
        pool = multiprocessing.get_context("spawn").Pool(processes, _leave_interrupts_to_the_parent)
    children, remaining = set(multiprocessing.active_children()) - others, iter(tasks)
    running: deque[AsyncResult[Result]] = deque()
    try:
        while True:
            running.extend(pool.apply_async(work, (task,)) for task in islice(remaining, 4 * processes - len(running)))
            if not running:
                return
            while not running[0].ready():
                waiting()
                if not all(child.is_alive() for child in children):
                    raise InputError(
                        "A simulation process ended unexpectedly, probably for lack of memory. Use smaller samples."
                    )
                running[0].wait(0.1)
            yield running.popleft().get()
    finally:
        pool.terminate()
        pool.join()
