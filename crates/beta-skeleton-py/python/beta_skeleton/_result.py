"""What all results can do: be a graph for other packages, a file, and a picture."""

from __future__ import annotations

import importlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from os import PathLike
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._fields import Fields
from ._native import Layer
from ._sites import Source

if TYPE_CHECKING:
    import geopandas
    import libpysal
    import networkx
    import scipy.sparse

#: A path or None, a format's name or None, and a layer's name or None.
Destination: TypeAlias = tuple[str | PathLike[str] | None, str | None, str | None]

#: A notebook gets lines up to this many segments, then pixels, and beyond the second number only text.
_PICTURE_LIMITS = (20_000, 1_000_000)


def optional(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        package = name.partition(".")[0]
        raise ModuleNotFoundError(f"this needs {package}: pip install {package}", name=error.name) from error


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(ABC):
    #: For each site its id: the input's index, or else its position.
    ids: NDArray[Any]
    _source: Source

    @property
    def crs(self) -> Any:
        """The CRS of the input, and of every coordinate here. None if there is none."""
        return self._source.crs

    @abstractmethod
    def to_geodataframe(self) -> geopandas.GeoDataFrame: ...

    @abstractmethod
    def _network(self) -> tuple[NDArray[Any], NDArray[np.int64], dict[str, NDArray[np.float64]]]:
        """The nodes' ids, each edge's two positions among them, and the edges' attributes."""

    def _edge_fields(self) -> Fields:
        """The kept columns that those edges have."""
        return {}

    @abstractmethod
    def _write(self, layer: Layer, to: Destination) -> bytes: ...

    @abstractmethod
    def _line_count(self) -> int:
        """About how many lines a picture has, besides the sites."""

    def to_networkx(self) -> networkx.Graph[Any]:
        """An undirected graph on the ids, isolated ones included, with the edges' attributes."""
        ids, edges, numbers = self._network()
        columns = {**numbers, **self._edge_fields()}
        nodes = ids.tolist() if ids.dtype.kind not in "mM" else list(ids)
        rows = zip(edges.tolist(), *(column.tolist() for column in columns.values()), strict=True)
        graph: networkx.Graph[Any] = optional("networkx").Graph()
        graph.add_nodes_from(nodes)
        graph.add_edges_from(
            (nodes[a], nodes[b], dict(zip(columns, own, strict=True))) for (a, b), *own in rows
        )
        return graph

    def to_scipy(self, weight: str | None = None) -> scipy.sparse.csr_array:
        """The symmetric adjacency matrix, with rows in the order of the ids.

        Its entries are 1, or the attribute that `weight` names, such as "distance". A contact's
        distance is then a stored zero.
        """
        ids, edges, columns = self._network()
        if weight is not None and weight not in columns:
            raise ValueError(f"weight must be one of {[None, *columns]}, not {weight!r}")
        values = np.ones(len(edges)) if weight is None else columns[weight]
        places = (edges.T.ravel(), edges[:, ::-1].T.ravel())
        return optional("scipy.sparse").csr_array((np.tile(values, 2), places), shape=(len(ids), len(ids)))

    def to_libpysal(self) -> libpysal.graph.Graph:
        """Binary spatial weights on the ids. Isolated ones are its `isolates`."""
        ids, edges, _ = self._network()
        # libpysal keeps an isolate as a pair with itself, of weight zero.
        alone = np.flatnonzero(np.bincount(edges.ravel(), minlength=len(ids)) == 0)
        pairs = np.concatenate([edges, edges[:, ::-1], np.column_stack([alone, alone])])
        focal, neighbor = pairs[np.lexsort(pairs.T[::-1])].T
        pandas = optional("pandas")
        level = pandas.Index(ids, tupleize_cols=False)
        index = pandas.MultiIndex(levels=[level, level], codes=[focal, neighbor], names=["focal", "neighbor"])
        weights = pandas.Series((focal != neighbor).astype(np.int64), index=index, name="weight")
        return optional("libpysal.graph").Graph(weights, is_sorted=True)

    def to_file(
        self, path: str | PathLike[str], format: str | None = None, *, layer: str | None = None
    ) -> None:
        """Writes a file as the command does, whole or not at all.

        The format is the extension's unless it is named: csv, geojson, gpkg, parquet, svg or png, and except
        for cells also gal, gwt, graphml or html. A GeoPackage that exists keeps its other layers. `layer`
        names ours, which is otherwise "edges" or "cells".
        """
        self._write(self._source.layer(self.ids.dtype.kind in "iu"), (path, format, layer))

    def _picture(self, format: str, least: int, most: int) -> bytes | None:
        if self._line_count() > most:
            return None
        layer = self._source.layer()
        fits = least < layer.segment_count() + self._line_count() <= most
        return self._write(layer, (None, format, None)) if fits else None

    def _repr_svg_(self) -> str | None:
        picture = self._picture("svg", -1, _PICTURE_LIMITS[0])
        return None if picture is None else picture.decode()

    def _repr_png_(self) -> bytes | None:
        return self._picture("png", *_PICTURE_LIMITS)
