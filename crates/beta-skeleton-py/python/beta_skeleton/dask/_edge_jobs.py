"""Skeletons and contiguity, on one tile."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

import geopandas
import pandas
import shapely
from numpy.typing import NDArray

from .. import _native
from .._arguments import links
from .._links import Lines
from ._blocks import IS_RIM, grown
from ._job import Answer, Job, Question
from ._tables import kept_columns

_ENDS = ("source", "target")
_ORDERS = ["source:order", "target:order"]
_POINTS = ["source:x", "source:y", "target:x", "target:y"]


class _EdgeJob(Job):
    lines: Lines

    @abstractmethod
    def _found(
        self, question: Question, tile: tuple[NDArray[Any], NDArray[Any], bool]
    ) -> dict[str, NDArray[Any]]: ...

    def answer(self, question: Question) -> Answer:
        rows, owned, is_done = question.rows, question.owned, question.is_done
        is_inner = rows["is_inner"].to_numpy()
        if is_done is not None and not is_inner.any():
            owned = owned[~is_done[owned]]
        found = self._found(question, (owned, question.unseen[:, :IS_RIM].ravel(), question.is_seam_only))
        needs, interior, owners = (found.pop(name) for name in ("needs", "interior", "owners"))
        goes_inside = is_inner[found["edges"].reshape(-1, 2)].any(axis=1)
        is_wanted = ~goes_inside if is_done is None else goes_inside | ~is_done[owners]
        # The arrays are flat, and each has the same number of values for every edge.
        wanted = {name: own[is_wanted.repeat(len(own) // max(1, len(owners)))] for name, own in found.items()}
        fields = links(wanted, (question.layer, None, None), self.lines, 1)
        ends = dict(zip(_ENDS, fields["edges"].T, strict=True))
        columns: dict[str, Any] = {
            **{end: rows["id"].array.take(sites) for end, sites in ends.items()},
            **{name: fields[name] for name in ("distance", "border") if name in fields},
            **{
                f"{end}_{name}": own.take(sites)
                for name, own in kept_columns(rows).items()
                for end, sites in ends.items()
            },
            **dict(zip(_ORDERS, rows["order"].to_numpy()[fields["edges"]].T, strict=True)),
            **dict(zip(_POINTS, fields["points"].reshape(-1, 4).T, strict=True)),
        }
        return Answer(pandas.DataFrame(columns), needs.reshape(-1, 2), interior)

    def frame(self, rows: Any, crs: Any, id_name: Any) -> Any:
        rows = rows.sort_values(_ORDERS, ignore_index=True)
        lines = shapely.linestrings(rows[_POINTS].to_numpy().reshape(-1, 2, 2))
        return geopandas.GeoDataFrame(rows.drop(columns=_ORDERS + _POINTS), geometry=lines, crs=crs)


class SkeletonJob(_EdgeJob):
    def __init__(self, rule: tuple[float, str, bool], choices: dict[str, Any], lines: Lines) -> None:
        self.rule, self.choices, self.lines = rule, choices, lines

    def reaches(self, layer: _native.Layer, boxes: NDArray[Any]) -> NDArray[Any]:
        return _native.reaches(layer, self.rule, boxes.ravel()).reshape(-1, 4)

    def _found(
        self, question: Question, tile: tuple[NDArray[Any], NDArray[Any], bool]
    ) -> dict[str, NDArray[Any]]:
        return _native.skeleton_tile((question.layer, None, question.barriers), self.rule, self.choices, tile)


class ContiguityJob(_EdgeJob):
    def __init__(self, rook: bool, tolerance: float, max_edges: int | None, lines: Lines) -> None:
        self.rook, self.tolerance, self.max_edges, self.lines = rook, tolerance, max_edges, lines

    def reaches(self, layer: _native.Layer, boxes: NDArray[Any]) -> NDArray[Any]:
        return grown(boxes, self.tolerance)

    def _found(
        self, question: Question, tile: tuple[NDArray[Any], NDArray[Any], bool]
    ) -> dict[str, NDArray[Any]]:
        return _native.contiguity_tile(question.layer, self.rook, self.tolerance, self.max_edges, tile)
