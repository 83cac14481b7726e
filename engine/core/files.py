"""Writing files so that a failure never damages what was there."""

import errno
import glob
import os
import secrets
import shutil
import stat
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.core.errors import InputError

ABANDONED_AFTER = 3600  # seconds
PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)  # seconds between tries


class WriteError(InputError):
    """Worth another try, once the user has closed the file or chosen another place."""

    def __init__(self, message: str, kept: Path | None = None) -> None:
        super().__init__(message)
        self.kept = kept  # where the finished file was saved instead


def refuse_overwriting(target: Path, inputs: Iterable[Path | None]) -> None:
    for source in inputs:
        if source is not None and target.exists() and source.exists() and target.samefile(source):
            raise WriteError(
                f'"{target.name}" is the file that the data came from, and is never overwritten. Choose another name.'
            )


def check_writable(target: Path) -> None:
    if not target.parent.is_dir():
        raise WriteError(
            f'Cannot write "{target.name}": the folder "{target.parent}" does not exist. Choose another folder.'
        )
    if target.is_dir():
        raise WriteError(f'"{target.name}" is a folder. Choose another name.')
    # Replacing a file ignores its read-only flag on Linux and macOS, so look first.
    if target.exists() and not target.stat().st_mode & stat.S_IWUSR:
        raise WriteError(f'Cannot write "{target.name}": it is read-only. Choose another name, or make it writable.')


def _is_held(error: OSError) -> bool:
    return error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY)


def _patiently(step: Callable[[], object]) -> None:
    """A virus scanner or an indexer holds a new file for a moment."""
    for pause in PAUSES:
        try:
            step()
            return
        except OSError as error:
            if not _is_held(error):
                raise
        time.sleep(pause)
    step()


def _flush(path: Path) -> None:
    with path.open("r+b") as written:
        os.fsync(written.fileno())


def _kept_beside(partial: Path, target: Path) -> Path | None:
    """Copied, since a scanner that holds the finished file lets others read it but not move it."""
    for copy in range(2, 100):
        other = target.with_name(f"{target.stem} ({copy}){target.suffix}")
        try:
            other.touch(stat.S_IMODE(partial.stat().st_mode), exist_ok=False)
        except FileExistsError:
            continue
        except OSError:
            break
        with suppress(OSError):
            shutil.copyfile(partial, other)
            return other
        with suppress(OSError):
            other.unlink()
        break
    return None


def _put_in_place(partial: Path, target: Path) -> None:
    try:
        _patiently(lambda: _flush(partial))
        _patiently(lambda: os.replace(partial, target))
    except OSError as error:
        if not _is_held(error) or (kept := _kept_beside(partial, target)) is None:
            raise
        raise WriteError(
            f'Cannot write "{target.name}": it is open in another program. Nothing is lost: it was saved as '
            f'"{kept.name}" in the same folder. To use the first name, close that program and try again.',
            kept=kept,
        ) from None


@contextmanager
def atomic_write(target: Path, private: bool = False) -> Iterator[Path]:
    """Yields a path beside the target. The target changes only once that file is complete and on disk."""
    partial = None
    try:
        check_writable(target)
        target = target.resolve()
        prefix = f".{target.name[:40]}."
        partial = target.with_name(f"{prefix}{secrets.token_hex(4)}.partial")
        partial.touch(0o600 if private else 0o666, exist_ok=False)
        if target.exists() and not private:
            shutil.copymode(target, partial)
        yield partial
        _put_in_place(partial, target)
        with suppress(OSError):  # what an earlier write left when it was killed
            for leftover in target.parent.glob(f"{glob.escape(prefix)}????????.partial"):
                if time.time() - leftover.stat().st_mtime > ABANDONED_AFTER:
                    leftover.unlink()
    except OSError as error:
        if _is_held(error) or error.errno == errno.EROFS:
            cause = (
                "it is open in another program, or the folder is read-only. "
                "Close it and try again, or choose another place."
            )
        else:
            cause = f"{error.strerror or error}. Try again, or choose another place."
        raise WriteError(f'Cannot write "{target.name}": {cause}') from None
    finally:
        if partial is not None:
            with suppress(OSError):
                partial.unlink(missing_ok=True)
