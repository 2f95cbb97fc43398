"""The column that names each row's scene."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._fields import typed

#: The name of a column or of a level of the index, or else a value for each row.
By: TypeAlias = str | ArrayLike

#: What the writers call the kinds of NumPy's arrays.
_TYPES = {"b": "boolean", "i": "integer", "u": "integer", "f": "real", "S": "binary"}


@dataclass(frozen=True, eq=False)
class SceneColumn:
    """The scene of each row of a layer."""

    name: str
    #: Each value once, as an array of pandas or of NumPy.
    values: Any
    #: For each row the position of its value, or -1 if it has none.
    codes_of_rows: NDArray[np.int64]
    #: For each site the position of its value. That differs if rows are split into segments.
    codes: NDArray[np.int64]

    def of_sites(self, sites: NDArray[np.int64] | slice = slice(None)) -> Any:
        """The values of some sites, or of all."""
        return self.values.take(self.codes[sites])

    def split(self, rows: list[int]) -> SceneColumn:
        """The column for sites that are from these rows."""
        return replace(self, codes=self.codes_of_rows[rows])

    def for_reader(self) -> tuple[tuple[str, str, list[Any]], NDArray[np.int64]]:
        if not isinstance(self.values, np.ndarray):
            return (self.name, *typed(self.values)), self.codes_of_rows
        if self.values.dtype.kind == "M":
            return (self.name, "datetime", list(np.datetime_as_string(self.values))), self.codes_of_rows
        kind = _TYPES.get(self.values.dtype.kind, "text")
        return (self.name, kind, self.values.tolist()), self.codes_of_rows


def scenes_of_sites(table: Any, by: By) -> SceneColumn:
    """The scenes of a job's first layer."""
    return named_column(table, by, "by", "scene")


def named_column(table: Any, given: By, keyword: str, usual_name: str) -> SceneColumn:
    """The values that a keyword gives for the rows of a table. If they have no name, they get the usual one."""
    if not isinstance(given, str):
        if np.ndim(given) != 1:
            raise ValueError(f"{keyword} must be the name of a column, or one value for each row")
        name = getattr(given, "name", None)
        return _factorised(usual_name if name is None else str(name), given)
    found = scenes_of_further_layer(table, given)
    if found is None:
        known = ", ".join(map(str, getattr(table, "columns", ())))
        listed = (
            f"the columns are {known}" if known else "for sites without columns, give a value for each row"
        )
        raise ValueError(f"{keyword}: there is no single column {given!r}; {listed}")
    return found


def scenes_of_further_layer(table: Any, name: str) -> SceneColumn | None:
    """The scenes in a column or a level of the index, if the layer has one of that name."""
    if list(getattr(table, "columns", ())).count(name) == 1:
        return _factorised(name, table[name])
    if name in getattr(getattr(table, "index", None), "names", ()):
        return _factorised(name, table.index.get_level_values(name))
    return None


def _factorised(name: str, values: Any) -> SceneColumn:
    if hasattr(values, "array"):
        codes, distinct = sys.modules["pandas"].factorize(values.array)
    else:
        array = np.asarray(values)
        if array.dtype == object:
            positions: dict[Any, int] = {}
            codes = [positions.setdefault(value, len(positions)) for value in array]
            distinct = np.fromiter(positions, dtype=object, count=len(positions))
        else:
            distinct, codes = np.unique(array, return_inverse=True)
        if array.dtype.kind in "mM":
            codes = np.where(np.isnat(array), -1, codes)
        codes = np.where(np.ma.getmaskarray(values), -1, codes)
    codes = np.array(codes, dtype=np.int64)
    return SceneColumn(name, distinct, codes, codes)
