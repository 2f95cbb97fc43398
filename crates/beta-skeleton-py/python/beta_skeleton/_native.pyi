"""The Rust part. All arrays are flat, and `threads` is 0 for one a core.

A result's points are in the input's coordinates. If those were projected, the same name with
`_in_plane` has the plane's, which is what the writers take.
"""

from os import PathLike
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Layer",
    "blocks",
    "contiguity",
    "contiguity_tile",
    "delaunay",
    "drawn_lines",
    "enclosures",
    "explain",
    "generators",
    "lines",
    "meeting",
    "reaches",
    "skeleton",
    "skeleton_tile",
    "tessellation",
    "voronoi",
    "weights",
    "write_cells",
    "write_figure",
    "write_links",
]

VERSION: str

_Arrays: TypeAlias = dict[str, NDArray[Any]]
# A path, or None to get the bytes back, and a format's name, or None to go by the extension, and the
# name of a layer.
_Destination: TypeAlias = tuple[str | PathLike[str] | None, str | None, str | None]
# The sites, any targets, and any barriers. Their positions follow each other.
_Layers: TypeAlias = tuple[Layer, Layer | None, Layer | None]
_Rule: TypeAlias = tuple[float, str, bool]
_Question: TypeAlias = tuple[_Layers, _Rule, dict[str, Any], list[int]]
# The owned positions, the unseen regions, and whether only the seam is wanted.
_Tile: TypeAlias = tuple[NDArray[np.int64], NDArray[np.float64], bool]

@final
class Layer:
    def __new__(
        cls,
        geometries: NDArray[np.float64] | list[bytes | None],
        reading: dict[str, Any],
        first: Layer | None,
    ) -> Layer: ...
    def warnings(self) -> list[str]: ...
    def ids(self) -> list[str]: ...
    def rows(self) -> list[int]: ...
    def outlines(self) -> NDArray[np.float64]: ...
    def direction_sum(self) -> list[int]: ...
    def segments(self) -> _Arrays: ...
    def segment_count(self) -> int: ...

def skeleton(all: _Layers, rule: _Rule, choices: dict[str, Any], threads: int) -> _Arrays: ...
def contiguity(
    layer: Layer, is_rook: bool, tolerance: float, max_edges: int | None, threads: int
) -> _Arrays: ...
def skeleton_tile(all: _Layers, rule: _Rule, choices: dict[str, Any], tile: _Tile) -> _Arrays: ...
def contiguity_tile(
    layer: Layer, is_rook: bool, tolerance: float, max_edges: int | None, tile: _Tile
) -> _Arrays: ...
def reaches(layer: Layer, rule: _Rule, boxes: NDArray[np.float64]) -> NDArray[np.float64]: ...
def blocks(boxes: NDArray[np.float64], size: int) -> NDArray[np.int64]: ...
def meeting(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.int64]: ...
def enclosures(layer: Layer, choices: dict[str, Any]) -> _Arrays: ...
def generators(all: _Layers, rule: _Rule, edges: NDArray[np.int64], budget: int | None) -> _Arrays: ...
def lines(all: _Layers, edges: NDArray[np.int64], are_shortest: bool, threads: int) -> _Arrays: ...
def weights(name: str, lengths: NDArray[np.float64]) -> NDArray[np.float64]: ...
def explain(question: _Question) -> tuple[bool, str, _Arrays]: ...
def tessellation(
    all: _Layers,
    limit: Layer | None,
    buffer: float | None,
    tolerance: float | None,
    choices: dict[str, Any],
    threads: int,
) -> _Arrays: ...
def voronoi(
    layer: Layer,
    order: int,
    clip: list[float] | None,
    tolerance: float | None,
    choices: dict[str, Any],
    threads: int,
) -> _Arrays: ...
def delaunay(layer: Layer, choices: dict[str, Any], threads: int) -> _Arrays: ...
def drawn_lines(all: _Layers, arrays: dict[str, Any]) -> _Arrays: ...
def write_figure(question: _Question, to: _Destination) -> bytes: ...
def write_links(all: _Layers, arrays: dict[str, Any], to: _Destination) -> bytes: ...
def write_cells(all: _Layers, arrays: dict[str, Any], to: _Destination) -> bytes: ...
