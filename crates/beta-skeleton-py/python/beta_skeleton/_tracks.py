"""The ids and the times that make tracks of some points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import ArrayLike, NDArray

from . import _native
from ._scenes import SceneColumn, named_column

#: The name of a column or of a level of the index, or else a value for each row.
Column: TypeAlias = str | ArrayLike


@dataclass(frozen=True, eq=False)
class Timing:
    """The id and the time of each row. Each is held as its distinct values, and which of those each row has."""

    ids: SceneColumn
    times: SceneColumn
    format: str | None

    def for_reader(self) -> tuple[Any, Any, str | None]:
        return self.ids.for_reader(), self.times.for_reader(), self.format


class Tracks(NamedTuple):
    timing: Timing
    #: For a plain DataFrame, its coordinates, and whether their names are those of longitude and latitude.
    points: NDArray[Any] | None
    are_degrees: bool
    #: What to tell the user, if other columns could have been taken.
    warning: str | None = None


def points_and_timing(
    table: Any, id: Column, time: Column, format: str | None, columns: tuple[str, str] | None
) -> Tracks:
    timing = Timing(named_column(table, id, "id", "id"), named_column(table, time, "time", "time"), format)
    has_geometry = hasattr(type(table), "geometry")
    if columns is None and (has_geometry or not hasattr(table, "columns")):
        return Tracks(timing, None, False)
    if has_geometry or not hasattr(table, "columns"):
        raise ValueError("columns is for a DataFrame without geometry")
    names = list(map(str, table.columns))
    found = _native.coordinate_columns(names, list(map(str, columns or ())))
    if found is None:
        wanted = "no x and y, or lon and lat" if columns is None else f"no columns {columns!r}"
        raise ValueError(f"sites: it has {wanted}; name two of {', '.join(names)} with columns=")
    positions, are_degrees, warning = found
    return Tracks(timing, table.iloc[:, positions].to_numpy(), are_degrees, warning)
