"""Results that are areas."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._fields import Fields, for_writer
from ._jobs import Found, Job, options_of, points_of
from ._optional import optional
from ._output import counted, with_scenes
from ._pictures import Map
from ._result import Result, node_names
from ._sites import Source

if TYPE_CHECKING:
    import geopandas
    import matplotlib.axes


def shapes_of(
    coordinates: NDArray[np.float64], offsets: tuple[NDArray[np.int64], ...]
) -> NDArray[np.object_]:
    """Each cell as a shapely polygon, or as a multipolygon if it has several."""
    shapely, counts = optional("shapely"), np.diff(offsets[2])
    cells = np.full(len(counts), shapely.Polygon(), dtype=object)
    if counts.any():
        parts = shapely.from_ragged_array(shapely.GeometryType.POLYGON, coordinates, offsets[:2])
        owners = np.repeat(np.arange(len(counts)), counts)
        is_alone = counts[owners] == 1
        cells[owners[is_alone]] = parts[is_alone]
        if not is_alone.all():
            shapely.multipolygons(parts[~is_alone], indices=owners[~is_alone], out=cells)
    return cells


def cell_fields(found: Found) -> dict[str, Any]:
    """The fields of a result with cells."""
    count, names = len(found["cells"]) - 1, ("rings", "polygons", "cells")
    coordinates, in_plane = points_of(found, "coordinates")
    return {
        "sites": found["sites"].reshape(count, -1 if count > 0 else 0),
        "coordinates": coordinates,
        "offsets": tuple(found[name] for name in names),
        "_in_plane": (in_plane, *(found.get(f"{name}_in_plane", found[name]) for name in names)),
    }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Voronoi(Result):
    """Cells that tile a box, each holding the places with the same nearest sites.

    As a graph, it joins the cells that share a border within the box, whose length is the weight `border`. At order 1 the nodes are all the
    sites' ids, and at a higher one each is the tuple of a cell's.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        order: How many nearest sites a cell is for.
        sites: Shape (c, order). The positions of each cell's sites, sorted. There are fewer columns if
            there are fewer sites. The rows of a scene that has fewer than others end in -1.
        coordinates: Shape (v, 2). The vertices of all the rings.
        offsets: Where each ring starts in `coordinates`, each polygon among the rings, and each cell
            among the polygons, as `shapely.from_ragged_array` takes multipolygons.
    """

    order: int
    sites: NDArray[np.int64]
    coordinates: NDArray[np.float64]
    offsets: tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]
    #: The coordinates and their offsets. A pickle may lack the last two, which are then those of `offsets`.
    _in_plane: tuple[NDArray[Any], ...]
    #: The column that names a cell's sites in a file.
    _KEY: ClassVar[str] = "sites"
    _LENGTHS: ClassVar[tuple[str, ...]] = ("border",)

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """A row for each cell, with the tuple of its `sites`. At order 1 the index is the site's id."""
        index = self.ids[self.sites.ravel()] if self.order == 1 else None
        scenes, kept = self._scene_column(self.sites[:, :1].ravel()), self._fields()
        columns = with_scenes(scenes, {"sites": self._labels(), **kept}, kept)
        return optional("geopandas").GeoDataFrame(
            columns, geometry=shapes_of(self.coordinates, self.offsets), index=index, crs=self.crs
        )

    def plot(
        self, ax: matplotlib.axes.Axes | None = None, *, legend: bool = True, **style: Any
    ) -> matplotlib.axes.Axes:
        picture = Map(ax, self.crs)
        picture.add_cells(self.to_geodataframe(), style)
        picture.add_layers(self._source, self._barriers)
        return picture.finish(legend)

    def _fields(self) -> Fields:
        fields = {
            f"{name}_{rank + 1}" if self.sites.shape[1] > 1 else name: array.take(sites, allow_fill=True)
            for name, array in (self._source.fields or {}).items()
            for rank, sites in enumerate(self.sites.T)
        }
        for name in fields.keys() & {self._KEY, "geometry"}:
            raise ValueError(f"keep: cells have a column {name!r} of their own")
        return fields

    def _ragged_in_plane(self) -> tuple[NDArray[Any], ...]:
        return (*self._in_plane, *self.offsets[1:])[:4]

    def _labels(self) -> NDArray[np.object_]:
        rows = zip(self.ids[self.sites].tolist(), (self.sites >= 0).sum(axis=1).tolist(), strict=True)
        return np.fromiter((tuple(ids[:count]) for ids, count in rows), dtype=object, count=len(self.sites))

    def _sites_of_scenes(self) -> NDArray[np.int64]:
        """For each row, a site of its scene."""
        return self.sites[:, :1].ravel()

    def _weights(self, weight: str, edges: NDArray[np.int64]) -> NDArray[np.float64]:
        return self._network()[2]["border"] if weight == "border" else super()._weights(weight, edges)

    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[np.float64]]]:
        points, rings, polygons, cells = self._ragged_in_plane()
        nodes = self.sites.ravel() if self.order == 1 else np.arange(len(self.sites))
        starts = np.delete(np.arange(len(points)), rings[1:] - 1)
        owners = np.repeat(nodes, np.diff(rings[polygons[cells]]))[starts]
        # Neighbours share their vertices exactly, so a border is a side that occurs twice.
        _, vertices = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
        scenes, first_sites = self._source.scenes, self._sites_of_scenes()
        if scenes:
            # The vertices of different scenes differ, even at one place.
            vertices = vertices + len(points) * np.repeat(
                scenes.codes[first_sites], np.diff(rings[polygons[cells]])
            )
        ends = np.sort(np.column_stack([vertices[starts], vertices[starts + 1]]), axis=1)
        order = np.lexsort(ends.T)
        twice = np.flatnonzero((ends[order[1:]] == ends[order[:-1]]).all(axis=1))
        pairs = np.sort(np.column_stack([owners[order[twice]], owners[order[twice + 1]]]), axis=1)
        lengths = np.hypot(*(points[starts + 1] - points[starts])[order[twice]].T)
        # Free land is no node, and a site may have cells on both sides of a barrier.
        is_edge = (pairs[:, 0] >= 0) & (pairs[:, 0] != pairs[:, 1])
        pairs, edges = np.unique(pairs[is_edge], axis=0, return_inverse=True)
        borders = {"border": np.bincount(edges.ravel(), lengths[is_edge], len(pairs)).astype(np.float64)}
        if self.order == 1:
            return node_names(self._source, self.ids), pairs, borders
        of_cells = replace(
            self._source, scenes=replace(scenes, codes=scenes.codes[first_sites]) if scenes else None
        )
        return node_names(of_cells, self._labels()), pairs, borders

    def _node_attributes(self) -> list[dict[str, Any]]:
        """Above order 1, a node is a cell of several sites, and has none."""
        return super()._node_attributes() if self.order == 1 else [{} for _ in self.sites]

    def _job(self, weight: str | None = None) -> Job:
        if weight is not None:
            raise ValueError("weight= is for files of edges")
        return {"tessellation": {}} if self._KEY == "id" else {"voronoi": {"order": self.order}}

    def _rows(self) -> dict[str, Any]:
        in_plane = tuple(array.ravel() for array in self._ragged_in_plane())
        return {
            "sites": self.sites.ravel(),
            "width": self.sites.shape[1],
            "shapes": {"in_plane": in_plane, "in_input": (self.coordinates.ravel(), *self.offsets)},
            "fields": for_writer(self._fields()),
        }

    def _line_count(self) -> int:
        return len(self.coordinates)

    def __repr__(self) -> str:
        return f"<Voronoi: {self._counted_sites()}, {counted(len(self.sites), 'cell')}, order {self.order}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Tessellation(Voronoi):
    """A `Voronoi` of order 1 that has a row for each site, in their order. A site without a cell has an empty row.

    Attributes:
        empty_enclosures: How many enclosures no site reaches into.
        sites_outside: The positions of the sites that lie wholly outside the limit.
        closed_gaps: How many gaps were closed between a barrier and another barrier or the limit.
    """

    empty_enclosures: int
    #: None only in a pickle of a release that did not count them.
    sites_outside: NDArray[np.int64] | None = None
    closed_gaps: int = 0
    #: The input's own index, if it has one and was not split.
    _index: Any
    _limit: Source | None = None
    _KEY: ClassVar[str] = "id"

    @property
    def has_cell(self) -> NDArray[np.bool_]:
        """For each site, whether it has a cell."""
        return np.diff(self.offsets[2]) > 0

    def to_geodataframe(self, *, measures: bool = False) -> geopandas.GeoDataFrame:
        """A row for each site, under the input's own index, with any columns that were kept.

        `measures` adds the column `frontage`: the length of the cell's border that lies on a barrier.
        """
        index = self.ids if self._index is None else self._index.copy()
        frame = self._frame(self._scene_column(), {}, self._source.fields or {}, measures)
        frame.index = index
        return frame

    def _frame(self, scenes: dict[str, Any], columns: dict[str, Any], kept: Fields, measures: bool) -> Any:
        if measures:
            job, rows = self._job_with_measures(), self._rows()
            # The column comes scene by scene.
            order = np.argsort(self._order_of_scenes(), kind="stable")
            frontage = _native.added_columns(job, self._in_planes(), rows, ["frontage"])
            columns = columns | {"frontage": frontage[np.argsort(order)]}
        for name in kept.keys() & columns.keys():
            raise ValueError(f"keep: cells have a column {name!r} of their own")
        return optional("geopandas").GeoDataFrame(
            with_scenes(scenes, {**columns, **kept}, kept),
            geometry=shapes_of(self.coordinates, self.offsets),
            crs=self.crs,
        )

    def _order_of_scenes(self) -> NDArray[np.intp]:
        """For each row, the first site of its scene."""
        if self._source.scenes is None:
            return np.zeros(len(self.sites), dtype=np.intp)
        _, firsts, scenes = np.unique(self._source.scenes.codes, return_index=True, return_inverse=True)
        return firsts[scenes[self._sites_of_scenes()]]

    def _further_sources(self) -> list[Source | None]:
        return [*super()._further_sources(), self._limit]

    def _job_with_measures(self, weight: str | None = None) -> Job:
        return {"tessellation": options_of(self._job(weight)) | {"measures": True}}

    def __repr__(self) -> str:
        return f"<Tessellation: {self._counted_sites()}, {counted(int(self.has_cell.sum()), 'cell')}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EnclosedTessellation(Tessellation):
    """A `Tessellation` with a row for each site in each of its enclosures, and for the land that no cell takes.

    The rows tile the area. In `sites`, a row of land has -1. As a graph, it joins the sites whose cells share a border.

    Attributes:
        enclosure: For each row the number of its enclosure.
    """

    enclosure: NDArray[np.int64]
    #: For each row, a site of its scene.
    _anchors: NDArray[np.int64]

    @property
    def has_cell(self) -> NDArray[np.bool_]:
        """For each site, whether it has a cell."""
        return np.isin(np.arange(len(self.ids)), self.sites)

    def to_geodataframe(self, *, measures: bool = False) -> geopandas.GeoDataFrame:
        """A row for each cell or piece of land, with its site's `id`, its `enclosure`, and any columns that were kept.

        `measures` adds the column `frontage`: the length of the row's border that lies on a barrier.
        """
        ids = optional("pandas").array(self.ids).take(self.sites.ravel(), allow_fill=True)
        columns = {"id": ids, "enclosure": self.enclosure}
        return self._frame(self._scene_column(self._anchors), columns, self._fields(), measures)

    def _sites_of_scenes(self) -> NDArray[np.int64]:
        return self._anchors

    def _job(self, weight: str | None = None) -> Job:
        return {"tessellation": options_of(super()._job(weight)) | {"enclosures": True}}

    def _rows(self) -> dict[str, Any]:
        columns = [("enclosure", self.enclosure)]
        return super()._rows() | {"width": 1, "anchors": self._anchors, "integer_columns": columns}

    def __repr__(self) -> str:
        cells, enclosures = (
            int((self.sites >= 0).sum()),
            len({*zip(self._anchors, self.enclosure, strict=True)}),
        )
        counts = f"{counted(cells, 'cell')}, {counted(enclosures, 'enclosure')}"
        return f"<EnclosedTessellation: {self._counted_sites()}, {counts}>"
