"""Results that are pairs of sites."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._fields import Fields, for_writer
from ._result import Destination, Result, counted, optional

if TYPE_CHECKING:
    import geopandas

Shape: TypeAlias = Literal["lune", "circle"]

MAX_BETA = 1e6


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Links(Result):
    #: Shape (m, 2): each edge's two positions, the earlier first, sorted. `ids[edges]` has their ids.
    edges: NDArray[np.int64]
    #: Shape (m, 2, 2): for each edge a point of either site. In a skeleton they are its witness.
    points: NDArray[np.float64]
    _points_in_plane: NDArray[np.float64]

    @property
    def source(self) -> NDArray[Any]:
        """The id of each edge's earlier site."""
        return self.ids[self.edges[:, 0]]

    @property
    def target(self) -> NDArray[Any]:
        """The id of each edge's later site."""
        return self.ids[self.edges[:, 1]]

    @property
    def degree(self) -> NDArray[np.intp]:
        """For each site, how many neighbours it has."""
        return np.bincount(self.edges.ravel(), minlength=len(self.ids))

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """A row for each edge: `source`, `target`, its attributes, and the line between its `points`."""
        frame = optional("geopandas").GeoDataFrame
        columns = {"source": self.source, "target": self.target, **self._columns(), **self._edge_fields()}
        return frame(columns, geometry=optional("shapely").linestrings(self.points), crs=self.crs)

    def _columns(self) -> dict[str, NDArray[np.float64]]:
        """The edges' attributes. Frames, networks and files all have what is declared here."""
        return {}

    def _edge_fields(self) -> Fields:
        return {
            f"{end}_{name}": array.take(sites)
            for name, array in (self._source.fields or {}).items()
            for end, sites in zip(("source", "target"), self.edges.T, strict=True)
        }

    def _for_writer(self) -> dict[str, Any]:
        return {
            "edges": self.edges.ravel(),
            "points": self._points_in_plane.ravel(),
            "columns": list(self._columns().items()),
            "fields": for_writer(self._edge_fields()),
        }

    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[np.float64]]]:
        return self.ids, self.edges, self._columns()

    def _write(self, layer: _native.Layer, to: Destination) -> bytes:
        return _native.write_links(layer, self._for_writer(), to)

    def _line_count(self) -> int:
        return len(self.edges)

    def _summary(self) -> str:
        return f"{counted(len(self.ids), 'site')}, {counted(len(self.edges), 'edge')}"

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Graph(Links):
    """A β-skeleton.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        edges: Shape (m, 2). Each edge's two positions, the earlier first, sorted.
        points: Shape (m, 2, 2). Each edge's witness, rounded: a point of either site, whose
            neighbourhood holds no third site. For a contact, a shared point twice.
        distance: The least distance between each edge's sites. The witness may be longer.
        is_contact: Whether each edge's sites share a point.
        beta, shape, open: The neighbourhood that it was computed for.
    """

    distance: NDArray[np.float64]
    is_contact: NDArray[np.bool_]
    beta: float
    shape: Shape
    open: bool

    def _columns(self) -> dict[str, NDArray[np.float64]]:
        return {"distance": self.distance}

    def _for_writer(self) -> dict[str, Any]:
        return {
            **super()._for_writer(),
            "rule": (self.beta, self.shape, self.open),
            "has_point_columns": True,
        }

    def _summary(self) -> str:
        return f"{super()._summary()}, {'open' if self.open else 'closed'} {self.shape}, beta = {self.beta:g}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrum(Graph):
    """The `Graph` at the least β, and where each of its edges vanishes.

    Attributes:
        beta_low: Each edge is there at every β up to this, and its witness holds that long.
        beta_high: It is gone from this β on. Both are infinite if it outlasts 1e6, as a contact does.
    """

    beta_low: NDArray[np.float64]
    beta_high: NDArray[np.float64]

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
            edges=self.edges[kept],
            points=self.points[kept],
            _points_in_plane=self._points_in_plane[kept],
            distance=self.distance[kept],
            is_contact=self.is_contact[kept],
            beta=float(beta),
            shape=self.shape,
            open=self.open,
        )

    def _columns(self) -> dict[str, NDArray[np.float64]]:
        return {**super()._columns(), "beta_low": self.beta_low, "beta_high": self.beta_high}

    def _for_writer(self) -> dict[str, Any]:
        return {**super()._for_writer(), "has_point_columns": False}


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

    def _for_writer(self) -> dict[str, Any]:
        return {**super()._for_writer(), "triangles": self._triangles_in_plane.ravel()}
