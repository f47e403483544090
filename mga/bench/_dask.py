"""Reaching a Dask cluster, without importing Dask before it is asked for."""

from __future__ import annotations

import sys
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import suppress
from importlib import import_module
from typing import Any

from mga.bench._run import Run
from mga.bench._task import Task, perform

_CONNECT_SECONDS = 10


def is_client(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def connect(address: str) -> Any:
    return library().Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)


def library() -> Any:
    try:
        return import_module("distributed")
    except ImportError as error:
        raise ModuleNotFoundError(
            'a scheduler needs Dask: run `pip install "dask[distributed]"`, or '
            '`pip install ".[dask]"` in a clone of mga',
            name="distributed",
        ) from error


def submit(client: Any, task: Task) -> Future[Run]:
    """Not `client.get_executor`: its future never ends if fetching the result raises.

    That happens when a result is lost with its worker, and the second attempt is killed too.
    """
    ours: Future[Run] = Future()
    theirs = client.submit(perform, task, pure=False)

    def pass_on(_: object) -> None:
        if ours.cancelled():
            return
        with suppress(InvalidStateError):  # Cancelled just now.
            try:
                ours.set_result(theirs.result())
            except BaseException as error:
                # An error that is not the task's own is a lost connection.
                ours.set_exception(error if theirs.status == "error" else CancelledError())

    # The scheduler drops a task that nobody holds, whether it is finished or still waiting.
    ours.add_done_callback(lambda _: theirs.release())
    theirs.add_done_callback(pass_on)
    return ours
