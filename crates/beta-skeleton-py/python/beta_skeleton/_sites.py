"""From what users pass as sites to what the Rust part takes."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._fields import Fields, Keep, take
from ._native import Layer

Sites: TypeAlias = ArrayLike | Iterable[Any]

_SHAPES = ((2,), (4,), (2, 2))


@dataclass(frozen=True, eq=False)
class Source:
    """A private copy of the input, from which a result can be drawn at any later time."""

    geometries: NDArray[np.float64] | list[bytes | None]
    #: The ids as text, unless they are the positions.
    names: list[str] | None
    #: The CRS of the input's coordinates, in any form that GeoPandas takes.
    crs: Any
    lonlat: bool | None
    split: bool
    #: The columns that are kept, each with a value for each site.
    fields: Fields | None = None

    def layer(self, has_integer_ids: bool = False) -> Layer:
        crs = self.crs
        if crs is not None and not isinstance(crs, str):
            crs = _well_known_text(crs)
        return Layer(self.geometries, self.names, crs, self.lonlat, self.split, has_integer_ids)


def read(sites: Sites, lonlat: bool | None, split: bool, keep: Keep) -> tuple[Source, Layer, NDArray[Any]]:
    """The input, its sites in a plane, and their ids. Warnings go to the package's caller."""
    index = crs = None
    fields = take(sites, keep)
    if _is_instance(sites, "pandas", "Series", "DataFrame"):
        table: Any = sites
        index = table.index
        if _is_instance(table, "geopandas", "GeoSeries", "GeoDataFrame"):
            try:
                table, crs = table.geometry, table.geometry.crs
            except AttributeError as error:
                raise ValueError("the GeoDataFrame has no active geometry column") from error
        sites = table.to_numpy()
    geometries = _geometries(sites)

    ids: NDArray[Any] = np.arange(len(geometries)) if index is None else index.to_numpy(copy=True)
    are_positions = ids.dtype.kind in "iu" and np.array_equal(ids, np.arange(len(ids)))
    if index is not None and not are_positions:
        _check_index(index)
    if lonlat and (crs is None or not crs.is_geographic):
        crs = "EPSG:4326"
    names = None if index is None or are_positions else list(map(str, index))
    source = Source(geometries, names, crs, lonlat, bool(split))
    layer = source.layer()
    if fields:
        rows = layer.rows()
        source = replace(source, fields={name: array.take(rows) for name, array in fields.items()})
    for warning in layer.warnings():
        warnings.warn(warning, stacklevel=_depth())
    return source, layer, np.array(layer.ids(), dtype=object) if split else ids


def _depth() -> int:
    """The `stacklevel` of the first caller outside this package."""
    depth = 1
    while sys._getframe(depth).f_globals.get("__package__") == __package__:
        depth += 1
    return depth


def _is_instance(value: object, module: str, *names: str) -> bool:
    """Whether it is of some optional package's classes. If it is, that package has been imported."""
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, name) for name in names))


def _well_known_text(crs: Any) -> str:
    """In the first version if that can hold it, since files are written with that."""
    try:
        return str(crs.to_wkt("WKT1_GDAL") or crs.to_wkt())
    except RuntimeError:
        return str(crs.to_wkt())


def _check_index(index: Any) -> None:
    missing = index.to_frame().isna().all(axis=1).to_numpy()
    for faulty, cause in ((missing, "is missing"), (index.duplicated(), "is also that of an earlier row")):
        if faulty.any():
            row = int(faulty.argmax())
            raise ValueError(f"sites, row {row}: its id, {index[row]}, {cause}; reset_index() gives new ones")


def _geometries(sites: Any) -> NDArray[np.float64] | list[bytes | None]:
    if isinstance(sites, Iterator):
        sites = list(sites)
    if np.ma.isMaskedArray(sites):
        sites = np.ma.filled(sites.astype(float), np.nan)
    try:
        array = np.asarray(sites)
    except ValueError:
        raise _fault_in(sites) from None
    if array.ndim == 0:
        raise ValueError(f"sites must be an array or a sequence of geometries, not a {type(sites).__name__}")
    if array.dtype == object and array.ndim == 1:
        if any(
            isinstance(row, Sequence | np.ndarray) and not isinstance(row, str | bytes) for row in array[:1]
        ):
            return _geometries(array.tolist())
        return _well_known_binary(array)
    if array.shape == (0,):
        return np.empty((0, 2))
    if array.dtype.kind not in "iufO":
        raise _fault_in(sites)
    if array.shape[1:] not in _SHAPES:
        raise ValueError(f"sites must have the shape (n, 2), (n, 4) or (n, 2, 2), not {array.shape}")
    try:
        return np.array(array, dtype=np.float64, order="C").reshape(
            len(array), 2 if array.shape[1:] == (2,) else 4
        )
    except (TypeError, ValueError, OverflowError):
        raise _fault_in(array) from None


def _fault_in(rows: Iterable[Any]) -> ValueError:
    """The error for the first row that is not numbers in the shape of those before it."""
    shapes: tuple[tuple[int, ...], ...] = _SHAPES
    for position, row in enumerate(rows):
        try:
            numbers = np.array(np.asarray(row).tolist())
        except ValueError:
            numbers = np.empty(0)
        if numbers.dtype.kind not in "iuf" or numbers.shape not in shapes:
            wanted = "a point, a segment or a geometry" if position == 0 else "numbers like those of row 0"
            return ValueError(f"sites, row {position}: expected {wanted}, found {row!r:.80}")
        shapes = (numbers.shape,)
    return ValueError("sites must be numbers or shapely geometries")


def _well_known_binary(array: NDArray[np.object_]) -> list[bytes | None]:
    if sys.modules.get("shapely") is None:
        if len(array) == 0:
            return []
        raise _fault_in(array)
    import shapely

    is_valid = shapely.is_valid_input(array)
    if not is_valid.all():
        row = int(is_valid.argmin())
        raise ValueError(f"sites, row {row}: expected a shapely geometry, found {array[row]!r:.80}")
    return list(shapely.to_wkb(array, output_dimension=2))
