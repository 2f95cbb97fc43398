"""Columns of the input that a result carries along."""

from __future__ import annotations

import datetime
import decimal
import importlib
import json
import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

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

#: The values that are written as JSON.
_NESTED = (list, tuple, set, frozenset, Mapping, np.ndarray)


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
    return [(name, *(_as_json(array) or typed(array))) for name, array in fields.items()]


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


def _as_json(array: Any) -> tuple[str, list[Any]] | None:
    """A pandas array as `typed` gives it but in JSON, if it has lists, dicts or their like."""
    if array.dtype.kind in "biufM":
        return None
    # One by one, since in NumPy a list of Arrow's integers that has a null would become real numbers.
    values = list(array)
    if not any(isinstance(value, _NESTED) for value in values):
        return None
    rows = zip(values, array.isna(), strict=True)
    return "json", [None if is_missing else _json(value) for value, is_missing in rows]


def _json(value: Any) -> str:
    try:
        return json.dumps(_for_json(value), ensure_ascii=False, separators=(",", ":"))
    except RecursionError:
        raise ValueError("keep: a list or a dict holds itself, or is nested too deep for JSON") from None


def _for_json(value: Any) -> Any:
    """A value in JSON's types, as the command writes those of Parquet.

    Times are as in ISO 8601, and bytes in hexadecimal. NaN is null, and infinity is the largest number.
    """
    pandas = importlib.import_module("pandas")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Mapping):
        return {_key(key): _for_json(member) for key, member in value.items()}
    if isinstance(value, set | frozenset):
        return sorted((_for_json(member) for member in value), key=json.dumps)
    if isinstance(value, np.void) and value.dtype.names:
        return {name: _for_json(value[name]) for name in value.dtype.names}
    if isinstance(value, _NESTED):
        return [_for_json(element) for element in value]
    if pandas.isna(value) is True or value is np.ma.masked:
        return None
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, decimal.Decimal) and value.is_finite() and value == value.to_integral_value():
        return int(value)
    if isinstance(value, float | np.floating | decimal.Decimal):
        return None if math.isnan(value) else max(-sys.float_info.max, min(float(value), sys.float_info.max))
    if isinstance(value, np.bool_ | np.integer) and not isinstance(value, np.timedelta64):
        return value.item()
    if isinstance(value, bytes | bytearray):
        return value.hex().upper()
    return value if isinstance(value, int | str) else str(value)


def _key(key: Any) -> str:
    """A dict's key as a string, which JSON asks for."""
    plain = _for_json(key)
    return plain if isinstance(plain, str) else _json(plain)
