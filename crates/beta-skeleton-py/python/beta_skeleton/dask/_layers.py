"""From the user's frames to spatial partitions that have been checked and surveyed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import dask
import dask_geopandas
import geopandas
import pandas
import shapely
from dask.dataframe.utils import meta_nonempty

from .._fields import Keep, divide, take
from .._sites import transformed, well_known_text
from ._binary import CRS, column_of, crs_of, is_same_crs, text_of
from ._blocks import whole_piece
from ._parquet import binary_partitions
from ._shuffle import are_spatial, shuffled
from ._survey import Ids, Reaches, Summary, check_ids, pass_on_warnings, survey
from ._tables import BARE, Plane, joint_table, table_of
from ._tasks import task

#: How many rows of a frame in memory make a partition.
_ROWS = 100_000


@dataclass(frozen=True)
class Part:
    """A partition. Its table, and that as a `whole_piece`, are computed again whenever they are needed.

    The rest is kept until the rounds end.
    """

    table: Any
    piece: Any
    regions: Any
    #: A `Packed` with the blocks of the rim.
    rim: Any
    #: A `Packed` with one site of each block.
    representatives: Any
    summary: Summary


@dataclass(frozen=True)
class Layers:
    #: Any targets are among these, in joint tables.
    sites: list[Part]
    barriers: list[Part]
    plane: Plane
    #: A table without rows, the CRS of the result as text, and what the ids are called.
    meta: Any
    crs: str | None
    id_name: Any


@dataclass(frozen=True)
class _Source:
    """One of the user's frames, and what is wanted of it."""

    name: str
    frame: Any
    crs: Any
    ids: Ids | None = None
    id: str | None = None
    keep: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Tables:
    name: str
    #: A delayed table for each partition, and a table without rows.
    tables: list[Any]
    meta: Any
    ids: Ids | None


def open_layers(
    reaches: Reaches | None,
    sites: Any,
    id: str | None,
    keep: Keep,
    lonlat: bool | None,
    *,
    barriers: Any = None,
    to: Any = None,
    to_id: str | None = None,
) -> Layers:
    """Without `reaches`, no site matters to another, and the partitions stay as they are."""
    if to is None and to_id is not None:
        raise ValueError("to_id names a column of to, which is not given")
    frame, second = _frame("sites", sites), None if to is None else _frame("to", to)
    keep, keep_of_targets = divide(keep, frame, second)
    first = _source("sites", frame, Ids("sites", "id"), id, keep)
    further = []
    if second is not None:
        if to_id is None and id in second.columns:
            to_id = id
        further.append(_source("to", second, Ids("to", "to_id"), to_id, keep_of_targets))
    if barriers is not None:
        further.append(_source("barriers", _frame("barriers", barriers), None, None, []))
    for source in further:
        if (source.crs is None) != (first.crs is None):
            other = "targets" if source.name == "to" else source.name
            has, lacks = (other, "sites") if first.crs is None else ("sites", other)
            raise ValueError(
                f"the {has} have a CRS, but the {lacks} have none; give them theirs with set_crs()"
            )

    # Dask would take Python objects, such as the bytes of a geometry, for text.
    with dask.config.set({"dataframe.convert-string": False}):
        layer = _tables(first, None, 0)
        is_geographic = getattr(first.crs, "is_geographic", False)
        result_crs = "EPSG:4326" if lonlat and not is_geographic else first.crs
        plane = Plane(well_known_text(result_crs), lonlat)
        if is_geographic if lonlat is None else lonlat:
            plane = replace(plane, facing=_facing(layer.tables))
        others = {
            source.name: _tables(
                source, None if lonlat or source.crs == first.crs else first.crs, len(layer.tables)
            )
            for source in further
        }
        if "to" in others:
            layer = _joined(layer, others["to"], plane)
            site_parts = _surveyed(layer, plane, reaches)
        elif reaches is None:
            site_parts = _checked_parts(layer, plane, None)
        else:
            site_parts = _spatial_parts(layer, plane, reaches)
        barrier_parts = _spatial_parts(others["barriers"], plane, None) if "barriers" in others else []
    crs = result_crs if isinstance(result_crs, str) else text_of(result_crs)
    return Layers(site_parts, barrier_parts, plane, layer.meta, crs, frame.index.name if id is None else id)


def _source(name: str, frame: Any, ids: Ids | None, id: str | None, keep: list[str]) -> _Source:
    take(frame._meta, keep)
    if ids is not None and id is not None and id not in frame.columns:
        columns = ", ".join(map(str, frame.columns))
        raise ValueError(f"{ids.keyword}: there is no column {id!r}; the columns are {columns}")
    return _Source(name, frame, _crs_of(frame), ids, id, tuple(keep))


def _frame(name: str, given: Any) -> Any:
    if isinstance(given, geopandas.GeoSeries | geopandas.GeoDataFrame):
        given = dask_geopandas.from_geopandas(given, chunksize=_ROWS, sort=False)
    if isinstance(given, dask_geopandas.GeoSeries):
        return given.to_frame("geometry")
    if not isinstance(given, dask_geopandas.GeoDataFrame):
        raise TypeError(
            f"{name} must be a frame of dask-geopandas or GeoPandas, not a {type(given).__name__}"
        )
    return given


def _crs_of(frame: Any) -> Any:
    """The CRS in a frame's metadata, or else that of its first partition with rows. `_checked` holds the others to it."""
    if frame.crs is not None:
        return frame.crs
    with dask.config.set({"dataframe.convert-string": False}):
        for partition in _partitions(frame, [], may_be_binary=True):
            count, crs = task(_count_and_crs, partition).compute()
            if count > 0:
                return crs_of(crs)
    return None


