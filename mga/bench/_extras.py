"""Importing what a plain install lacks."""

from __future__ import annotations

from importlib import import_module
from typing import Any


def require(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        package = {"dask": '"dask[distributed]"', "plot": "matplotlib"}[extra]
        raise ModuleNotFoundError(f"{error}; install it with: pip install {package}") from None
