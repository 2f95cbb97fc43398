"""The rounds that settle the seams, and the lazy pass that does the rest.

Each partition of sites is a tile. Most of its sites are in its *interior*, where nothing can matter but the tile itself
and the blocks that it borrows. Their result is left for the lazy pass, so that no one has to hold it. The others are
its *seam*. The first round finds them, and in each later one, those that still wait have the blocks that they need.
"""

from __future__ import annotations

import itertools
import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import dask
import numpy as np

from ._blocks import Blocks, Regions, repacked, serve
from ._job import Job
from ._layers import Layers, Part
from ._parquet import Result
from ._rim import is_small
from ._tasks import task
from ._tiles import Request, Step, Tiles

_log = logging.getLogger("beta_skeleton.dask")


def run(job: Job, layers: Layers) -> Any:
    meta = job.meta(layers)
    rounds = _Rounds(job, layers)
    requests = rounds.plans()
    among = {tile: request.among for tile, request in requests.items()}
    first = rounds.steps(Tiles.first_round, [part.representatives for part in layers.sites], requests)
    steps, given = rounds.settle(*dask.persist(first))
    if job.has_halo:
        among = {tile: _halo([among[tile], *given[tile]], tile) for tile in among}

    results, packs = [], rounds.borrowed(among)
    for tile, part in enumerate(layers.sites):
        request = replace(requests[tile], among=among[tile])
        arguments = (part.piece, request, packs[tile], rounds.shared, *steps[tile])
        results.append(task(Tiles.last_pass, rounds.tiles, *arguments))
    results = job.joined(results, among, layers)
    partitions = [task(job.partition, result, layers.crs, layers.id_name) for result in results]
    return Result(partitions + job.further_partitions(results, rounds.shared, layers), meta)


class _Rounds:
    """What the client does in the rounds."""

    def __init__(self, job: Job, layers: Layers) -> None:
        self.shared, barriers = job.shared(layers.barriers, layers.plane)
        self.sites, self.parts = layers.sites, layers.sites + barriers
        self.wholes = np.array([part.summary.whole for part in self.parts])
        self.count = sum(part.summary.count for part in self.sites)
        self.tiles = task(Tiles, job, layers.plane, self.wholes, is_small(self.count)).persist()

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

    def settle(self, done: dict[int, Any]) -> tuple[list[list[Any]], list[list[Blocks]]]:
        """Runs the rounds after the first. For each tile it gives all the steps, and the blocks of each later one."""
        steps: list[list[Any]] = [[] for _ in self.sites]
        given: list[list[Blocks]] = [[] for _ in self.sites]
        for number in itertools.count(2):
            for tile, step in done.items():
                steps[tile].append(step)
            following = dask.compute(*(step.following for step in done.values()))
            requests = {request.tile: request for request in following if request.waiting}
            if not requests:
                break
            for tile, request in requests.items():
                given[tile].append(request.blocks)
            _log.info(
                "%d of %d sites need round %d",
                sum(request.waiting for request in following),
                self.count,
                number,
            )
            (done,) = dask.persist(self.steps(Tiles.round, done, requests))
        return steps, given

    def borrowed(self, wishes: dict[int, Blocks]) -> dict[int, dict[int, Any]]:
        """As `_packs`, for the last pass.

        That reads every partition anyway, and could serve the blocks as it goes. But Dask may then hold half of the set
        at once. So in a large set they are fetched now and kept, but for barriers, which may be as many as the sites.
        """
        if is_small(self.count):
            return _served(self.parts, wishes)
        packs = _packs(self.parts, wishes)
        kept = {
            tile: {
                part: task(repacked, packs[tile][part], blocks)
                for part, blocks in wish.items()
                if part < len(self.sites)
            }
            for tile, wish in wishes.items()
        }
        (kept,) = dask.persist(kept)
        return {tile: packs[tile] | kept[tile] for tile in wishes}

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


def _halo(wishes: list[Blocks], tile: int) -> Blocks:
    """All the blocks of some wishes, but for those of a tile."""
    halo: Blocks = {}
    for wish in wishes:
        for part in wish.keys() - {tile}:
            halo[part] = np.union1d(halo.get(part, wish[part]), wish[part])
    return halo


def _packs(parts: list[Part], wishes: dict[int, Blocks]) -> dict[int, dict[int, Any]]:
    """For each tile, a delayed value for `unpacked` for each partition that it wants blocks of.

    That is the partition's rim, if it has them. For all the other wishes the partition is read once.
    """
    missed = {
        tile: {
            part: blocks
            for part, blocks in wish.items()
            if not np.isin(blocks, parts[part].summary.rim).all()
        }
        for tile, wish in wishes.items()
    }
    served = _served(parts, missed)
    return {tile: {part: parts[part].rim for part in wish} | served[tile] for tile, wish in wishes.items()}


def _served(parts: list[Part], wishes: dict[int, Blocks]) -> dict[int, dict[int, Any]]:
    """As `_packs`, from one reading of each partition that is wanted."""
    by_part: dict[int, Blocks] = {}
    for tile, wish in wishes.items():
        for part, blocks in wish.items():
            by_part.setdefault(part, {})[tile] = blocks
    served = {part: task(serve, wanted, parts[part].piece) for part, wanted in by_part.items()}
    return {tile: {part: served[part][tile] for part in wish} for tile, wish in wishes.items()}
