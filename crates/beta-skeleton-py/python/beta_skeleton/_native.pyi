"""The Rust part. All arrays are flat, and `threads` is 0 for one a core.

A result's points are in the input's coordinates. If those were projected, the same name with
`_in_plane` has the plane's, which is what the writers take.
"""

from os import PathLike
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["VERSION", "Layer", "delaunay", "skeleton", "voronoi", "write_cells", "write_links"]

VERSION: str

_Arrays: TypeAlias = dict[str, NDArray[Any]]
# A path, or None to get the bytes back, and a format's name, or None to go by the extension, and the
# name of a layer.
_Destination: TypeAlias = tuple[str | PathLike[str] | None, str | None, str | None]

@final
class Layer:
    def __new__(
        cls,
        geometries: NDArray[np.float64] | list[bytes | None],
        ids: list[str] | None,
        crs: str | None,
        lonlat: bool | None,
        split: bool,
        has_integer_ids: bool,
    ) -> Layer: ...
    def warnings(self) -> list[str]: ...
    def ids(self) -> list[str]: ...
    def rows(self) -> list[int]: ...
    def segment_count(self) -> int: ...

def skeleton(
    layer: Layer, rule: tuple[float, str, bool], choices: dict[str, Any], threads: int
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
def write_links(layer: Layer, arrays: dict[str, Any], to: _Destination) -> bytes: ...
def write_cells(layer: Layer, arrays: dict[str, Any], to: _Destination) -> bytes: ...
