"""Writing files so that a failure never damages what was there."""

import errno
import glob
import os
import secrets
import shutil
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.core.errors import InputError

ABANDONED_AFTER = 3600  # seconds


class WriteError(InputError):
    """Worth another try, once the user has closed the file or chosen another place."""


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
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        os.replace(partial, target)
        with suppress(OSError):  # what an earlier write left when it was killed
            for leftover in target.parent.glob(f"{glob.escape(prefix)}????????.partial"):
                if time.time() - leftover.stat().st_mtime > ABANDONED_AFTER:
                    leftover.unlink()
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS):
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
