"""From what users pass to the plain types that options have. The jobs themselves check the values."""

from __future__ import annotations

import operator
from typing import Any


def whole(name: str, value: int, least: int, most: int = 2**63 - 1) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(
            f"{name} must be at {f'least {least}' if value < least else f'most {most}'}, not {value}"
        )
    return operator.index(value)


def limits(**given: int | None) -> dict[str, int | None]:
    """Options that are counts, or None for their defaults."""
    return {name: None if value is None else whole(name, value, 0) for name, value in given.items()}


def number(value: float | None) -> float | None:
    return None if value is None else float(value)


def thread_count(threads: int | None) -> int:
    return 0 if threads is None else whole("threads", threads, 1, 1024)


def skeleton_options(
    shape: str, is_open: bool, max_distance: float | None, max_edges: int | None, engine: str = "auto"
) -> dict[str, Any]:
    """The options that choose a skeleton, but for its β."""
    rule = {"shape": shape, "open": bool(is_open)}
    return {**rule, "max_distance": number(max_distance), **limits(max_edges=max_edges), "engine": engine}
