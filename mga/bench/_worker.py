"""The process in which a local run is made.

It reads pickles from stdin and answers each on stdout: first the solvers to load, then tasks.
"""

from __future__ import annotations

import os
import pickle
import threading
from contextlib import suppress
from multiprocessing import spawn
from queue import SimpleQueue
from typing import IO, Any

from mga.bench._task import describe, perform

_loading = threading.Event()


def serve() -> None:
    requests, replies = _take_pipes()
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    send(replies, _load(*pickle.loads(inbox.get())))
    while True:
        send(replies, perform(pickle.loads(inbox.get())))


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
    return pipes


def _listen(requests: IO[bytes], inbox: SimpleQueue[bytes]) -> None:
    """End the process, even in mid-run, once the campaign is gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(requests))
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
