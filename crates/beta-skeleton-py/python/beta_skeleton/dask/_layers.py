"""From the user's frames to spatial partitions that have been checked and surveyed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import dask
import dask_geopandas
import geopandas

from .._fields import Keep, take
from .._sites import well_known_text
from ._shuffle import are_spatial, shuffled
from ._survey import Reaches, Summary, check_ids, pass_on_warnings, survey
from ._tables import BARE, Plane, piece_of, table_of
from ._tasks import task

#: How many rows of a frame in memory make a partition.
_ROWS = 100_000


@dataclass(frozen=True)
class Part:
    """A partition. Its table is computed again whenever it is needed. The rest is kept until the rounds end."""

    table: Any
    regions: Any
    #: A `Packed` with the blocks of the rim.
    rim: Any
    #: A `Packed` with one site of each block.
    representatives: Any
    summary: Summary


@dataclass(frozen=True)
class Layers:
    sites: list[Part]
    barriers: list[Part]
    plane: Plane
    #: A table without rows, the CRS of the result, and what the ids are called.
    meta: Any
    crs: Any
    id_name: Any


def open_layers(
    reaches: Reaches, sites: Any, barriers: Any, id: str | None, keep: Keep, lonlat: bool | None
) -> Layers:
    frame = _frame("sites", sites)
    kept = [keep] if isinstance(keep, str) else list(keep)
    take(frame._meta, kept)
    if id is not None and id not in frame.columns:
        raise ValueError(
            f"id: there is no column {id!r}; the columns are {', '.join(map(str, frame.columns))}"
        )
    walls = None if barriers is None else _frame("barriers", barriers)
    crs, walls_crs = _crs_of(frame), None if walls is None else _crs_of(walls)
    if walls is not None and (walls_crs is None) != (crs is None):
        has, lacks = ("barriers", "sites") if crs is None else ("sites", "barriers")
        raise ValueError(f"the {has} have a CRS, but the {lacks} have none; give them theirs with set_crs()")

    # Dask would take Python objects, such as the bytes of a geometry, for text.
    with dask.config.set({"dataframe.convert-string": False}):
        tables, meta = _tables("sites", frame, crs, id, kept, None)
        is_geographic = getattr(crs, "is_geographic", False)
        result_crs = "EPSG:4326" if lonlat and not is_geographic else crs
        plane = Plane(well_known_text(result_crs), lonlat)
        if is_geographic if lonlat is None else lonlat:
            sums = [
                task(_direction_sum, table, _name("sites", number)) for number, table in enumerate(tables)
            ]
            axes = zip(*dask.compute(*sums), strict=True)
            plane = replace(plane, facing=tuple(sum(axis) / 2**60 for axis in axes))
        site_parts = _parts(reaches, tables, meta, plane)
        barrier_parts = []
        if walls is not None:
            target = None if lonlat or walls_crs == crs else crs
            barrier_parts = _parts(None, *_tables("barriers", walls, walls_crs, None, [], target), plane)
    return Layers(site_parts, barrier_parts, plane, meta, result_crs, frame.index.name if id is None else id)


def _frame(name: str, given: Any) -> Any:
    if isinstance(given, geopandas.GeoSeries | geopandas.GeoDataFrame):
        given = dask_geopandas.from_geopandas(given, chunksize=_ROWS, sort=False)
    if isinstance(given, dask_geopandas.GeoSeries):
        return given.to_frame("geometry")
    if not isinstance(given, dask_geopandas.GeoDataFrame):
        raise TypeError(f"{name} must be a frame of dask-geopandas, not a {type(given).__name__}")
    return given


def _crs_of(frame: Any) -> Any:
    """The CRS in a frame's metadata, or else that of its first partition with rows. `_checked` holds the others to it."""
    if frame.crs is not None:
        return frame.crs
    with dask.config.set({"dataframe.convert-string": False}):
        for partition in frame[[frame.geometry.name]].to_delayed():
            count, crs = task(_count_and_crs, partition).compute()
            if count > 0:
                return crs
    return None


def _count_and_crs(partition: Any) -> tuple[int, Any]:
    return len(partition), partition.crs


def _checked(partition: Any, name: str, crs: Any, is_declared: bool) -> Any:
    """A partition in the CRS of its frame. It may lack one if the frame's metadata declares it."""
    if partition.crs == crs:
        return partition
    if len(partition) == 0 or (partition.crs is None and is_declared):
        return partition.set_crs(crs, allow_override=True)
    found, wanted = ("none" if each is None else each.name for each in (partition.crs, crs))
    raise ValueError(
        f"{name}: its CRS, {found}, differs from that of the {'frame' if is_declared else 'first rows'}, {wanted}; "
        "bring all partitions into one with to_crs(), or name it with set_crs()"
    )


def _tables(
    name: str, frame: Any, crs: Any, id: str | None, keep: list[str], target: Any
) -> tuple[list[Any], Any]:
    """The delayed tables of a frame in `crs`, and one without rows. `target` is a CRS to transform them to."""
    is_declared = frame.crs is not None
    frame = frame[list(dict.fromkeys([frame.geometry.name, *([] if id is None else [id]), *keep]))]
    tables = []
    for number, partition in enumerate(frame.to_delayed()):
        checked = task(_checked, partition, _name(name, number), crs, is_declared)
        tables.append(task(table_of, checked, number, id, keep, target))
    return tables, table_of(frame._meta.set_crs(crs, allow_override=True), 0, id, keep, None)


def _name(layer: str, number: int) -> str:
    return f"{layer}, partition {number}"


def _direction_sum(table: Any, name: str) -> list[int]:
    """In steps of 2⁻⁶⁰, so that the plane does not depend on the partitions."""
    return BARE.layer(piece_of(table), name).direction_sum()


def _parts(reaches: Reaches | None, tables: list[Any], meta: Any, plane: Plane) -> list[Part]:
    """The surveyed partitions of the sites, or of the barriers if there are no reaches."""
    name = "barriers" if reaches is None else "sites"

    def surveyed(tables: list[Any]) -> list[Part]:
        found = [
            task(survey, table, plane, _name(name, number), reaches, results=4)
            for number, table in enumerate(tables)
        ]
        *kept, summaries = dask.persist(*map(list, zip(*found, strict=True)))
        return [Part(*fields) for fields in zip(tables, *kept, dask.compute(*summaries), strict=True)]

    parts = surveyed(tables)
    summaries = [part.summary for part in parts]
    if reaches is not None:
        check_ids(tables, summaries, meta)
    pass_on_warnings(name, summaries)
    return parts if are_spatial(summaries) else surveyed(shuffled(tables, summaries, meta))
