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
from ._blocks import IS_RIM, WIDTH, Regions
from ._layers import Layers, Part
from ._tables import Plane, piece_of


class Question(NamedTuple):
    """One tile."""

    #: The piece with all the sites that it has, in order, and those in the plane. It has the column `is_inner`.
    rows: Any
    layer: Layer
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


class Answer(NamedTuple):
    #: A DataFrame with the result for the sites that are settled.
    rows: Any
    #: Shape (n, 2): a site's position, and that of a region which it needs.
    needs: NDArray[np.int64]
    #: The positions of the sites that were only listed.
    interior: NDArray[np.int64]


class Job(ABC):
    """Hands tiles to a job of the Rust part, and makes frames of its rows."""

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
        return _native.run_tile(self.options, question.layer, barriers, tile)

    @abstractmethod
    def answer(self, question: Question) -> Answer: ...

    @abstractmethod
    def frame(self, rows: Any, crs: Any, id_name: Any) -> Any:
        """A partition of the result, from the rows of all its answers."""

    def meta(self, layers: Layers) -> Any:
        """The result without rows. This also checks the job's arguments."""
        rows = piece_of(layers.meta).assign(is_inner=False)
        question = Question(
            rows, layers.plane.layer(rows), None, np.arange(0, dtype=np.int64), np.empty((0, WIDTH)), None
        )
        return self.frame(self.answer(question).rows, layers.crs, layers.id_name)
