"""From what users pass as sites to what the Rust part takes."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._fields import Fields, Keep, take
from ._scenes import By, SceneColumn, scenes_of_further_layer, scenes_of_sites
from ._tracks import Timing, Tracks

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
    #: What messages call it.
    name: str = "sites"
    #: Whether the ids are whole numbers. None if that is for the result to say.
    has_integer_ids: bool | None = None
    #: The scene of each row, if the layer is split into scenes.
    scenes: SceneColumn | None = None
    #: The id and the time of each row, if the rows are the fixes of tracks.
    timing: Timing | None = None

    def for_reader(self, has_integer_ids: bool = False) -> tuple[Any, dict[str, Any]]:
        reading = {
            "name": self.name,
            "ids": self.names,
            "crs": well_known_text(self.crs),
            "lonlat": self.lonlat,
            "split": self.split,
            "has_integer_ids": has_integer_ids if self.has_integer_ids is None else self.has_integer_ids,
            "scenes": self.scenes.for_reader() if self.scenes else None,
            "timing": self.timing.for_reader() if self.timing else None,
        }
        return self.geometries, reading


class Input(NamedTuple):
    source: Source
    #: For each site its id.
    ids: NDArray[Any]


def read(sites: Sites, by: By | None, lonlat: bool | None, split: bool, keep: Keep) -> Input:
    """The first layer of a job, with a site for each row."""
    scenes = None if by is None else scenes_of_sites(sites, by)
    return _read("sites", _with_crs(sites), None, scenes, lonlat, split, keep)


def read_fixes(table: Any, by: By | None, lonlat: bool | None, keep: Keep, tracks: Tracks) -> Input:
    """The first layer of a job, whose rows are the fixes of tracks. Its `ids` are those of the rows' tracks."""
    scenes = None if by is None else scenes_of_sites(table, by)
    points: Any = _with_crs(table) if tracks.points is None else tracks.points
    # The index gives no ids here, and may repeat.
    if _is_instance(points, "pandas", "Series", "DataFrame"):
        points = points.reset_index(drop=True)
    if tracks.warning:
        warn(tracks.warning)
    if lonlat is None and tracks.are_degrees:
        lonlat = True
    source, _ = _read("sites", points, None, scenes, lonlat, False, ())
    ids = tracks.timing.ids
    distinct_ids = np.asarray(ids.values)
    fields, has_integer_ids = take(table, keep) or None, distinct_ids.dtype.kind in "iu"
    source = replace(source, fields=fields, timing=tracks.timing, has_integer_ids=has_integer_ids)
    # A missing id, whose code is -1, is refused when the layer is read.
    return Input(source, distinct_ids[ids.codes] if len(distinct_ids) > 0 else distinct_ids)


def read_beside(first: Source, name: str, sites: Sites, *, has_ids: bool = False, keep: Keep = ()) -> Input:
    """A further layer, in the CRS of the first. One shapely geometry will do for it."""
    scenes = scenes_of_further_layer(sites, first.scenes.name) if first.scenes else None
    if _is_instance(sites, "shapely", "Geometry"):
        sites = [sites]
    table: Any = _with_crs(sites)
    if _is_instance(table, "pandas", "Series", "DataFrame") and not has_ids:
        table = table.reset_index(drop=True)
    crs = getattr(table, "crs", None)
    is_placed = crs is not None and first.crs is not None and not first.lonlat
    if is_placed and crs != first.crs:
        table = transformed(name, table, first.crs)
    source, ids = _read(name, table, first, scenes, first.lonlat, first.split and has_ids, keep)
    # PROJ has judged the two systems, so the Rust part is not asked to compare their notations.
    return Input(replace(source, crs=first.crs) if is_placed else source, ids)


def _with_crs(sites: Sites) -> Sites:
    """GeoPandas's geometries as a GeoSeries, if they came as a bare array or in a plain Series. Both have a CRS."""
    is_plain_series = _is_instance(sites, "pandas", "Series") and not _is_instance(
        sites, "geopandas", "GeoSeries"
    )
    array = getattr(sites, "array", None) if is_plain_series else sites
    # An array without a CRS is like any other, and is in that of the first layer.
    if not _is_instance(array, "geopandas.array", "GeometryArray") or getattr(array, "crs", None) is None:
        return sites
    series: Sites = sys.modules["geopandas"].GeoSeries(sites)
    return series


def warn(text: str) -> None:
    """Warns the package's caller."""
    warnings.warn(text, stacklevel=_depth())


def transformed(name: str, table: Any, crs: Any) -> Any:
    refusal = f"{name}: its CRS, {table.crs.name}, cannot be transformed to that of the sites, {crs.name}"
    try:
        moved = table.to_crs(crs)
    except RuntimeError as error:
        raise ValueError(refusal) from error
    is_lost = np.isinf(moved.bounds.to_numpy()).any(axis=1)
    if is_lost.any():
        raise ValueError(f"{refusal}: row {int(is_lost.argmax())} has no place there")
    return moved


