"""Checks of what users pass, and the arrays that come back."""

from __future__ import annotations

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._links import Lines
from ._result import Layers


def whole(name: str, value: int, least: int, most: int = 2**63 - 1) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(
            f"{name} must be at {f'least {least}' if value < least else f'most {most}'}, not {value}"
        )
    return operator.index(value)


def at_most(name: str, value: int | None) -> int | None:
    return None if value is None else whole(name, value, 0)


def distance(name: str, value: float) -> float:
    if not value >= 0:
        raise ValueError(f"{name} must be zero or more, not {value}")
    return float(value)


def thread_count(threads: int | None) -> int:
    return 0 if threads is None else whole("threads", threads, 1, 1024)


def kind_of_lines(lines: str) -> Lines:
    kinds: dict[str, Lines] = {
        "witness": "witness",
        "shortest": "shortest",
        "centres": "centres",
        "centers": "centres",
    }
    if lines not in kinds:
        raise ValueError(f'lines must be "witness", "shortest" or "centres", not {lines!r}')
    return kinds[lines]


def skeleton_choices(
    max_distance: float | None, max_edges: int | None, engine: str, precision: float | None = None
) -> dict[str, Any]:
    return {
        "max_distance": math.inf if max_distance is None else distance("max_distance", max_distance),
        "max_edges": at_most("max_edges", max_edges),
        "engine": engine,
        "precision": precision,
        "is_tree": False,
    }


def links(
    found: dict[str, NDArray[Any]], layers: Layers, lines: Lines, threads: int | None
) -> dict[str, Any]:
    """The fields of a result with edges."""
    drawn = found
    if lines != "witness":
        drawn = _native.lines(layers, found["edges"], lines == "shortest", thread_count(threads))
    points, in_plane = points_of(drawn, "points", 2)
    names = ("distance", "is_contact", "border", "beta_low", "beta_high")
    columns = {name: found[name] for name in names if name in found}
    return {
        "edges": found["edges"].reshape(-1, 2),
        "points": points,
        "_points_in_plane": in_plane,
        "lines": lines,
        **columns,
    }


def points_of(
    found: dict[str, NDArray[Any]], name: str, *shape: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Points in the input's coordinates, and in the plane's."""
    return found[name].reshape(-1, *shape, 2), found.get(f"{name}_in_plane", found[name]).reshape(
        -1, *shape, 2
    )
