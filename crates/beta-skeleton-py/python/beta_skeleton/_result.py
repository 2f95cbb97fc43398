"""What the results that are graphs on the sites can do: be a graph for other packages."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._fields import Fields
from ._optional import optional
from ._output import Output, Weight
from ._sites import Source

if TYPE_CHECKING:
    import libpysal
    import networkx
    import scipy.sparse

#: For each weight the attribute that it is made from.
_LENGTHS = {"one": None, "distance": "distance", "inverse-distance": "distance", "border": "border"}


def plain(ids: NDArray[Any]) -> list[Any]:
    """As Python's own values, but for times, which would become numbers."""
    return list(ids if ids.dtype.kind in "mM" else ids.tolist())


def node_names(source: Source, ids: NDArray[Any], *layer: str) -> NDArray[Any]:
    """What a network calls a layer's sites: their ids, after any scene and any word for the layer."""
    if source.scenes is None and not layer:
        return ids
    scenes = [plain(np.asarray(source.scenes.of_sites()))] if source.scenes else []
    names = ((*parts[:-1], *layer, parts[-1]) for parts in zip(*scenes, plain(ids), strict=True))
    return np.fromiter(names, dtype=object, count=len(ids))


def kept_of_sites(source: Source, site_count: int) -> list[dict[str, Any]]:
    """For each site of a layer, its values of the kept columns."""
    columns = {name: column.tolist() for name, column in (source.fields or {}).items()}
    return [{name: column[site] for name, column in columns.items()} for site in range(site_count)]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Output):
    #: The lengths that weights can be made from.
    _LENGTHS: ClassVar[tuple[str, ...]] = ()
    #: Whether each edge goes only from its first node to its second.
    _IS_DIRECTED: ClassVar[bool] = False

    @abstractmethod
    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[np.float64]]]:
        """The nodes' ids, each edge's two positions among them, and the edges' attributes."""

    def _edge_fields(self) -> Fields:
        """The kept columns that those edges have."""
        return {}

    def _node_attributes(self) -> list[dict[str, Any]]:
        """For each site, and then each target: its layer, a point inside it, and its kept columns."""
        layers = [(self._source, "source", len(self.ids))]
        if self._targets is not None:
            layers.append((self._targets, "target", len(self._network()[0]) - len(self.ids)))
        centres = _native.centres(self._in_planes(), sum(count for *_, count in layers)).reshape(-1, 2)
        places = iter(centres.tolist())
        attributes = []
        for source, layer, count in layers:
            for fields in kept_of_sites(source, count):
                x, y = next(places)
                position = {} if math.isnan(x) else {"x": x, "y": y}
                attributes.append({"layer": layer, **position, **fields})
        return attributes

    def _arcs(self, edges: NDArray[np.int64], values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """Some edges and a value for each, in every direction that they go."""
        if self._IS_DIRECTED:
            return edges, values
        return np.concatenate([edges, edges[:, ::-1]]), np.tile(values, 2)

    def _weights(self, weight: str, edges: NDArray[np.int64]) -> NDArray[np.float64]:
        name = {"inverse": "inverse-distance"}.get(weight, str(weight).replace("_", "-"))
        if name == "one":
            return np.ones(len(edges))
        known = [known for known, length in _LENGTHS.items() if length is None or length in self._LENGTHS]
        if name not in known:
            raise ValueError(f"weight must be one of {known}, not {weight!r}")
        lengths = getattr(self, str(_LENGTHS[name]), None)
        if lengths is None:
            return _native.added_columns(self._job(name), self._in_planes(), self._rows(), ["weight"])
        return _native.weights(name, lengths, self._starts_of_scenes(edges))

    def _starts_of_scenes(self, edges: NDArray[np.int64]) -> NDArray[np.int64]:
        """Where the edges of each scene start, and where the last end."""
        scenes = self._source.scenes
        later_starts = np.flatnonzero(np.diff(scenes.codes[edges[:, 0]] if scenes else [])) + 1
        return np.array([0, *later_starts, len(edges)], dtype=np.int64)

    def to_networkx(self) -> networkx.Graph[Any]:
        """A graph on the ids, isolated ones included, with the edges' attributes. That of `nearest` is a DiGraph.

        Each site's node has its `layer`, which is "source" or "target", the `x` and `y` of a point inside it, and its
        kept columns. A kept column of one of those three names takes its place.
        """
        ids, edges, numbers = self._network()
        columns = {**numbers, **self._edge_fields()}
        nodes = plain(ids)
        rows = zip(edges.tolist(), *(column.tolist() for column in columns.values()), strict=True)
        module = optional("networkx")
        graph: networkx.Graph[Any] = module.DiGraph() if self._IS_DIRECTED else module.Graph()
        graph.add_nodes_from(zip(nodes, self._node_attributes(), strict=True))
        graph.add_edges_from(
            (nodes[a], nodes[b], dict(zip(columns, values, strict=True))) for (a, b), *values in rows
        )
        return graph

    def to_scipy(self, weight: str | None = None) -> scipy.sparse.csr_array:
        """The adjacency matrix, with rows in the order of the ids. It is symmetric, except for `nearest`.

        Its entries are 1, or the attribute that `weight` names, such as "distance". A contact's
        distance is then a stored zero. The other weights of `to_libpysal` serve too. With two layers
        the matrix has a row for each of the `ids`, and a column for each of the `target_ids`.
        """
        ids, edges, columns = self._network()
        values = (
            columns[weight]
            if weight in columns
            else self._weights("one" if weight is None else weight, edges)
        )
        arcs, values = self._arcs(edges, values)
        matrix = optional("scipy.sparse").csr_array((values, tuple(arcs.T)), shape=(len(ids), len(ids)))
        return matrix if self._targets is None else matrix[: len(self.ids), len(self.ids) :]

    def to_libpysal(self, weight: Weight = "one") -> libpysal.graph.Graph:
        """Spatial weights on the ids. Isolated ones are its `isolates`.

        Args:
            weight: "one", "distance", "inverse-distance", or for contiguity and cells "border". Cells take only
                "one" and "border". Moving points also take "time" and "meetings". No edge weighs zero,
                which libpysal takes for no edge: a distance or a border of zero weighs 1e-9. By inverse
                distance, a contact weighs as much as the nearest pair that does not touch, or 1 if all do.
        """
        ids, edges, _ = self._network()
        # libpysal keeps an isolate as a pair with itself, of weight zero.
        arcs, values = self._arcs(edges, self._weights(weight, edges))
        alone = np.flatnonzero(np.bincount(arcs[:, 0], minlength=len(ids)) == 0)
        pairs = np.concatenate([arcs, np.column_stack([alone, alone])])
        values = np.concatenate([values, np.zeros(len(alone))])
        order = np.lexsort(pairs.T[::-1])
        focal, neighbor = pairs[order].T
        pandas = optional("pandas")
        level = pandas.Index(ids, tupleize_cols=False)
        index = pandas.MultiIndex(levels=[level, level], codes=[focal, neighbor], names=["focal", "neighbor"])
        weights = pandas.Series(
            values[order].astype(np.int64 if weight == "one" else float), index=index, name="weight"
        )
        return optional("libpysal.graph").Graph(weights, is_sorted=True)