def _partitions(frame: Any, columns: list[str], *, may_be_binary: bool) -> list[Any]:
    """The geometry and some columns of each partition, as a delayed GeoDataFrame or binary frame."""
    wanted = list(dict.fromkeys([frame.geometry.name, *columns]))
    binary = (
        binary_partitions(frame, wanted) if may_be_binary and frame.geometry.name not in columns else None
    )
    return list(frame[wanted].to_delayed()) if binary is None else binary


def _count_and_crs(partition: Any) -> tuple[int, str | None]:
    is_binary = not isinstance(partition, geopandas.GeoDataFrame)
    return len(partition), partition.attrs[CRS] if is_binary else text_of(partition.crs)


def _check_crs(partition: Any, name: str, crs: str | None, is_declared: bool) -> None:
    """Refuses a partition that is not in the CRS of its frame. It may lack one if the frame's metadata declares it."""
    count, found = _count_and_crs(partition)
    if count == 0 or (found is None and is_declared) or is_same_crs(found, crs):
        return
    found, wanted = ("none" if each is None else crs_of(each).name for each in (found, crs))
    raise ValueError(
        f"{name}: its CRS, {found}, differs from that of the {'frame' if is_declared else 'first rows'}, {wanted}; "
        "bring all partitions into one with to_crs(), or name it with set_crs()"
    )


@dataclass(frozen=True)
class _Conversion:
    """How a worker makes a table of a partition."""

    layer: str
    geometry: str
    crs: str | None
    is_declared: bool
    #: A CRS to transform the geometry to.
    target: Any
    id: str | None
    keep: list[str]
    #: How many partitions of other layers come before these in the order.
    earlier: int

    def table(self, partition: Any, number: int) -> Any:
        _check_crs(partition, _name(self.layer, number), self.crs, self.is_declared)
        if isinstance(partition, geopandas.GeoDataFrame):
            shapes = partition.geometry
            if self.target is not None:
                shapes = transformed(self.layer, shapes.set_crs(self.crs, allow_override=True), self.target)
            column = column_of(shapely.to_wkb(shapes.to_numpy(), output_dimension=2))
        else:
            column = partition[self.geometry].array
        return table_of(partition, column, self.earlier + number, self.id, self.keep)


def _tables(source: _Source, target: Any, earlier: int) -> _Tables:
    frame, id, keep = source.frame, source.id, list(source.keep)
    is_declared = frame.crs is not None
    conversion = _Conversion(
        source.name, frame.geometry.name, text_of(source.crs), is_declared, target, id, keep, earlier
    )
    partitions = _partitions(frame, keep if id is None else [id, *keep], may_be_binary=target is None)
    tables = [task(conversion.table, partition, number) for number, partition in enumerate(partitions)]
    return _Tables(source.name, tables, replace(conversion, target=None).table(frame._meta, 0), source.ids)


def _name(layer: str, number: int) -> str:
    return f"{layer}, partition {number}"


def _facing(tables: list[Any]) -> tuple[float, ...]:
    sums = [task(_direction_sum, table, _name("sites", number)) for number, table in enumerate(tables)]
    return tuple(sum(axis) / 2**60 for axis in zip(*dask.compute(*sums), strict=True))


def _direction_sum(table: Any, name: str) -> list[int]:
    """In steps of 2⁻⁶⁰, so that the plane does not depend on the partitions."""
    return BARE.layer(table, name).direction_sum()


def _surveyed(layer: _Tables, plane: Plane, reaches: Reaches | None) -> list[Part]:
    """Without reaches, the parts are those of barriers."""
    found = [
        task(
            survey, table, plane, _name(layer.name, number), reaches, layer.ids, len(layer.tables), results=4
        )
        for number, table in enumerate(layer.tables)
    ]
    *kept, summaries = dask.persist(*map(list, zip(*found, strict=True)))
    return [
        Part(table, task(whole_piece, table, summary.checksum), regions, rim, representatives, summary)
        for table, regions, rim, representatives, summary in zip(
            layer.tables, *kept, dask.compute(*summaries), strict=True
        )
    ]


def _checked_parts(layer: _Tables, plane: Plane, reaches: Reaches | None) -> list[Part]:
    """The first survey of a layer, which refuses its faults and passes on its warnings."""
    parts = _surveyed(layer, plane, reaches)
    summaries = [part.summary for part in parts]
    if layer.ids is not None:
        check_ids(layer.tables, summaries, layer.meta, layer.ids)
    pass_on_warnings(layer.name, summaries)
    return parts


def _spatial_parts(layer: _Tables, plane: Plane, reaches: Reaches | None) -> list[Part]:
    parts = _checked_parts(layer, plane, reaches)
    summaries = [part.summary for part in parts]
    if are_spatial(summaries):
        return parts
    return _surveyed(
        replace(layer, tables=shuffled(layer.tables, summaries, layer.meta), ids=None), plane, reaches
    )


def _joined(sites: _Tables, targets: _Tables, plane: Plane) -> _Tables:
    """Joint tables that are spatial. Left in partitions of their own, two layers would be all seam."""
    layers, summaries, first_rows = (sites, targets), [], []
    for layer in layers:
        of_layer = [part.summary for part in _checked_parts(layer, plane, None)]
        rows = pandas.concat(
            [summary.first_row for summary in of_layer if len(summary.first_row)] or [layer.meta]
        )
        first_rows.append((rows if len(rows) else meta_nonempty(rows)).iloc[:1])
        summaries += of_layer
    tables = [
        task(joint_table, table, is_target, first_rows[not is_target])
        for is_target, layer in zip((False, True), layers, strict=True)
        for table in layer.tables
    ]
    meta = joint_table(sites.meta, False, targets.meta)
    if any(summary.count for summary in summaries):
        tables = shuffled(tables, summaries, meta)
    return _Tables(sites.name, tables, meta, None)
