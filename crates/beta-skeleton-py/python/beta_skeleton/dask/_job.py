"""What the rounds ask of a job."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._jobs import Found
from .._jobs import Job as Options
from .._native import Layer
from ._binary import CRS
from ._blocks import IS_RIM, WIDTH, Blocks, Regions
from ._layers import Layers, Part
from ._tables import Plane


class Question(NamedTuple):
    """One tile."""

    #: The piece with all the sites that it has, in order, and those in the plane. It has the columns `part` and
    #: `is_inner`. Any targets follow the other sites, and have a layer of their own.
    rows: Any
    layer: Layer
    targets: Layer | None
    barriers: Layer | None
    #: The positions of the sites whose result is wanted.
    owned: NDArray[np.int64]
    unseen: Regions
    #: What the job has `shared`.
    shared: Any
    #: Whether the sites that no unseen region can matter to are only to be listed.
    is_seam_only: bool = False
    #: In the last pass, for each site, whether the rounds have given its result, less any edges to inner blocks.
    is_done: NDArray[np.bool_] | None = None

    def outlines(self) -> NDArray[np.float64]:
        """For each row, its box and a point in the plane."""
        layers = [self.layer] if self.targets is None else [self.layer, self.targets]
        return np.concatenate([layer.outlines() for layer in layers]).reshape(-1, 6)


def layers_of(rows: Any, plane: Plane) -> tuple[Layer, Layer | None]:
    """The sites and any targets of a piece that is in order."""
    if "is_target" not in rows:
        return plane.layer(rows), None
    count = len(rows) - int(rows["is_target"].sum())
    return plane.layer(rows.iloc[:count]), plane.layer(rows.iloc[count:], "to")


class Answer(NamedTuple):
    #: A DataFrame with the result for the sites that are settled.
    rows: Any
    #: Shape (n, 2): a site's position, and that of a region which it needs.
    needs: NDArray[np.int64]
    #: The positions of the sites that were only listed.
    interior: NDArray[np.int64]


class Job(ABC):
    """Hands tiles to a job of the Rust part, and makes frames of its rows."""

    #: Whether the last pass is to have the tile's *halo*: all the blocks of other tiles that it had in any round.
    has_halo = False

    def __init__(self, options: Options) -> None:
        self.options = options

    def shared(self, barriers: list[Part], plane: Plane) -> tuple[Any, list[Part]]:
        """A delayed value that every tile gets, and the barriers that are to be fetched by blocks."""
        return None, barriers

    def reaches(self, layer: Layer, boxes: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each box, one beyond which nothing can matter to its sites, given a point of each of some others."""
        return _native.reaches(self.options, layer, boxes.ravel()).reshape(-1, 4)

    def run(self, question: Question, owned: NDArray[np.int64], barriers: Layer | None) -> Found:
        tile = (owned, question.unseen[:, :IS_RIM].ravel(), question.is_seam_only)
        return _native.run_tile(self.options, question.layer, question.targets, barriers, tile)

    @abstractmethod
    def answer(self, question: Question) -> Answer: ...

    @abstractmethod
    def result(self, question: Question, settled: list[Any]) -> Any:
        """What a tile comes to in the last pass, given the rows of its earlier answers."""

    def joined(self, results: list[Any], halos: dict[int, Blocks], layers: Layers) -> list[Any]:
        """The delayed results of all the tiles, made to fit each other."""
        return results

    def further_partitions(self, results: list[Any], shared: Any, layers: Layers) -> list[Any]:
        """Delayed binary frames that belong to no tile, given the joined results and what the job has `shared`."""
        return []

    @abstractmethod
    def frame(self, result: Any, id_name: Any) -> Any:
        """A tile's result as a DataFrame, whose last column is its `geometry` in well-known binary."""

    def partition(self, result: Any, crs: str | None, id_name: Any) -> Any:
        """A tile's result as a binary frame."""
        frame = self.frame(result, id_name).copy(deep=False)
        frame.attrs = {CRS: crs}
        return frame

    def meta(self, layers: Layers) -> Any:
        """A partition without rows. This also checks the job's arguments."""
        rows, nothing = layers.meta.assign(part=0, is_inner=False), np.arange(0, dtype=np.int64)
        question = Question(rows, *layers_of(rows, layers.plane), None, nothing, np.empty((0, WIDTH)), None)
        return self.partition(self.result(question, []), layers.crs, layers.id_name)
