"""The rounds that settle the seams, and the lazy pass that does the rest.

Each partition of sites is a tile. Most of its sites are in its *interior*, where nothing of other tiles can matter.
Their result is left for the lazy pass, so that no one has to hold it. The others are its *seam*. The first round
finds them, and in each later one, those that still wait have the blocks that they need.
"""

from __future__ import annotations

import itertools
import logging
from collections.abc import Callable
from typing import Any

import dask
import dask.dataframe
import numpy as np
from numpy.typing import NDArray

from ._blocks import Blocks, Packed, Regions, serve, whole_piece
from ._job import Job
from ._layers import Layers, Part
from ._tasks import task
from ._tiles import Request, Step, Tiles

_log = logging.getLogger("beta_skeleton.dask")


def run(job: Job, layers: Layers) -> Any:
    meta, count = job.meta(layers), len(layers.sites)
    rounds = _Rounds(job, layers)
    requests = rounds.plans()
    among = {tile: request.among for tile, request in requests.items()}
    # Wide blocks are few, and are kept. Barriers may be as many as the sites, and are read again.
    others = _packs(rounds.parts, among)
    wide = {
        tile: {part: task(_repacked, pack, among[tile][part]) for part, pack in some.items() if part < count}
        for tile, some in others.items()
    }
    first = rounds.steps(Tiles.first_round, [part.representatives for part in layers.sites], requests)
    first, wide = dask.persist(first, wide)
    steps = rounds.settle(first)

    frames = []
    for tile, part in enumerate(layers.sites):
        piece, packs = task(whole_piece, part.table), others[tile] | wide[tile]
        arguments = (piece, requests[tile], packs, rounds.shared, *steps[tile])
        frames.append(task(Tiles.last_pass, rounds.tiles, *arguments))
    with dask.config.set({"dataframe.convert-string": False}):
        return dask.dataframe.from_delayed(frames, meta=meta, verify_meta=False)


class _Rounds:
    """What the client does in the rounds."""

    def __init__(self, job: Job, layers: Layers) -> None:
        self.shared, barriers = job.shared(layers.barriers, layers.plane)
        self.sites, self.parts = layers.sites, layers.sites + barriers
        self.wholes = np.array([part.summary.whole for part in self.parts])
        self.tiles = task(Tiles, job, layers.plane, self.wholes, layers.crs, layers.id_name).persist()

    def plans(self) -> dict[int, Request]:
        """As `Tiles.plan`, for each tile."""
        tasks = [
            task(Tiles.plan, self.tiles, tile, self._regions(_around(tile, self.parts, self.wholes)))
            for tile in range(len(self.sites))
        ]
        return dict(enumerate(dask.compute(*tasks)))

    def steps(self, step: Callable[..., Step], inputs: Any, requests: dict[int, Request]) -> dict[int, Any]:
        """A delayed `Step` for each tile that wants any blocks. `inputs` has the first argument of each."""
        packs = _packs(self.parts, {tile: request.blocks for tile, request in requests.items()})
        return {
            tile: task(
                step,
                self.tiles,
                inputs[tile],
                request,
                packs[tile],
                self._regions(request.opened),
                self.shared,
            )
            for tile, request in requests.items()
            if request.blocks
        }

    def settle(self, done: dict[int, Any]) -> list[list[Any]]:
        """Runs the rounds after the first, and gives all the steps of each tile."""
        steps: list[list[Any]] = [[] for _ in self.sites]
        total = sum(part.summary.count for part in self.sites)
        for number in itertools.count(2):
            for tile, step in done.items():
                steps[tile].append(step)
            following = dask.compute(*(step.following for step in done.values()))
            requests = {request.tile: request for request in following if request.waiting}
            if not requests:
                break
            _log.info(
                "%d of %d sites need round %d", sum(request.waiting for request in following), total, number
            )
            (done,) = dask.persist(self.steps(Tiles.round, done, requests))
        return steps

    def _regions(self, opened: list[int]) -> dict[int, Any]:
        return {part: self.parts[part].regions for part in opened}


def _around(tile: int, parts: list[Part], wholes: Regions) -> list[int]:
    """A tile, and the partitions that come near most of its sites."""
    samples = parts[tile].summary.samples_in_plane
    if len(samples) == 0:
        return [tile]
    low, high = np.percentile(samples, [5, 95], axis=0)
    margin = (high - low).max() / 2
    is_near = ((wholes[:, :2] <= high + margin) & (wholes[:, 2:4] >= low - margin)).all(axis=1)
    return sorted({tile, *np.flatnonzero(is_near).tolist()})


def _packs(parts: list[Part], wishes: dict[int, Blocks]) -> dict[int, dict[int, Any]]:
    """For each tile, a delayed `Packed` for each partition that it wants blocks of.

    That is the partition's rim, if it has them. For all the other wishes the partition is read once.
    """
    packs = {tile: {part: parts[part].rim for part in wish} for tile, wish in wishes.items()}
    missed: dict[int, Blocks] = {}
    for tile, wish in wishes.items():
        for part, blocks in wish.items():
            if not np.isin(blocks, parts[part].summary.rim).all():
                missed.setdefault(part, {})[tile] = blocks
    for part, wanted in missed.items():
        served = task(serve, wanted, parts[part].table)
        for tile in wanted:
            packs[tile][part] = served[tile]
    return packs


def _repacked(pack: Packed, blocks: NDArray[np.int64]) -> Packed:
    return Packed(pack.piece(blocks))
