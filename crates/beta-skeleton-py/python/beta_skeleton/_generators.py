"""One generator a site."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import at_most, points_of
from ._fields import Keep, for_writer
from ._graphs import graph
from ._links import Graph, Shape
from ._optional import optional
from ._pictures import Map, fitted_svg
from ._result import Destination, counted, plain
from ._sites import Sites

if TYPE_CHECKING:
    import geopandas
    import matplotlib.axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Generators:
    """Whether each site has one point that serves as the witness of all its edges.

    Attributes:
        status: "found", "none" if it is proved that there are no such points, or "unknown".
        graph: The skeleton. Its `ids` are those of the sites.
        points: If they were found, shape (n, 2): each site's point, rounded, or NaN for an empty site.
        conflict: If there are none, a few edges that alone have none, each as two ids.
        undecided: If it is unknown, the ids of the sites in the connected parts that are undecided.
    """

    status: Literal["found", "none", "unknown"]
    graph: Graph
    points: NDArray[np.float64] | None = None
    conflict: list[tuple[Any, Any]] | None = None
    undecided: list[Any] | None = None
    _points_in_plane: NDArray[np.float64] | None = None
    #: The positions of the edges that were asked for, among the graph's.
    _edges: NDArray[np.intp]

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """A row for each site, under its id, with its point and any columns that were kept."""
        points = self._found(self.points)
        shapes = np.where(np.isnan(points[:, 0]), None, optional("shapely").points(points))
        fields = dict(self.graph._source.fields or {})
        return optional("geopandas").GeoDataFrame(
            fields, geometry=shapes, index=self.graph.ids, crs=self.graph.crs
        )

    def to_file(
        self, path: str | PathLike[str], format: str | None = None, *, layer: str | None = None
    ) -> None:
        """Writes the rows `id,x,y` as csv, geojson, gpkg or parquet, or a picture as svg or png."""
        self._write((path, format, layer))

    def plot(
        self, ax: matplotlib.axes.Axes | None = None, *, legend: bool = True, **style: Any
    ) -> matplotlib.axes.Axes:
        """Draws the sites, and the edges between their points, as `Graph.plot` does."""
        own, picture = self.graph, Map(ax, self.graph.crs)
        edges = own.edges[self._edges][~own.is_contact[self._edges]]
        picture.add_layers(own._source, None, own._barriers)
        picture.add_edges(self._found(self.points)[edges], np.zeros(len(edges), dtype=bool), style)
        return picture.finish(legend)

    def _found(self, points: NDArray[np.float64] | None) -> NDArray[np.float64]:
        if points is None:
            raise ValueError(f"there are no points, since the status is {self.status!r}")
        return points

    def _write(self, to: Destination) -> bytes:
        arrays = {
            "generators": self._found(self._points_in_plane).ravel(),
            "edges": self.graph.edges[self._edges].ravel(),
            "points": self.graph._points_in_plane[self._edges].ravel(),
            "has_witnesses": True,
            "caption": "One generator a site",
            "columns": [],
            "fields": for_writer(self.graph._source.fields or {}),
        }
        return _native.write_links(self.graph._layers(), arrays, to)

    def _repr_svg_(self) -> str | None:
        fits = self.status == "found" and self.graph._repr_svg_() is not None
        return fitted_svg(self._write((None, "svg", None))) if fits else None

    def __repr__(self) -> str:
        why = f", since {counted(len(self.conflict), 'edge')} conflict" if self.conflict else ""
        return f"<Generators: {counted(len(self.graph.ids), 'site')}, {self.status}{why}>"


def generators(
    sites: Sites,
    beta: float = 1.0,
    *,
    shape: Shape = "lune",
    open: bool = False,
    edges: Iterable[tuple[Any, Any]] | None = None,
    budget: int | None = None,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    barriers: Sites | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Generators:
    """One point on each site, such that every edge that is no contact has those two points as a witness.

    Args:
        edges: Serve only these edges of the skeleton, each given as two ids.
        budget: Give up after this many steps. The default is 2,000,000, and 2,000 more an edge.

    The other arguments are those of `graph`.

    >>> generators([[0, 0, 8, 0], [0, 2, 0, 2], [4, 1, 4, 1], [8, 2, 8, 2]]).conflict
    [(0, 1), (0, 3)]
    """
    budget = at_most("budget", budget)
    whole = graph(
        sites,
        beta,
        shape=shape,
        open=open,
        max_distance=max_distance,
        max_edges=max_edges,
        engine=engine,
        barriers=barriers,
        lonlat=lonlat,
        split=split,
        keep=keep,
        threads=threads,
    )
    ids, chosen = plain(whole.ids), np.arange(len(whole.edges)) if edges is None else _positions(whole, edges)
    found = _native.generators(
        whole._layers(), (whole.beta, shape, whole.open), whole.edges[chosen].ravel(), budget
    )
    if "conflict" in found:
        conflict = [(ids[a], ids[b]) for a, b in found["conflict"].reshape(-1, 2)]
        return Generators(status="none", graph=whole, conflict=conflict, _edges=chosen)
    if "undecided" in found:
        return Generators(
            status="unknown", graph=whole, undecided=[ids[own] for own in found["undecided"]], _edges=chosen
        )
    points, in_plane = (
        np.where(found["has_point"][:, None], own, np.nan) for own in points_of(found, "points")
    )
    return Generators(status="found", graph=whole, points=points, _points_in_plane=in_plane, _edges=chosen)


def _positions(whole: Graph, edges: Iterable[tuple[Any, Any]]) -> NDArray[np.intp]:
    known = {
        frozenset(pair): row
        for row, pair in enumerate(zip(plain(whole.source), plain(whole.target), strict=True))
    }
    rows = []
    for pair in edges:
        if frozenset(pair) not in known:
            raise ValueError(f"edges: {tuple(pair)!r} is no edge of the skeleton")
        rows.append(known[frozenset(pair)])
    return np.unique(np.array(rows, dtype=np.intp))