def _read(
    name: str,
    sites: Sites,
    first: Source | None,
    scenes: SceneColumn | None,
    lonlat: bool | None,
    split: bool,
    keep: Keep,
) -> Input:
    # Bare coordinates and geometries cannot name a CRS, and are in that of the first layer.
    index, crs = None, None if first is None else first.crs
    fields = take(sites, keep)
    if _is_instance(sites, "pandas", "Series", "DataFrame"):
        table: Any = sites
        index = table.index
        # A level that names the scenes is no part of the ids.
        if scenes and index.nlevels > 1 and scenes.name in index.names:
            index = index.droplevel(scenes.name)
        if _is_instance(table, "geopandas", "GeoSeries", "GeoDataFrame"):
            try:
                table, crs = table.geometry, table.geometry.crs
            except AttributeError as error:
                raise ValueError(f"{name}: the GeoDataFrame has no active geometry column") from error
        sites = table.to_numpy()
    geometries = _geometries(name, sites)

    ids: NDArray[Any] = (
        np.arange(len(geometries), dtype=np.int64) if index is None else index.to_numpy(copy=True)
    )
    are_positions = ids.dtype.kind in "iu" and np.array_equal(ids, np.arange(len(ids)))
    if index is not None and not are_positions:
        _check_index(name, index, may_repeat=scenes is not None)
    if lonlat and not getattr(crs, "is_geographic", False):
        crs = "EPSG:4326"
    names = None if index is None or are_positions else list(map(str, index))
    has_integer_ids = ids.dtype.kind in "iu" and not split
    return Input(
        Source(geometries, names, crs, lonlat, bool(split), fields or None, name, has_integer_ids, scenes),
        ids,
    )


def _depth() -> int:
    """The `stacklevel` of the first caller outside this package."""
    depth = 1
    while (sys._getframe(depth).f_globals.get("__package__") or "").partition(".")[0] == __package__:
        depth += 1
    return depth


def _is_instance(value: object, module: str, *names: str) -> bool:
    """Whether it is of some optional package's classes. If it is, that package has been imported."""
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, name) for name in names))


def well_known_text(crs: Any) -> str | None:
    """In the first version if that can hold it, since files are written with that. Text stays as it is."""
    if crs is None or isinstance(crs, str):
        return crs
    try:
        return str(crs.to_wkt("WKT1_GDAL") or crs.to_wkt())
    except RuntimeError:
        return str(crs.to_wkt())


def _check_index(name: str, index: Any, *, may_repeat: bool) -> None:
    """Ids that may repeat between scenes are checked within each when it is read."""
    missing = index.to_frame().isna().all(axis=1).to_numpy()
    repeated = np.zeros(len(index), dtype=bool) if may_repeat else index.duplicated()
    for faulty, cause in ((missing, "is missing"), (repeated, "is also that of an earlier row")):
        if faulty.any():
            row = int(faulty.argmax())
            raise ValueError(
                f"{name}, row {row}: its id, {index[row]}, {cause}; reset_index() gives new ones"
            )


def _geometries(name: str, sites: Any) -> NDArray[np.float64] | list[bytes | None]:
    if _is_instance(sites, "dask_geopandas", "GeoDataFrame", "GeoSeries"):
        raise ValueError(
            f"{name} is a Dask frame; give it to a function of beta_skeleton.dask, or compute() it"
        )
    if isinstance(sites, Iterator):
        sites = list(sites)
    if np.ma.isMaskedArray(sites):
        sites = np.ma.filled(sites.astype(float), np.nan)
    try:
        array = np.asarray(sites)
    except ValueError:
        raise _fault_in(name, sites) from None
    if array.ndim == 0:
        raise ValueError(f"{name} must be an array or a sequence of geometries, not a {type(sites).__name__}")
    if array.dtype == object and array.ndim == 1:
        if any(
            isinstance(row, Sequence | np.ndarray) and not isinstance(row, str | bytes) for row in array[:1]
        ):
            return _geometries(name, array.tolist())
        return _well_known_binary(name, array)
    if array.shape == (0,):
        return np.empty((0, 2))
    if array.dtype.kind not in "iufO":
        raise _fault_in(name, sites)
    if array.shape[1:] not in _SHAPES:
        raise ValueError(f"{name} must have the shape (n, 2), (n, 4) or (n, 2, 2), not {array.shape}")
    try:
        return np.array(array, dtype=np.float64, order="C").reshape(
            len(array), 2 if array.shape[1:] == (2,) else 4
        )
    except (TypeError, ValueError, OverflowError):
        raise _fault_in(name, array) from None


def _fault_in(name: str, rows: Iterable[Any]) -> ValueError:
    """The error for the first row that is not numbers in the shape of those before it."""
    shapes: tuple[tuple[int, ...], ...] = _SHAPES
    for position, row in enumerate(rows):
        try:
            numbers = np.array(np.asarray(row).tolist())
        except ValueError:
            numbers = np.empty(0)
        if numbers.dtype.kind not in "iuf" or numbers.shape not in shapes:
            wanted = "a point, a segment or a geometry" if position == 0 else "numbers like those of row 0"
            return ValueError(f"{name}, row {position}: expected {wanted}, found {row!r:.80}")
        shapes = (numbers.shape,)
    return ValueError(f"{name} must be numbers or shapely geometries")


def _well_known_binary(name: str, array: NDArray[np.object_]) -> list[bytes | None]:
    if sys.modules.get("shapely") is None:
        if len(array) == 0:
            return []
        raise _fault_in(name, array)
    import shapely

    is_valid = shapely.is_valid_input(array)
    if not is_valid.all():
        row = int(is_valid.argmin())
        raise ValueError(f"{name}, row {row}: expected a shapely geometry, found {array[row]!r:.80}")
    return list(shapely.to_wkb(array, output_dimension=2))
