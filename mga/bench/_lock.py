"""A lock on an open file, which the system lifts however the process ends.

It is on the file itself: a lock file beside it would be left behind, and a link would get round it.
"""

from __future__ import annotations

import sys
from typing import IO

if sys.platform == "win32":
    import msvcrt

    def try_lock(file: IO[bytes]) -> bool:
        # Windows bars readers from what is locked, so lock a byte far beyond the data.
        file.seek(2**40)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True

else:
    import fcntl
    import os
    from weakref import WeakSet

    _locked: WeakSet[IO[bytes]] = WeakSet()

    def try_lock(file: IO[bytes]) -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        _locked.add(file)
        return True

    def _close_locked() -> None:
        """A forked worker would share the lock, and could outlive the campaign."""
        for file in _locked:
            file.close()

    os.register_at_fork(after_in_child=_close_locked)
