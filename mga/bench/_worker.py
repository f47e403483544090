"""The process in which a local run is made.

It reads pickles from stdin and answers each on stdout: first the solvers to load, then tasks.
"""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from functools import partial
from multiprocessing import spawn
from queue import SimpleQueue
from typing import IO, Any

from mga.bench._task import describe, perform

#: How a pipe tells that the process at its other end is gone.
GONE = (EOFError, OSError, pickle.UnpicklingError)

_loading = threading.Event()


def serve() -> None:
    requests, replies = _take_pipes()
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        send(replies, _load(*pickle.loads(inbox.get())))
        while True:
            send(replies, perform(pickle.loads(inbox.get())))
    finally:
        os._exit(1)  # An orderly exit would wait for the solver's threads.


def send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def check_not_loading() -> None:
    """A script that starts its campaign on import would start workers without end."""
    if _loading.is_set():
        raise RuntimeError('put the campaign under `if __name__ == "__main__":`')


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Keep the pipes to ourselves: a solver reads nothing, and what it prints goes to stderr."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    if sys.platform != "win32":
        # A forked child that kept the pipe open would hide this process's death.
        os.register_at_fork(after_in_child=partial(os.dup2, 0, pipes[1].fileno()))
    return pipes


def _listen(requests: IO[bytes], inbox: SimpleQueue[bytes]) -> None:
    """End the process, even in mid-run, once the campaign is gone."""
    with suppress(*GONE):
        while True:
            inbox.put(pickle.load(requests))
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)  # With whatever the solver has started.
    os._exit(0)


def _load(script: dict[str, Any], solvers: bytes) -> str | None:
    """Import the solvers before any clock runs. Returns what went wrong, if anything did."""
    _loading.set()
    try:
        spawn.prepare(script)
        pickle.loads(solvers)
    except (Exception, SystemExit) as error:
        return describe(error)
    _loading.clear()
    return None
