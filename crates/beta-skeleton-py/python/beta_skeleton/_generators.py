"""One generator a site."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import limits, skeleton_options
from ._fields import Keep, for_writer
from ._graphs import graph
from ._help import with_arguments_of
from ._jobs import Job, Layers, Reading, checked, points_of
from ._links import Graph, Shape
from ._optional import optional
from ._output import counted, with_scenes
from ._pictures import Map, fitted_svg
from ._result import node_names, plain
from ._scenes import By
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
        conflict: If the status is "none", a few edges that no choice of points can serve together, each as two ids.
        undecided: If the status is "unknown", the ids of the sites in the parts of the graph that were not settled.

    With scenes, the status is "none" if any scene has none, and otherwise "unknown" if that holds for any.
    `points` is then NaN in just those scenes, and each id in `conflict` and `undecided` is (scene, id).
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
        kept = dict(self.graph._source.fields or {})
        fields = with_scenes(self.graph._scene_column(), kept, kept)
        return optional("geopandas").GeoDataFrame(
            fields, geometry=shapes, index=self.graph.ids, crs=self.graph.crs
        )

    def to_file(
        self, path: str | PathLike[str], format: str | None = None, *, layer: str | None = None
    ) -> None:
        """Writes the rows `id,x,y` as csv, geojson, gpkg or parquet, a picture as svg or png, or a page as html."""
        self.graph._write(self._job(), self._rows(), (path, format, layer))

    def plot(
        self, ax: matplotlib.axes.Axes | None = None, *, legend: bool = True, **style: Any
    ) -> matplotlib.axes.Axes:
        """Draws the sites, and the edges between their points, as `Graph.plot` does."""
        graph = self.graph
        picture = Map(ax, graph.crs)
        edges = graph.edges[self._edges][~graph.is_contact[self._edges]]
        edges = edges[~np.isnan(self._found(self.points)[edges[:, 0], 0])]
        picture.add_layers(graph._source, None, graph._barriers)
        picture.add_edges(self._found(self.points)[edges], np.zeros(len(edges), dtype=bool), style)
        return picture.finish(legend)

    def _found(self, points: NDArray[np.float64] | None) -> NDArray[np.float64]:
        if points is None:
            raise ValueError(f"there are no points, since the status is {self.status!r}")
        return points

    def _job(self) -> Job:
        graph = self.graph
        edges = graph.edges[self._edges].tolist() if len(self._edges) < len(graph) else None
        return {"generators": {"beta": graph.beta, "shape": graph.shape, "open": graph.open, "edges": edges}}

    def _rows(self) -> dict[str, Any]:
        served = {
            "sites": self.graph.edges[self._edges].ravel(),
            "width": 2,
            "shapes": {"lines": self.graph._points_in_plane[self._edges].ravel()},
        }
        return {
            "sites": np.arange(len(self.graph.ids), dtype=np.int64),
            "width": 1,
            "shapes": {"points": self._found(self._points_in_plane).ravel()},
            "fields": for_writer(self.graph._source.fields or {}),
            "graph": [served],
        }

    def _repr_svg_(self) -> str | None:
        if self.status != "found" or self.graph._repr_svg_() is None:
            return None
        job, rows = self.graph._described(self._job(), self._rows())
        return fitted_svg(_native.write(job, self.graph._in_planes(), rows, [[], []], (None, "svg", None))[0])

    def __repr__(self) -> str:
        why = f", since {counted(len(self.conflict), 'edge')} conflict" if self.conflict else ""
        return f"<Generators: {self.graph._counted_sites()}, {self.status}{why}>"


@with_arguments_of(graph)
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
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Generators:
    """One point on each site, such that every edge that is no contact has those two points as a witness.

    Args:
        edges: Serve only these edges of the skeleton, each given as two ids. It does not go with `by`.
        budget: Give up after this many steps. The default is 2,000,000, plus 2,000 for each edge.

    >>> generators([[0, 0, 8, 0], [0, 2, 0, 2], [4, 1, 4, 1], [8, 2, 8, 2]]).conflict
    [(0, 1), (0, 3)]
    """
    if edges is not None and by is not None:
        raise ValueError("edges does not go with by")
    options = {"beta": float(beta), **skeleton_options(shape, open, max_distance, max_edges, engine)}
    job = checked("generators", **options, **limits(budget=budget))
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads), barriers=barriers)
    if edges is not None:
        job["generators"]["edges"] = _positions(layers.ids, edges)
    found = layers.run(job)

    rule = {name: options[name] for name in ("beta", "shape", "open")}
    whole = Graph(**layers.fields_of_edges(job, found["graph"]), **rule)
    fields: dict[str, Any] = {"graph": whole, "_edges": found.get("served", np.arange(len(whole.edges)))}
    names = plain(node_names(whole._source, whole.ids))
    status: Literal["found", "none", "unknown"] = "found"
    if "undecided" in found:
        status, fields["undecided"] = "unknown", [names[site] for site in found["undecided"]]
    if "conflict" in found:
        status, fields["conflict"] = (
            "none",
            [(names[a], names[b]) for a, b in found["conflict"].reshape(-1, 2)],
        )
    if status == "found" or by is not None:
        fields["points"], fields["_points_in_plane"] = points_of(found, "points")
    return Generators(status=status, **fields)


def _positions(ids: NDArray[Any], edges: Iterable[tuple[Any, Any]]) -> list[list[int]]:
    positions, pairs = {id: position for position, id in enumerate(plain(ids))}, []
    for pair in edges:
        if len(pair) != 2 or not all(id in positions for id in pair):
            raise ValueError(f"edges: {tuple(pair)!r} is no edge of the skeleton")
        pairs.append([positions[id] for id in pair])
    return pairs
