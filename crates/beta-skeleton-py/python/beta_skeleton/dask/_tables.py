"""The rows of one partition, and their sites in the plane of the whole set.

A *table* is a DataFrame with the columns `id`, `order` and `wkb`, and `kept:NAME` for each that is kept. `order` rises
through the whole input. A *piece* is some rows of a table.

Sites and their targets share *joint* tables, with the column `is_target`. There a target's id and kept columns have
the prefix `to:`, and each row has some constant in the columns of the other layer.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas
from numpy.typing import NDArray

from .._native import Layer
from ._binary import chunks_of, outlines_of

KEPT, TO = "kept:", "to:"

#: The largest valid coordinate.
FAR = 1e50

#: About how many sites of a partition stand for it, where the scale of its map is checked.
_SCALE_SAMPLES = 256


@dataclass(frozen=True)
class Plane:
    """Where all the partitions of all the layers are put."""

    #: As well-known text.
    crs: str | None
    lonlat: bool | None
    #: For longitude and latitude, the direction of the whole set's centre.
    facing: tuple[float, ...] | None = None

    def layer(self, rows: Any, name: str = "sites", *, has_ids: bool = False) -> Layer:
        """The sites of a piece. A bad row is named by its id, and with `has_ids` so is any site in a job's messages."""
        shapes, reading = chunks_of(rows["wkb"]), (BARE if self.facing is None else self)._reading(name)
        try:
            if not has_ids:
                return Layer.of_column(shapes, reading)
        except ValueError:
            if "is_target" in rows:
                raise
        return Layer.of_column(shapes, reading | {"ids": [str(id) for id in rows["id"]]})

    def outlined(self, table: Any, name: str) -> tuple[NDArray[np.float64], NDArray[np.float64], list[str]]:
        """The outlines of a table's sites in the plane and in the input, and the warnings about its plane."""
        try:
            in_input = outlines_of(table["wkb"])
        except ValueError:
            self.layer(table, name)
            raise
        if self.facing is not None:
            layer = self.layer(table, name)
            return layer.outlines().reshape(-1, 6), in_input, layer.warnings()
        # A map's scale is measured at the outermost points and at a sample.
        rows = np.flatnonzero(~np.isnan(in_input[:, 0]))
        if len(rows) > _SCALE_SAMPLES:
            outermost = [find(in_input[:, axis]) for axis in (4, 5) for find in (np.nanargmin, np.nanargmax)]
            rows = np.append(rows[:: len(rows) // _SCALE_SAMPLES], outermost)
        return in_input, in_input, self.layer_of_points(in_input[rows, 4:], name).warnings()

    def layer_of_points(self, points: NDArray[np.float64], name: str = "sites") -> Layer:
        return Layer(np.ascontiguousarray(points), self._reading(name))

    def _reading(self, name: str) -> dict[str, Any]:
        reading: dict[str, Any] = {
            "name": name,
            "ids": None,
            "crs": self.crs,
            "lonlat": self.lonlat,
            "split": False,
            "has_integer_ids": False,
        }
        if self.facing is not None:
            reading["facing"] = self.facing
        return reading


#: For coordinates that are to be taken as they are.
BARE = Plane(None, False)


def table_of(partition: Any, shapes: Any, number: int, id: str | None, keep: list[str]) -> Any:
    """`shapes` is the partition's geometry as well-known binary, and `number` its place among the partitions."""
    columns = {
        "id": (partition.index if id is None else partition[id]).array,
        "order": (number << 32) + np.arange(len(partition), dtype=np.int64),
        **{KEPT + str(name): partition[name].array for name in keep},
        "wkb": shapes,
    }
    return pandas.DataFrame(columns, copy=False)


def joint_table(table: Any, is_target: bool, other_row: Any) -> Any:
    """`other_row` is a table with any one row of the other layer. Missing values would change the columns' types."""
    filling = other_row.drop(columns=["order", "wkb"]).take(np.zeros(len(table), dtype=np.int64))
    given = table.drop(columns=["order", "wkb"])
    sites, targets = (filling, given) if is_target else (given, filling)
    columns = {
        **{name: sites[name].array for name in sites},
        **{TO + name: targets[name].array for name in targets},
        "is_target": np.full(len(table), is_target),
        "order": table["order"].array,
        "wkb": table["wkb"].array,
    }
    return pandas.DataFrame(columns, copy=False)


def keys_of(rows: Any) -> Any:
    """What tells each of a piece's rows from all others, however often the input is computed."""
    if "is_target" in rows:
        return pandas.MultiIndex.from_frame(rows[["is_target", "id", TO + "id"]])
    return rows["id"]


def has_key(rows: Any, keys: Any) -> NDArray[np.bool_]:
    return np.asarray(keys_of(rows).isin(keys)) if len(keys) else np.zeros(len(rows), dtype=bool)


def kept_columns(rows: Any, prefix: str = "") -> dict[str, Any]:
    start = prefix + KEPT
    return {name.removeprefix(start): rows[name].array for name in rows.columns if name.startswith(start)}
