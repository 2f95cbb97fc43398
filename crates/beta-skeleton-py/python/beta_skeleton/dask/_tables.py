"""The rows of one partition, and their sites in the plane of the whole set.

A *table* is a GeoDataFrame with the columns `id`, `order` and `geometry`, and `kept:NAME` for each that is kept.
`order` rises through the whole input. A *piece* is some rows of a table, with `wkb` in place of the geometry.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import geopandas
import numpy as np
import pandas
import pyarrow
import shapely
from numpy.typing import NDArray

from .._native import Layer
from .._sites import transformed

KEPT = "kept:"

#: The largest valid coordinate.
FAR = 1e50


@dataclass(frozen=True)
class Plane:
    """Where all the partitions of both layers are put."""

    #: As well-known text.
    crs: str | None
    lonlat: bool | None
    #: For longitude and latitude, the direction of the whole set's centre.
    facing: tuple[float, ...] | None = None

    def layer(self, rows: Any, name: str = "sites") -> Layer:
        """The sites of a piece. A bad row is named by its id."""
        shapes, reading = binary(rows).tolist(), self._reading(name)
        try:
            return Layer(shapes, reading)
        except ValueError:
            pass
        return Layer(shapes, reading | {"ids": [str(id) for id in rows["id"]]})

    def outlined(self, table: Any, name: str) -> tuple[Layer, NDArray[np.float64]]:
        """A layer with at least a point of each of a table's sites, and for each row its box and a point, or NaN."""
        shapes = table.geometry.to_numpy()
        vertices, counts = shapely.get_coordinates(shapes), shapely.get_num_coordinates(shapes)
        if self.facing is not None or not (np.abs(vertices) <= FAR).all():
            layer = self.layer(piece_of(table), name)
            return layer, layer.outlines().reshape(-1, 6)
        # In a plane, good coordinates need not be parsed. A polygon's box from shapely would leave out its holes.
        starts, outlines = (np.cumsum(counts) - counts)[counts > 0], np.full((len(table), 6), np.nan)
        ends = (
            np.minimum.reduceat(vertices, starts),
            np.maximum.reduceat(vertices, starts),
            vertices[starts],
        )
        outlines[counts > 0] = np.column_stack(ends)
        return Layer(vertices[starts], self._reading(name)), outlines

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


def table_of(partition: Any, number: int, id: str | None, keep: list[str], crs: Any) -> Any:
    """`crs` is one to transform barriers to."""
    shapes = partition.geometry if crs is None else transformed("barriers", partition.geometry, crs)
    columns = {
        "id": (partition.index if id is None else partition[id]).array,
        "order": (number << 32) + np.arange(len(partition), dtype=np.int64),
        **{KEPT + str(name): partition[name].array for name in keep},
    }
    return geopandas.GeoDataFrame(columns, geometry=shapes.array)


def piece_of(table: Any, rows: NDArray[Any] | slice = slice(None)) -> Any:
    piece = pandas.DataFrame(table.drop(columns="geometry")).iloc[rows].reset_index(drop=True)
    shapes = shapely.to_wkb(table.geometry.to_numpy()[rows], output_dimension=2)
    # In one buffer, they are quick to send, and Dask sees how large they are.
    return piece.assign(wkb=pandas.arrays.ArrowExtensionArray(pyarrow.array(shapes, pyarrow.large_binary())))


def binary(piece: Any) -> NDArray[np.object_]:
    """Each row's geometry as bytes, or None."""
    shapes: NDArray[np.object_] = pyarrow.array(piece["wkb"], pyarrow.large_binary()).to_numpy(
        zero_copy_only=False
    )
    return shapes


def kept_columns(rows: Any) -> dict[str, Any]:
    return {name.removeprefix(KEPT): rows[name].array for name in rows.columns if name.startswith(KEPT)}


def input_bounds(table: Any) -> NDArray[np.float64]:
    """Each row's box in the input's coordinates, or NaN."""
    bounds: NDArray[np.float64] = shapely.bounds(table.geometry.to_numpy())
    return bounds
