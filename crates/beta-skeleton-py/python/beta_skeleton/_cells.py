"""Results that are areas."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._fields import Fields, for_writer
from ._jobs import Found, Job, points_of
from ._optional import optional
from ._output import counted, with_scenes
from ._pictures import Map
from ._result import Result, node_names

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

    As a graph, it joins the cells that share a border within the box. At order 1 the nodes are all the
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

    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[np.float64]]]:
        points, rings, polygons, cells = self._ragged_in_plane()
        nodes = self.sites.ravel() if self.order == 1 else np.arange(len(self.sites))
        starts = np.delete(np.arange(len(points)), rings[1:] - 1)
        owners = np.repeat(nodes, np.diff(rings[polygons[cells]]))[starts]
        # Neighbours share their vertices exactly, so a border is a side that occurs twice.
        _, vertices = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
        scenes, first_sites = self._source.scenes, self.sites[:, :1].ravel()
        if scenes:
            # The vertices of different scenes differ, even at one place.
            vertices = vertices + len(points) * np.repeat(
                scenes.codes[first_sites], np.diff(rings[polygons[cells]])
            )
        ends = np.sort(np.column_stack([vertices[starts], vertices[starts + 1]]), axis=1)
        order = np.lexsort(ends.T)
        twice = np.flatnonzero((ends[order[1:]] == ends[order[:-1]]).all(axis=1))
        pairs = np.sort(np.column_stack([owners[order[twice]], owners[order[twice + 1]]]), axis=1)
        if self.order == 1:
            return node_names(self._source, self.ids), np.unique(pairs, axis=0), {}
        of_cells = replace(
            self._source, scenes=replace(scenes, codes=scenes.codes[first_sites]) if scenes else None
        )
        return node_names(of_cells, self._labels()), np.unique(pairs, axis=0), {}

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
    """A `Voronoi` of order 1 that has a row for each site, in their order. That of a site without a cell is empty.

    Attributes:
        empty_enclosures: How many enclosures were left out, because no site reaches into them.
    """

    empty_enclosures: int
    #: The input's own index, if it has one and was not split.
    _index: Any
    _KEY: ClassVar[str] = "id"

    @property
    def has_cell(self) -> NDArray[np.bool_]:
        """For each site, whether it has a cell."""
        return np.diff(self.offsets[2]) > 0

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """A row for each site, under the input's own index, with any columns that were kept."""
        index = self.ids if self._index is None else self._index.copy()
        kept = dict(self._source.fields or {})
        frame = optional("geopandas").GeoDataFrame(
            with_scenes(self._scene_column(), kept, kept),
            geometry=shapes_of(self.coordinates, self.offsets),
            crs=self.crs,
        )
        frame.index = index
        return frame

    def __repr__(self) -> str:
        return f"<Tessellation: {self._counted_sites()}, {counted(int(self.has_cell.sum()), 'cell')}>"
