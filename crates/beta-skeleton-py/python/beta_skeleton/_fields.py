"""Columns of the input that a result carries along."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

#: For each name a pandas array.
Fields: TypeAlias = Mapping[str, Any]

Keep: TypeAlias = str | Iterable[str]

#: What the writers call the types that pandas infers.
_TYPES = {
    "boolean": "boolean",
    "integer": "integer",
    "floating": "real",
    "mixed-integer-float": "real",
    "date": "date",
    "datetime": "datetime",
    "datetime64": "datetime",
    "bytes": "binary",
}


def take(table: Any, keep: Keep) -> Fields:
    """Copies of some columns of a DataFrame."""
    names, known = [keep] if isinstance(keep, str) else list(keep), list(getattr(table, "columns", ()))
    for name in names:
        if known.count(name) != 1:
            listed = f"the columns are {', '.join(map(str, known))}" if known else "only a DataFrame has any"
            raise ValueError(f"keep: there is no single column {name!r}; {listed}")
    return {str(name): table[name].array.copy() for name in names}


def divide(keep: Keep, first: Any, second: Any) -> tuple[list[str], list[str]]:
    """The columns to keep of each of two layers. One that neither has is asked of the first."""
    names, others = [keep] if isinstance(keep, str) else list(keep), getattr(second, "columns", ())
    of_first = [name for name in names if name in getattr(first, "columns", ()) or name not in others]
    return of_first, [name for name in names if name in others]


def for_writer(fields: Fields) -> list[tuple[str, str, list[Any]]]:
    """Each as its name, its type, and plain values."""
    return [(name, *typed(array)) for name, array in fields.items()]


def typed(array: Any) -> tuple[str, list[Any]]:
    """A pandas array as the name of its type, and plain values."""
    pandas = importlib.import_module("pandas")
    values = pandas.Series(array).astype(object).tolist()
    values = [None if is_missing else value for value, is_missing in zip(values, array.isna(), strict=True)]
    is_plain = array.dtype.kind in "biufM"
    kind = _TYPES.get(pandas.api.types.infer_dtype(array if is_plain else values, skipna=True), "text")
    if kind in ("date", "datetime"):
        values = [None if time is None else time.isoformat() for time in values]
    return kind, values
