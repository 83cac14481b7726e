"""The far side of apart.py: a process that takes jobs on its standard input, within limits of time and memory."""

import contextlib
import faulthandler
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from engine.core.errors import InputError
from engine.reading.damage import Crashed, Damaged

ARGUMENT = "--serve-reader"  # makes the bundled program call `serve`
MOST_MEMORY_BYTES = 3_000_000_000


class Job(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    seconds_allowed: float


class Ready:
    pass


class ProgressUpdate(NamedTuple):
    fraction: float
    text: str


class Failure(NamedTuple):
    error: Exception
    grave: bool = False  # the process is not to be used again


def send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


if sys.platform == "win32":

    def _confine() -> None:
        import ctypes
        from ctypes import c_size_t, c_uint32, c_uint64, c_void_p

        class Limits(ctypes.Structure):  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
            _fields_ = (
                ("times", c_uint64 * 2),
                ("flags", c_uint32),
                ("working_set", c_size_t * 2),
                ("processes", c_uint32),
                ("affinity", c_size_t),
                ("classes", c_uint32 * 2),
                ("io_counts", c_uint64 * 6),
                ("process_memory", c_size_t),
                ("other_memory", c_size_t * 3),
            )

        extended_limits, limit_process_memory, no_crash_dialog = 9, 0x100, 0x2
        kernel = ctypes.WinDLL("kernel32")
        kernel.SetErrorMode(no_crash_dialog)
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = c_void_p
        job = c_void_p(kernel.CreateJobObjectW(None, None))
        limits = Limits(flags=limit_process_memory, process_memory=MOST_MEMORY_BYTES)
        kernel.SetInformationJobObject(job, extended_limits, ctypes.byref(limits), ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, c_void_p(kernel.GetCurrentProcess()))

else:

    def _confine() -> None:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would hold the patients
        inherited, ceiling = resource.getrlimit(resource.RLIMIT_AS)
        if inherited == resource.RLIM_INFINITY or inherited > MOST_MEMORY_BYTES:
            with contextlib.suppress(ValueError):  # macOS has no such limit
                resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_BYTES, ceiling))


def _outcome(job: Job, answers: IO[bytes], nowhere: IO[bytes]) -> object:
    def allow_more_time() -> None:
        # This timer ends the process even while native code holds the interpreter's lock.
        faulthandler.dump_traceback_later(job.seconds_allowed, file=nowhere, exit=True)

    def progress(fraction: float, text: str) -> None:
        allow_more_time()
        send(ProgressUpdate(fraction, text), answers)

    allow_more_time()
    try:
        return job.function(*job.arguments, progress)
    except (InputError, Damaged) as error:
        return Failure(error)
    except MemoryError:
        return Failure(Crashed(), grave=True)
    except Exception:  # a bug of ours
        return Failure(RuntimeError(traceback.format_exc()), grave=True)
    finally:
        faulthandler.cancel_dump_traceback_later()


def serve() -> None:
    """Returns when the other side closes its end."""
    _confine()
    import numpy  # noqa: F401  every job needs it, and the other side is still surveying the file

    with open(0, "rb") as jobs, open(os.dup(1), "wb") as answers, open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)  # what a library prints must not join the answers
        send(Ready(), answers)
        with contextlib.suppress(EOFError):
            while True:
                send(_outcome(pickle.load(jobs), answers, nowhere), answers)
