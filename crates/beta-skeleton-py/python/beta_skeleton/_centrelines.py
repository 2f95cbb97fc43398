"""The lines along the middle of polygons, and across them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import limits, number
from ._diagrams import voronoi
from ._fields import Fields, Keep, for_writer
from ._graphs import graph
from ._help import with_arguments_of
from ._jobs import Job, Layers, Reading, checked, points_of
from ._optional import optional
from ._output import Output, counted, with_scenes
from ._pictures import Map, check_column
from ._result import node_names, plain
from ._scenes import By
from ._sites import Sites

if TYPE_CHECKING:
    import geopandas
    import matplotlib.axes
    import networkx


def lines_of(coordinates: NDArray[np.float64], offsets: NDArray[np.int64]) -> NDArray[np.object_]:
    """Each row as a shapely line, which may be empty."""
    shapely, counts = optional("shapely"), np.diff(offsets)
    lines = np.full(len(counts), shapely.LineString(), dtype=object)
    if counts.any():
        shapely.linestrings(coordinates, indices=np.repeat(np.arange(len(counts)), counts), out=lines)
    return lines


def columns_of_frame(ids: Any, numbers: dict[str, NDArray[Any]], kept: Fields) -> dict[str, Any]:
    """The columns of a frame of lines. In a row without a line, the whole numbers are missing too."""
    columns = {"id": ids}
    for name, values in numbers.items():
        is_whole = values.dtype.kind == "i"
        columns[name] = optional("pandas").arrays.IntegerArray(values, values < 0) if is_whole else values
    for name in kept.keys() & {*columns, "geometry"}:
        raise ValueError(f"keep: the lines have a column {name!r} already")
    return {**columns, **kept}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Lines(Output):
    """Rows that each have a line, and belong to a site."""

    sites: NDArray[np.int64]
    branch: NDArray[np.int64]
    coordinates: NDArray[np.float64]
    offsets: NDArray[np.int64]
    _in_plane: NDArray[np.float64]
    _options: Job
    #: What a legend calls the lines.
    _LABEL: ClassVar[str]

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """A row for each line, with the `id` of its site, its measures, and any columns that were kept."""
        kept = self._kept()
        columns = columns_of_frame(self.ids[self.sites], self._numbers(), kept)
        return optional("geopandas").GeoDataFrame(
            with_scenes(self._scene_column(self.sites), columns, kept),
            geometry=lines_of(self.coordinates, self.offsets),
            crs=self.crs,
        )

    def plot(
        self,
        ax: matplotlib.axes.Axes | None = None,
        *,
        legend: bool = True,
        column: str | None = None,
        **style: Any,
    ) -> matplotlib.axes.Axes:
        """Draws the sites and the lines on Matplotlib axes, which are new ones unless given, and returns those.

        Args:
            column: Colour the lines by this column of `to_geodataframe`, such as a width.
            style: Goes to Matplotlib for the lines, such as `linewidth` or `cmap`.
        """
        picture = Map(ax, self.crs)
        picture.add_layers(self._source)
        if column is None:
            picture.add_paths(lines_of(self.coordinates, self.offsets), self._LABEL, style)
        else:
            frame = self.to_geodataframe()
            check_column(column, list(frame.columns.drop("geometry")))
            frame = frame[~frame.is_empty]
            picture.add_coloured_paths(frame.geometry.to_numpy(), column, frame[column].array, legend, style)
        return picture.finish(legend)

    def _numbers(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in _native.columns(self._options)}

    def _kept(self) -> Fields:
        return {name: array.take(self.sites) for name, array in (self._source.fields or {}).items()}

    def _job(self, weight: str | None = None) -> Job:
        if weight is not None:
            raise ValueError("weight= is for files of edges")
        return self._options

    def _rows(self) -> dict[str, Any]:
        numbers = self._numbers().items()
        return {
            "sites": self.sites,
            "width": 1,
            "shapes": {"paths": (self._in_plane.ravel(), self.offsets)},
            "columns": [(name, values) for name, values in numbers if values.dtype.kind == "f"],
            "integer_columns": [(name, values) for name, values in numbers if values.dtype.kind == "i"],
            "fields": for_writer(self._kept()),
        }

    def _line_count(self) -> int:
        return len(self.coordinates)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Centrelines(_Lines):
    """The branches of the polygons' centrelines. A site without an area has one empty row, with -1 and NaN.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        sites: For each row the position of its site.
        branch: For each row its number among the branches of its site.
        from_node, to_node: The numbers of its two ends among the nodes of its site.
        length: Its length.
        width_min, width_mean, width_max: The polygon's width along it, before any end was extended.
        coordinates: Shape (v, 2). The vertices of all the rows.
        offsets: Where each row starts in `coordinates`, and where the last ends.
        widths: For each of the `coordinates`, twice its distance from the outline.
    """

    from_node: NDArray[np.int64]
    to_node: NDArray[np.int64]
    length: NDArray[np.float64]
    width_min: NDArray[np.float64]
    width_mean: NDArray[np.float64]
    width_max: NDArray[np.float64]
    widths: NDArray[np.float64]
    _LABEL: ClassVar[str] = "centrelines"

    def to_networkx(self) -> networkx.MultiGraph[Any]:
        """A graph with an edge for each branch, under the key `branch`. Two nodes can have several between them.

        A node is (id, number), after any scene, and has its `x`, `y` and `width`. An edge has its `length`, its three
        columns of widths, its `geometry`, the `widths` at that line's vertices, and any columns that were kept.
        """
        network: networkx.MultiGraph[Any] = optional("networkx").MultiGraph()
        names = plain(node_names(self._source, self.ids))
        measures = {name: values for name, values in self._numbers().items() if values.dtype.kind == "f"}
        columns = {name: column.tolist() for name, column in {**measures, **self._kept()}.items()}
        lines = lines_of(self.coordinates, self.offsets)
        for row in np.flatnonzero(self.branch >= 0).tolist():
            name, (start, end) = names[self.sites[row]], self.offsets[row : row + 2]
            owner = name if self._source.scenes else (name,)
            nodes = (*owner, int(self.from_node[row])), (*owner, int(self.to_node[row]))
            for node, vertex in zip(nodes, (start, end - 1), strict=True):
                x, y = self.coordinates[vertex].tolist()
                network.add_node(node, x=x, y=y, width=float(self.widths[vertex]))
            attributes = {"geometry": lines[row], "widths": self.widths[start:end]}
            attributes |= {column: values[row] for column, values in columns.items()}
            network.add_edges_from([(*nodes, int(self.branch[row]), attributes)])
        return network

    def __repr__(self) -> str:
        count = int((self.branch >= 0).sum())
        return f"<Centrelines: {self._counted_sites()}, {count:,} branch{'' if count == 1 else 'es'}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transects(_Lines):
    """Lines across polygons, at right angles to their centrelines. A site without any has one empty row.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        sites: For each row the position of its site.
        branch: The number of the branch that it crosses, among those of its site.
        station: How far along that branch it is.
        width: Its length.
        coordinates: Shape (v, 2). The vertices of all the rows. Each row goes from its branch's right to its left.
        offsets: Where each row starts in `coordinates`, and where the last ends.
    """

    station: NDArray[np.float64]
    width: NDArray[np.float64]
    _LABEL: ClassVar[str] = "transects"

    def __repr__(self) -> str:
        return f"<Transects: {self._counted_sites()}, {counted(int((self.branch >= 0).sum()), 'transect')}>"


def centreline_job(
    min_branch: float | None,
    main: bool,
    extend: bool,
    transects: float | None,
    tolerance: float | None,
    **counts: int | None,
) -> Job:
    lengths = {"min_branch": min_branch, "transects": transects, "tolerance": tolerance}
    numbers = {name: number(length) for name, length in lengths.items()}
    return checked("centreline", main=bool(main), extend=bool(extend), **numbers, **limits(**counts))


@overload
def centreline(sites: Sites, *, transects: float, **options: Any) -> Transects: ...
@overload
def centreline(sites: Sites, *, transects: None = None, **options: Any) -> Centrelines: ...
@with_arguments_of(voronoi, graph)  # type: ignore[misc]
def centreline(
    sites: Sites,
    *,
    min_branch: float | None = None,
    main: bool = False,
    extend: bool = False,
    transects: float | None = None,
    tolerance: float | None = None,
    max_crossings: int | None = None,
    max_vertices: int | None = None,
    by: By | None = None,
    lonlat: bool | None = None,
    keep: Keep = (),
    threads: int | None = None,
) -> Centrelines | Transects:
    """The line along the middle of each polygon, with its width. Each polygon is done alone.

    A line or a point has no centreline. It gets an empty row, and a warning names it.

    Args:
        min_branch: Drop the side branches that reach less than this far beyond the disc at their junction. 0 gives
            the whole medial axis. The default needs no number, and follows the local width.
        main: Keep one line for each part of a polygon: the longest.
        extend: Extend each free end of a line straight to the polygon's outline.
        transects: Give `Transects` instead: the lines across the polygon, this far apart along each branch.

    >>> import shapely
    >>> road = centreline([shapely.box(0, 0, 100, 10)])
    >>> road.coordinates.tolist(), road.widths.tolist()
    ([[5.0, 5.0], [95.0, 5.0]], [10.0, 10.0])
    """
    counts = {"max_crossings": max_crossings, "max_vertices": max_vertices}
    job = centreline_job(min_branch, main, extend, transects, tolerance, **counts)
    layers = Layers(sites, Reading(by, lonlat, False, keep, threads))
    found = layers.run(job)
    fields = layers.fields_of_result() | {name: found[name] for name in ("sites", *_native.columns(job))}
    fields["coordinates"], fields["_in_plane"] = points_of(found, "coordinates")
    if transects is not None:
        return Transects(**fields, offsets=found["paths"], _options=job)
    return Centrelines(**fields, offsets=found["paths"], widths=found["widths"], _options=job)
