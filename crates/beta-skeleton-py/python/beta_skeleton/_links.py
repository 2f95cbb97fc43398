"""Results that are pairs of sites."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._fields import Fields, for_writer
from ._jobs import Job, options_of
from ._optional import optional
from ._output import counted, with_scenes
from ._pictures import Map, check_column
from ._result import Result, node_names, plain

if TYPE_CHECKING:
    import geopandas
    import matplotlib.axes

Shape: TypeAlias = Literal["lune", "circle"]
Lines: TypeAlias = Literal["witness", "shortest", "centres"]

MAX_BETA = 1e6

#: The colours of a spectrum go from its least β to this many times that.
_SCALE_OF_BETA = 20

_MEASURES = ["length", "along_source", "along_target"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Links(Result):
    #: Shape (m, 2): each edge's two positions, the earlier first, sorted within each scene. `ids[edges]` has their ids.
    edges: NDArray[np.int64]
    #: Shape (m, 2, 2): for each edge a point of either site. In a skeleton they are its witness.
    points: NDArray[np.float64]
    _points_in_plane: NDArray[np.float64]
    #: What those points are.
    lines: Lines = "witness"
    #: The ids of the second layer, if there is one. The second position of each edge is then among these.
    target_ids: NDArray[Any] | None = None
    #: A graph has one only if it is a minimum spanning tree.
    _caption: str | None = None
    _LENGTHS: ClassVar[tuple[str, ...]] = ("distance",)

    @property
    def source(self) -> NDArray[Any]:
        """The id of each edge's earlier site, or for `nearest` the site that it starts at."""
        return self.ids[self.edges[:, 0]]

    @property
    def target(self) -> NDArray[Any]:
        """The id of each edge's other site, which is in the second layer if there is one."""
        return (self.ids if self.target_ids is None else self.target_ids)[self.edges[:, 1]]

    @property
    def degree(self) -> NDArray[np.intp]:
        """For each of the `ids`, how many neighbours it has."""
        starts = self.edges[:, 0] if self._IS_DIRECTED else self._nodes().ravel()
        return np.bincount(starts, minlength=len(self.ids))[: len(self.ids)]

    @property
    def component_labels(self) -> NDArray[np.int64]:
        """For each of the `ids`, the number of its connected component, from 0. Directions do not count."""
        node_count = len(self.ids) + (0 if self.target_ids is None else len(self.target_ids))
        return _native.component_labels(node_count, self._nodes().ravel())[: len(self.ids)]

    def neighbors(self, id: Any) -> NDArray[Any]:
        """The ids of a site's neighbours, in the order of the input, or for `nearest` the nearest first.

        With scenes, name the site as (scene, id). With a second layer, the site is in the first.

        Raises:
            KeyError: If no site has that id.
        """
        positions, starts, neighbours = self._adjacency
        if id not in positions:
            raise KeyError(f"there is no site {id!r}")
        found = neighbours[starts[positions[id]] : starts[positions[id] + 1]]
        return (self.ids if self.target_ids is None else self.target_ids)[found]

    @cached_property
    def _adjacency(self) -> tuple[dict[Any, int], NDArray[np.intp], NDArray[np.int64]]:
        """Each site's position, where its neighbours start in one list of all, and that list."""
        arcs = self.edges
        if not self._IS_DIRECTED and self.target_ids is None:
            arcs = np.unique(np.concatenate([arcs, arcs[:, ::-1]]), axis=0)
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        positions = {
            name: position for position, name in enumerate(plain(node_names(self._source, self.ids)))
        }
        return positions, np.searchsorted(arcs[:, 0], np.arange(len(self.ids) + 1)), arcs[:, 1]

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out the cached properties."""
        return {name: value for name, value in vars(self).items() if name in self.__dataclass_fields__}

    def __len__(self) -> int:
        """The number of edges."""
        return len(self.edges)

    def __bool__(self) -> bool:
        """A result is true even if it has no edges."""
        return True

    def to_geodataframe(self, *, measures: bool = False) -> geopandas.GeoDataFrame:
        """A row for each edge: `source`, `target`, its attributes, and the line between its `points`.

        Args:
            measures: Add that line's `length`, which can be far more than the sites' `distance`. Also add
                `along_source` and `along_target`: for a site that is a line, the part of its length that comes before
                the edge's end. That is 0 or 1 at its tips, and NaN for other sites.
        """
        frame, lines = optional("geopandas").GeoDataFrame, optional("shapely").linestrings(self.points)
        return frame(self._frame_columns(measures), geometry=lines, crs=self.crs)

    def plot(
        self,
        ax: matplotlib.axes.Axes | None = None,
        *,
        legend: bool = True,
        column: str | None = None,
        **style: Any,
    ) -> matplotlib.axes.Axes:
        """Draws the sites and the edges on Matplotlib axes, which are new ones unless given, and returns those.

        Args:
            column: Colour the edges by this column of `to_geodataframe`, or by one of its measures.
            style: Goes to Matplotlib for the edges, such as `linewidth` or `cmap`.
        """
        columns = {} if column is None else self._frame_columns(measures=column in _MEASURES)
        if column is not None:
            check_column(column, list(columns))
        picture, drawn = Map(ax, self.crs), _native.drawn_lines(self._job(), self._in_planes(), self._rows())
        picture.add_layers(self._source, self._targets, self._barriers)
        points = drawn["points"].reshape(-1, 2, 2)
        if column is None:
            picture.add_edges(points, drawn["is_contact"], style)
        else:
            picture.add_coloured_paths(
                optional("shapely").linestrings(points), column, columns[column], legend, style
            )
        return picture.finish(legend)

    def _job_with_measures(self, weight: str | None = None) -> Job:
        job = self._job(weight)
        options_of(job)["measures"] = True
        return job

    def _measures(self) -> dict[str, NDArray[np.float64]]:
        values = _native.added_columns(self._job_with_measures(), self._in_planes(), self._rows(), _MEASURES)
        return dict(zip(_MEASURES, values.reshape(len(_MEASURES), -1), strict=True))

    def _nodes(self) -> NDArray[np.int64]:
        """The edges, with the positions of a second layer after those of the first."""
        return self.edges if self.target_ids is None else self.edges + np.array([0, len(self.ids)])

    def _columns(self) -> dict[str, NDArray[np.float64]]:
        """The edges' attributes, in the order that the job gives its columns in."""
        columns = {name: getattr(self, name, None) for name in _native.columns(self._job())}
        return {name: values for name, values in columns.items() if values is not None}

    def _columns_for_frame(self) -> dict[str, Any]:
        return self._columns()

    def _frame_columns(self, measures: bool = False) -> dict[str, Any]:
        """All the columns of a frame, but its geometry."""
        ends = {"source": self.source, "target": self.target}
        added = self._measures() if measures else {}
        columns = ends | self._columns_for_frame() | added | self._edge_fields_of(self.edges)
        return with_scenes(self._scene_column(self.edges[:, 0]), columns)

    def _edge_fields(self) -> Fields:
        return self._edge_fields_of(self.edges)

    def _edge_fields_of(self, edges: NDArray[np.int64]) -> dict[str, Any]:
        first, second = (layer.fields or {} for layer in (self._source, self._targets or self._source))
        return {
            f"{end}_{name}": fields[name].take(sites)
            for name in {**first, **second}
            for end, fields, sites in zip(("source", "target"), (first, second), edges.T, strict=True)
            if name in fields
        }

    def _rows(self) -> dict[str, Any]:
        columns = self._columns().items()
        return {
            "sites": self._nodes().ravel(),
            "width": 2,
            "shapes": {"lines": self._points_in_plane.ravel()},
            "columns": [(name, values) for name, values in columns if values.dtype.kind == "f"],
            "integer_columns": [(name, values) for name, values in columns if values.dtype.kind == "i"],
            "fields": for_writer(self._edge_fields_of(self.edges)),
        }

    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[np.float64]]]:
        if self._targets is None or self.target_ids is None:
            return node_names(self._source, self.ids), self.edges, self._columns()
        sources = node_names(self._source, self.ids, "source")
        targets = node_names(self._targets, self.target_ids, "target")
        return np.concatenate([sources, targets]), self._nodes(), self._columns()

    def _line_count(self) -> int:
        return len(self.edges)

    def _summary(self) -> str:
        targets = "" if self.target_ids is None else f" to {len(self.target_ids):,}"
        return f"{self._counted_sites()}{targets}, {counted(len(self.edges), 'edge')}"

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Graph(Links):
    """A β-skeleton.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        edges: Shape (m, 2). Each edge's two positions, the earlier first, sorted.
        points: Shape (m, 2, 2). Each edge's witness, rounded: a point of either site, whose
            neighbourhood holds no third site. For a contact, a shared point twice. With other `lines`,
            the ends of those.
        target_ids: With `to`, the ids of that layer. The second position of each edge is then among these,
            and in a network the nodes are ("source", id) and ("target", id).
        distance: The least distance between each edge's sites. The witness may be longer.
        is_contact: Whether each edge's sites share a point.
        plane: With `plane=True`, 1 for the edges that are sure not to cross each other. Their witnesses lie within
            their Delaunay edges. It is 0 if an edge has no witness there, and 0.5 if a witness could lie only
            on the Delaunay edge's border.
        beta, shape, open: The neighbourhood that it was computed for.
    """

    distance: NDArray[np.float64]
    is_contact: NDArray[np.bool_]
    beta: float
    shape: Shape
    open: bool
    plane: NDArray[np.float64] | None = None

    def _job(self, weight: str | None = None) -> Job:
        rule = {"beta": self.beta, "shape": self.shape, "open": self.open, "mst": self._caption is not None}
        return {"graph": {**rule, "plane": self.plane is not None, "lines": self.lines, "weight": weight}}

    def _summary(self) -> str:
        rule = f"{'open' if self.open else 'closed'} {self.shape}, beta = {self.beta:g}"
        return f"{super()._summary()}, {(self._caption or rule).lower()}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrum(Graph):
    """The `Graph` at the least β, and where each of its edges vanishes.

    Attributes:
        beta_low: Each edge is there at every β up to this, and its witness holds that long.
        beta_high: It is gone from this β on. Both are infinite if it outlasts 1e6, as a contact does.
    """

    beta_low: NDArray[np.float64]
    beta_high: NDArray[np.float64]

    def plot(
        self,
        ax: matplotlib.axes.Axes | None = None,
        *,
        legend: bool = True,
        column: str | None = None,
        **style: Any,
    ) -> matplotlib.axes.Axes:
        """As for a `Graph`. Without a `column` or a `color`, the edges are coloured by `beta_low`."""
        if column is None and not style.keys() & {"color", "c"}:
            column = "beta_low"
        if column in ("beta_low", "beta_high") and not style.keys() & {"norm", "vmin", "vmax", "scheme"}:
            # Most edges vanish early, and a few last to a million.
            style["norm"] = optional("matplotlib.colors").LogNorm(self.beta, _SCALE_OF_BETA * self.beta)
            style.setdefault(
                "legend_kwds", {"label": f"β at which the edge vanishes ({column})", "extend": "max"}
            )
        return super().plot(ax, legend=legend, column=column, **style)

    def at(self, beta: float) -> Graph:
        """The skeleton at a β.

        Raises:
            ValueError: If β is out of range or strictly inside a bracket. One of up to three
                significant digits never is inside.
        """
        if not self.beta <= beta <= MAX_BETA:
            raise ValueError(f"beta must be between {self.beta} and {MAX_BETA:g}, not {beta}")
        kept = beta <= self.beta_low
        if (beta < self.beta_high[~kept]).any():
            raise ValueError(f"beta = {beta} is inside a bracket; use graph(), or a finer precision")
        return Graph(
            ids=self.ids,
            _source=self._source,
            target_ids=self.target_ids,
            _targets=self._targets,
            _barriers=self._barriers,
            _origin=self._origin,
            lines=self.lines,
            edges=self.edges[kept],
            points=self.points[kept],
            _points_in_plane=self._points_in_plane[kept],
            distance=self.distance[kept],
            is_contact=self.is_contact[kept],
            beta=float(beta),
            shape=self.shape,
            open=self.open,
        )

    def _job(self, weight: str | None = None) -> Job:
        rule = {"min_beta": self.beta, "shape": self.shape, "open": self.open}
        return {"spectrum": {**rule, "lines": self.lines, "weight": weight}}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Contiguity(Links):
    """The pairs of sites that touch, or nearly do.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        edges: Shape (m, 2). Each pair's two positions, the earlier first, sorted.
        points: Shape (m, 2, 2). A shared point twice, or else the closest two.
        distance: The least distance between each pair.
        is_contact: Whether each pair shares a point.
        border: The length of outline that each pair shares. With a tolerance, the mean of the two lengths
            that lie within it of the other site.
        bridge: With `connect`, 1 for an edge that was added to join two components, and 0 for the others.
        rook, tolerance: What it was computed for.
    """

    distance: NDArray[np.float64]
    is_contact: NDArray[np.bool_]
    border: NDArray[np.float64]
    rook: bool
    tolerance: float
    bridge: NDArray[np.int64] | None = None
    _LENGTHS: ClassVar[tuple[str, ...]] = ("distance", "border")

    def _job(self, weight: str | None = None) -> Job:
        rule = {"rook": self.rook, "tolerance": self.tolerance, "connect": self.bridge is not None}
        return {"contiguity": {**rule, "lines": self.lines, "weight": weight}}

    def _summary(self) -> str:
        return f"{super()._summary()}, {'rook' if self.rook else 'queen'}, tolerance = {self.tolerance:g}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Delaunay(Links):
    """The pairs of sites whose Voronoi cells share a border, and the triangles between them.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        edges: Shape (m, 2). Each pair's two positions, the earlier first, sorted.
        points: Shape (m, 2, 2). Where one circle with nothing inside touches each pair.
        triangles: Shape (t, 3). The positions of each triangle's sites, counter-clockwise.
        triangle_points: Shape (t, 3, 2). Where its circle touches them.
    """

    triangles: NDArray[np.int64]
    triangle_points: NDArray[np.float64]
    _triangles_in_plane: NDArray[np.float64]

    def _job(self, weight: str | None = None) -> Job:
        return {"delaunay": {"lines": self.lines, "weight": weight}}

    def _rows(self) -> dict[str, Any]:
        return {**super()._rows(), "corners": self._triangles_in_plane.ravel()}
