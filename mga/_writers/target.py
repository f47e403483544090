"""The file that is written to: checked beforehand, and replaced in one step."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO


def check_writable(path: Path) -> None:
    """Raise now what writing would raise later."""
    with _naming(path):
        if not path.parent.is_dir():
            raise FileNotFoundError(f"cannot write {path}: there is no folder {path.parent}")
        if path.exists():
            if not path.is_file():
                raise OSError(f"cannot write {path}: it is a folder or a device, not a file")
            # This also finds a workbook that Excel has locked.
            path.open("r+b").close()
        trial = _beside(_followed(path))
        trial.touch(exist_ok=False)
        trial.unlink()


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` when it is complete, and is removed otherwise."""
    target = _followed(path)
    draft = _beside(target)
    with _naming(path):
        try:
            with draft.open("xb") as file:
                if target.exists():
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _followed(path: Path) -> Path:
    """Writing to a link changes the file behind it, and keeps the link."""
    return Path(os.path.realpath(path))


def _beside(path: Path) -> Path:
    return path.with_name(f".mga-{os.urandom(6).hex()}.tmp")


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Have the system's errors name the user's file instead of the draft."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, f"cannot be written: {error.strerror}", str(path)) from None
