"""The rounds that settle the seams, and the lazy pass that does the rest.

Each partition of sites is a tile. Most of its sites are in its *interior*, where nothing of other tiles can matter.
Their result is left for the lazy pass, so that no one has to hold it. The others are its *seam*. The first round
finds them, and in each later one, those that still wait have the blocks that they need.
"""

from __future__ import annotations

import logging
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

import dask
import dask.dataframe
import numpy as np

from ._blocks import Blocks, Regions, serve_from_rim, serve_from_table, whole_piece
from ._job import Job
from ._layers import Layers, Part
from ._tiles import Request, Tiles

_log = logging.getLogger("beta_skeleton.dask")


def run(job: Job, layers: Layers) -> Any:
    meta, count = job.meta(layers), len(layers.sites)
    rounds = _Rounds(job, layers)
    among, requests = rounds.plans()
    first = rounds.steps(2, Tiles.first_round, [own.posts for own in layers.sites], requests)
    # Wide blocks are few, and are kept. Barriers may be as many as the sites, and are read again.
    others = _pieces(rounds.parts, among)
    wide = {tile: {part: own for part, own in some.items() if part < count} for tile, some in others.items()}
    done, wide = dask.persist(first, wide)
    results = rounds.settle(done)

    frames = []
    for tile, part in enumerate(layers.sites):
        pieces = others[tile] | wide[tile] | {tile: dask.delayed(whole_piece)(part.table)}
        seam = done[tile][0] if tile in done else None
        rest = _task(Tiles.last_pass, rounds.tiles, _opaque(requests[tile]), pieces, seam, rounds.shared)
        frames.append(_task(Tiles.frame, rounds.tiles, layers.crs, layers.id_name, rest, *results[tile]))
    with dask.config.set({"dataframe.convert-string": False}):
        return dask.dataframe.from_delayed(frames, meta=meta, verify_meta=False)


class _Rounds:
    """The client's side. The outputs of a step are the ids that still wait, the next request, and any result."""

    def __init__(self, job: Job, layers: Layers) -> None:
        self.shared, barriers = job.shared(layers.barriers, layers.plane)
        self.sites, self.parts = layers.sites, layers.sites + barriers
        self.wholes = np.array([own.summary.whole for own in self.parts])
        self.tiles = _opaque(Tiles(job, layers.plane, self.wholes))

    def plans(self) -> tuple[dict[int, Blocks], dict[int, Request]]:
        """As `Tiles.plan`, for each tile."""
        tasks = [
            _task(Tiles.plan, self.tiles, tile, self._regions(_around(tile, self.parts, self.wholes)))
            for tile in range(len(self.sites))
        ]
        among, requests = zip(*dask.compute(*tasks), strict=True)
        return dict(enumerate(among)), dict(enumerate(requests))

    def steps(
        self, outputs: int, step: Callable[..., Any], inputs: Any, requests: dict[int, Request]
    ) -> dict[int, list[Any]]:
        """For each tile that wants any blocks, the delayed outputs of a step. `inputs` has its first argument."""
        pieces = _pieces(self.parts, {tile: own.blocks for tile, own in requests.items()})
        tasks = {
            tile: _task(
                step,
                self.tiles,
                inputs[tile],
                _opaque(own),
                pieces[tile],
                self._regions(own.opened),
                self.shared,
            )
            for tile, own in requests.items()
            if own.blocks
        }
        return {tile: [task[own] for own in range(outputs)] for tile, task in tasks.items()}

    def settle(self, done: dict[int, list[Any]]) -> list[list[Any]]:
        """Runs the rounds after the first, and gives the results of each tile."""
        results: list[list[Any]] = [[] for _ in self.sites]
        total, number = sum(own.summary.count for own in self.sites), 2
        while True:
            following = zip(done, dask.compute(*(own[1] for own in done.values())), strict=True)
            requests = {tile: own for tile, own in following if own.waiting}
            if not requests:
                return results
            waiting = sum(own.waiting for own in requests.values())
            _log.info("%d of %d sites need round %d", waiting, total, number)
            ids, number = {tile: own[0] for tile, own in done.items()}, number + 1
            (done,) = dask.persist(self.steps(3, Tiles.round, ids, requests))
            for tile, own in done.items():
                results[tile].append(own[2])

    def _regions(self, opened: list[int]) -> dict[int, Any]:
        return {part: self.parts[part].regions for part in opened}


def _task(function: Callable[..., Any], *arguments: Any) -> Any:
    """A delayed call, whose arguments may be dicts of delayed values.

    Dask can lose its hold on a persisted value that is inside a container, so each becomes an argument of its own.
    """
    keys = [tuple(own) if isinstance(own, dict) else None for own in arguments]
    values = [value for own in arguments for value in (own.values() if isinstance(own, dict) else [own])]
    return dask.delayed(_call)(
        function, keys, *values, dask_key_name=f"{function.__name__}-{uuid.uuid4().hex}"
    )


def _opaque(value: Any) -> Any:
    """Spares Dask the search for delayed values in it."""
    return dask.delayed(value, traverse=False)


def _call(function: Callable[..., Any], keys: list[tuple[int, ...] | None], *values: Any) -> Any:
    rest = iter(values)
    return function(*(next(rest) if own is None else {key: next(rest) for key in own} for own in keys))


def _around(tile: int, parts: list[Part], wholes: Regions) -> list[int]:
    """A tile, and the partitions that come near most of its sites."""
    samples = parts[tile].summary.samples_in_plane
    if len(samples) == 0:
        return [tile]
    low, high = np.percentile(samples, [5, 95], axis=0)
    margin = (high - low).max() / 2
    is_near = ((wholes[:, :2] <= high + margin) & (wholes[:, 2:4] >= low - margin)).all(axis=1)
    return sorted({tile, *np.flatnonzero(is_near).tolist()})


def _pieces(parts: list[Part], wishes: dict[int, Blocks]) -> dict[int, dict[int, Any]]:
    """For each tile, the delayed pieces with the blocks that it wants. A partition is read at most once for all."""
    wanted: dict[int, Blocks] = {}
    for tile, wish in wishes.items():
        for part, blocks in wish.items():
            wanted.setdefault(part, {})[tile] = blocks
    served = {part: _served(parts[part], own) for part, own in wanted.items()}
    return {tile: {part: served[part][tile] for part in wish} for tile, wish in wishes.items()}


def _served(part: Part, wanted: Blocks) -> Any:
    """The task has one dependency, so that it runs where that is."""
    if np.isin(np.concatenate(list(wanted.values())), part.summary.rim).all():
        return dask.delayed(partial(serve_from_rim, wanted))(part.rim)
    return dask.delayed(partial(serve_from_table, wanted))(part.table)
