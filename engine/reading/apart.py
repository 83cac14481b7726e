"""Runs a library on a file's bytes in a process of its own.

On a damaged file, native code can crash, loop or take all the memory, and no `except` catches that. Apart, it costs
only that file. This does not use multiprocessing, which would run the script of whoever called `engine.analyze` again.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from engine.core.progress import Progress
from engine.reading.child import ARGUMENT, Failure, Job, ProgressUpdate, Ready, send
from engine.reading.damage import Crashed

LARGEST_WITHOUT_RESTART = 1_000_000  # bytes; after more, the process is ended to give its memory back
Result = TypeVar("Result")


def _command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, ARGUMENT]
    start = "import sys; sys.path[:] = sys.argv[1:]; from engine.reading.child import serve; serve()"
    return [sys.executable, "-c", start, *map(str, sys.path)]


def _seconds_allowed(size: int) -> float:
    """Between one sign of progress and the next. A sound file takes a small part of this."""
    return min(20 + size / 100_000, 600)


class _Child:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            _command(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a library's last words may quote a patient
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._ready = False
        self.latest = ProgressUpdate(0, "")

    def exchange(self, job: Job) -> Any:
        """Blocks until the job's result or failure comes back, or the process ends."""
        assert self.process.stdin and self.process.stdout
        try:
            self._ready = self._ready or isinstance(pickle.load(self.process.stdout), Ready)
            send(job, self.process.stdin)
            while isinstance(message := pickle.load(self.process.stdout), ProgressUpdate):
                self.latest = message
        except (EOFError, OSError, pickle.UnpicklingError):
            if self._ready:
                raise Crashed from None
            raise RuntimeError("The process that reads files did not start.") from None
        return message

    def close(self) -> None:
        self.process.kill()
        with contextlib.suppress(OSError), self.process:  # closes the pipes, and waits
            pass


_lock = threading.RLock()
_child: _Child | None = None


@atexit.register
def stop() -> None:
    global _child
    if _child:
        _child.close()
    _child = None


def start() -> _Child:
    """Returns at once, so that other work can go on while the process starts."""
    global _child
    with _lock:
        if _child is None or _child.process.poll() is not None:
            stop()
            _child = _Child()
        return _child


def _wait_for(child: _Child, job: Job, progress: Progress) -> Any:
    child.latest = ProgressUpdate(0, "")
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(child.exchange, job)
        try:
            while not wait([answer], timeout=0.1).done:
                progress(*child.latest)
        finally:
            if not answer.done():  # cancelled
                child.process.kill()
    return answer.result()


def run_apart(function: Callable[..., Result], data: bytes, *arguments: object, progress: Progress) -> Result:
    """`function(data, *arguments, progress)`, or `Crashed`. All of them, and the result, must pickle."""
    with _lock:
        reusable = False
        try:
            answer = _wait_for(start(), Job(function, (data, *arguments), _seconds_allowed(len(data))), progress)
            reusable = len(data) <= LARGEST_WITHOUT_RESTART and not (isinstance(answer, Failure) and answer.grave)
        finally:
            if not reusable:
                stop()
    if isinstance(answer, Failure):
        raise answer.error
    return answer
