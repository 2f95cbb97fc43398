"""Making Dask's tasks."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import dask
from dask.delayed import Delayed


def task(function: Callable[..., Any], *arguments: Any, results: int | None = None) -> Any:
    """A delayed call, whose arguments are plain values, delayed ones, or dicts of those.

    With `results`, it can be unpacked into so many delayed values.

    Dask can lose its hold on a persisted value that is inside a container, so each becomes an argument of its own.
    Plain values go with the function. As tasks they would be queued, and partitions would pile up meanwhile.
    """
    delayed: list[Any] = []

    def placed(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: placed(member) for key, member in value.items()}
        if not isinstance(value, Delayed):
            return value
        delayed.append(value)
        return _Place(len(delayed) - 1)

    call = partial(_call, function, [placed(argument) for argument in arguments])
    return dask.delayed(call, nout=results)(*delayed, dask_key_name=f"{function.__name__}-{uuid.uuid4().hex}")


class _Place(NamedTuple):
    """Stands for one of a task's delayed values."""

    position: int


def _call(function: Callable[..., Any], arguments: list[Any], *values: Any) -> Any:
    return function(*(_filled(argument, values) for argument in arguments))


def _filled(argument: Any, values: tuple[Any, ...]) -> Any:
    """This is no closure, since one that calls itself would keep the values until Python next looks for cycles."""
    if isinstance(argument, dict):
        return {key: _filled(member, values) for key, member in argument.items()}
    return values[argument.position] if isinstance(argument, _Place) else argument
