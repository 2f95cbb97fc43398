"""Geometry as well-known binary in one Arrow buffer, which needs no Python object for each row.

A *binary frame* is a plain DataFrame that stands for a GeoDataFrame. Its geometry is such a column, and its CRS is in
its `attrs`, as text. PROJ can take as long to read that text as Arrow takes for 50,000 buildings, so it is seldom asked to.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any, TypeAlias

import geopandas
import numpy as np
import pandas
import pyarrow
import pyproj
import shapely
from numpy.typing import NDArray

from .. import _native

#: Where each row starts among the bytes and where the last row ends, and the bytes.
Buffers: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint8]]

#: The key of a binary frame's CRS in its `attrs`.
CRS = "crs"

#: The start of a line of two points: its byte order, its type and its count. And the whole of such a line.
_LINK_HEADER = bytes([1, 2, 0, 0, 0, 2, 0, 0, 0])
_LINK = np.dtype([("header", f"V{len(_LINK_HEADER)}"), ("points", "<f8", (2, 2))])

#: The types that jobs give, by their codes.
_TYPES = {2: "LineString", 3: "Polygon", 6: "MultiPolygon"}

#: An empty collection, which stands for a missing geometry.
_EMPTY = bytes([1, 7, 0, 0, 0, 0, 0, 0, 0])


def text_of(crs: Any) -> str | None:
    """A CRS of pyproj, or None, as a binary frame has it."""
    return None if crs is None else str(crs.srs)


@lru_cache(maxsize=16)
def crs_of(text: str | None) -> Any:
    return None if text is None else pyproj.CRS(text)


@lru_cache(maxsize=16)
def is_same_crs(first: str | None, second: str | None) -> bool:
    return first == second or bool(crs_of(first) == crs_of(second))


def column_of(values: Any) -> Any:
    """A pandas array, from an Arrow array or from an array of bytes and None."""
    if isinstance(values, np.ndarray):
        values = pyarrow.array(values, pyarrow.large_binary())
    values = values.cast(pyarrow.large_binary())
    return pandas.arrays.ArrowExtensionArray(values.fill_null(_EMPTY) if values.null_count else values)


def column_of_buffers(buffers: Buffers) -> Any:
    offsets, data = map(pyarrow.py_buffer, buffers)
    count = len(buffers[0]) - 1
    return column_of(pyarrow.Array.from_buffers(pyarrow.large_binary(), count, [None, offsets, data]))


def column_of_links(points: NDArray[np.float64]) -> Any:
    """A line for each pair of points."""
    links = np.empty(len(points), _LINK)
    links["header"], links["points"] = np.void(_LINK_HEADER), points
    offsets = _LINK.itemsize * np.arange(len(links) + 1, dtype=np.int64)
    return column_of_buffers((offsets, links.view(np.uint8)))


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """As the Rust part needs it. A buffer that has come from another worker may start at any address."""
    return array if array.flags.aligned else array.copy()


def chunks_of(column: Any) -> list[Buffers]:
    """The buffers of each chunk that has rows, without a copy. They may have more bytes than those of the rows."""
    array, chunks = pyarrow.array(column, pyarrow.large_binary()), []
    for chunk in array.chunks if isinstance(array, pyarrow.ChunkedArray) else [array]:
        if len(chunk):
            _, starts, data = chunk.buffers()
            offsets = np.frombuffer(starts, np.int64, len(chunk) + 1, 8 * chunk.offset)
            chunks.append((aligned(offsets), np.frombuffer(data, np.uint8)))
    return chunks


def outlines_of(column: Any) -> NDArray[np.float64]:
    """For each row its box and its first vertex, or NaN. A bad row raises a `ValueError`, which does not name it."""
    return _native.outlines(chunks_of(column)).reshape(-1, 6)


def geodataframe_of(frame: Any) -> Any:
    """The GeoDataFrame that a job's binary frame stands for."""
    column = frame["geometry"]
    points = _points_of_links(column)
    shapes = (
        shapely.from_wkb(column.to_numpy(dtype=object)) if points is None else shapely.linestrings(points)
    )
    result = geopandas.GeoDataFrame(
        frame.drop(columns="geometry"), geometry=shapes, crs=crs_of(frame.attrs[CRS])
    )
    result.attrs = {}
    return result


def type_names(column: Any) -> list[str]:
    """The types of geometry in a job's column."""
    counts = [np.bincount(data[offsets[:-1] + 1]) for offsets, data in chunks_of(column)]
    return sorted({_TYPES[code] for of_chunk in counts for code in np.flatnonzero(of_chunk).tolist()})


def total_bounds(column: Any) -> list[float] | None:
    """The box around a job's column, unless all its rows are empty."""
    corners = _points_of_links(column)
    if corners is None:
        outlines = outlines_of(column)
        corners = outlines[~np.isnan(outlines[:, 0]), :4].reshape(-1, 2, 2)
    if len(corners) == 0:
        return None
    # NumPy is many times slower along a short axis.
    x, y = ([corners[:, end, axis] for end in (0, 1)] for axis in (0, 1))
    return [
        float(extreme([extreme(values) for values in axis]))
        for extreme in (np.min, np.max)
        for axis in (x, y)
    ]


def _points_of_links(column: Any) -> NDArray[np.float64] | None:
    """The points of a job's column, if each of its rows is a line of two points."""
    chunks = chunks_of(column)
    runs = [data[offsets[0] : offsets[-1]] for offsets, data in chunks]
    if not runs or runs[0][: len(_LINK_HEADER)].tobytes() != _LINK_HEADER:
        return None
    if any((np.diff(offsets) != _LINK.itemsize).any() for offsets, _ in chunks):
        return None
    return (runs[0] if len(runs) == 1 else np.concatenate(runs)).view(_LINK)["points"]
