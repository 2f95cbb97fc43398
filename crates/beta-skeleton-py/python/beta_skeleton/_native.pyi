"""The Rust part. All arrays are flat, and `threads` is 0 for one a core.

A job is its name and its options, as `beta-skeleton-layers` has them. Its result has the positions of each row's
`sites`, its `points` or its `coordinates` with their offsets, and each of its columns and details under its name.
Points are in the input's coordinates. If those were projected, the same name with `_in_plane` has the plane's,
which is what `write` takes.
"""

from os import PathLike
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Layer",
    "Scenes",
    "added_columns",
    "binary_of_areas",
    "blocks",
    "centres",
    "checked",
    "columns",
    "component_labels",
    "coordinate_columns",
    "drawn_lines",
    "enclosure_windows",
    "enclosures",
    "free_land",
    "meeting",
    "outlines",
    "places",
    "reaches",
    "run",
    "run_tile",
    "stitched",
    "weights",
    "write",
]

VERSION: str

_Job: TypeAlias = dict[str, dict[str, Any]]
_Found: TypeAlias = dict[str, Any]
_Rows: TypeAlias = dict[str, Any]
# A chunk of a column of well-known binary: where each row starts and where the last ends, and the bytes.
_Buffers: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint8]]
_Geometries: TypeAlias = NDArray[np.float64] | list[bytes | None]
# The coordinates of some areas, and the offsets of their rings, their polygons and themselves.
_Ragged: TypeAlias = tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]
# A column's name, the name of its type, and its values.
_Field: TypeAlias = tuple[str, str, list[Any]]
# A path, or None to get the bytes back, and a format's name, or None to go by the extension, and the
# name of a layer.
_Destination: TypeAlias = tuple[str | PathLike[str] | None, str | None, str | None]
# The owned positions, the unseen regions, and whether only the seam is wanted.
_Tile: TypeAlias = tuple[NDArray[np.int64], NDArray[np.float64], bool]

@final
class Scenes:
    def __new__(cls, layers: list[tuple[_Geometries, dict[str, Any]]], threads: int) -> Scenes: ...
    def warnings(self) -> list[str]: ...
    def split_sites(self) -> list[tuple[list[int], list[str]] | None]: ...
    def segment_count(self) -> int: ...
    def first_vertices(self) -> NDArray[np.float64]: ...
    # For tracks with dates: the second that ticks are counted from, the ticks in a second, and whether there are zones.
    def calendar(self) -> tuple[int, int, bool] | None: ...
    def time_of(self, text: str) -> float: ...

@final
class Layer:
    def __new__(cls, geometries: _Geometries, reading: dict[str, Any]) -> Layer: ...
    @staticmethod
    def of_column(column: list[_Buffers], reading: dict[str, Any]) -> Layer: ...
    def warnings(self) -> list[str]: ...
    def outlines(self) -> NDArray[np.float64]: ...
    def direction_sum(self) -> list[int]: ...

def checked(job: _Job) -> _Job: ...
def columns(job: _Job) -> list[str]: ...

# The positions of x and y, whether they are degrees, and any warning.
def coordinate_columns(header: list[str], given: list[str]) -> tuple[list[int], bool, str | None] | None: ...
def run(job: _Job, scenes: Scenes, threads: int) -> _Found: ...
def write(
    job: _Job, scenes: Scenes, kept: _Rows, fields_of_layers: list[list[_Field]], to: _Destination
) -> tuple[bytes, list[str]]: ...
def drawn_lines(job: _Job, scenes: Scenes, kept: _Rows) -> _Found: ...
def added_columns(job: _Job, scenes: Scenes, kept: _Rows, names: list[str]) -> NDArray[np.float64]: ...

# Where each track is at a time, or NaN: in the input's coordinates, and in the plane's.
def places(job: _Job, scenes: Scenes, time: float) -> list[NDArray[np.float64]]: ...
def centres(scenes: Scenes, node_count: int) -> NDArray[np.float64]: ...
def component_labels(node_count: int, ends: NDArray[np.int64]) -> NDArray[np.int64]: ...
def weights(name: str, lengths: NDArray[np.float64], starts: NDArray[np.int64]) -> NDArray[np.float64]: ...
def run_tile(
    job: _Job, sites: Layer, targets: Layer | None, barriers: Layer | None, tile: _Tile
) -> _Found: ...
def reaches(job: _Job, layer: Layer, boxes: NDArray[np.float64]) -> NDArray[np.float64]: ...
def enclosures(job: _Job, barriers: Layer) -> _Found: ...
def enclosure_windows(job: _Job, sites: Layer) -> NDArray[np.float64]: ...
def free_land(
    job: _Job, sides: Layer, enclosures: NDArray[np.int64], blocks: Layer | None, sites: list[float]
) -> _Found: ...
def stitched(
    job: _Job, cells: _Ragged, tiles: NDArray[np.int64], largest_coordinate: float, widest_gap: float
) -> _Found: ...
def outlines(column: list[_Buffers]) -> NDArray[np.float64]: ...
def binary_of_areas(areas: _Ragged) -> _Buffers: ...
def blocks(outlines: NDArray[np.float64], size: int) -> NDArray[np.int64]: ...
def meeting(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.int64]: ...
