"""The rounds that settle the seams, and the lazy pass that does the rest.

Each partition of sites is a tile. Most of its sites are in its *interior*, where nothing of other tiles can matter.
Their result is left for the lazy pass, so that no one has to hold it. The others are its *seam*. In the first round
those have only their own tile's blocks, and in each later one, those that still wait have the blocks that they need.
"""

from __future__ import annotations

import logging
import uuid
from collections.abc import Callable
from itertools import zip_longest
from typing import Any

import dask
import dask.dataframe
import numpy as np

from ._blocks import Blocks, Regions, serve
from ._job import Job
from ._layers import Layers, Part
from ._tiles import Plan, Tiles

_log = logging.getLogger("beta_skeleton.dask")


def run(job: Job, layers: Layers) -> Any:
    meta, count = job.meta(layers), len(layers.sites)
    shared, barriers = job.shared(layers.barriers, layers.plane)
    parts = layers.sites + barriers
    wholes = np.array([own.summary.whole for own in parts])
    tiles = _opaque(Tiles(job, layers.plane, wholes))

    def regions(opened: list[int]) -> dict[int, Any]:
        return {part: parts[part].regions for part in opened}

    planned = [
        _task(Tiles.plan, tiles, tile, regions(_around(tile, parts, wholes)), parts[tile].reaches)
        for tile in range(count)
    ]
    plans: dict[int, Plan] = dict(enumerate(dask.compute(*planned)))
    requests = {tile: own.request for tile, own in plans.items() if len(own.seam)}
    pieces = _pieces(parts, {tile: own.blocks for tile, own in requests.items()})
    steps = {
        tile: _outputs(
            4,
            Tiles.first_rounds,
            tiles,
            tile,
            _opaque(plans[tile]),
            pieces[tile],
            regions(own.opened),
            shared,
        )
        for tile, own in requests.items()
    }
    # Wide blocks are few, and are kept. Barriers may be as many as the sites, and are read again.
    among = _pieces(parts, {tile: own.among for tile, own in plans.items()})
    done, wide = dask.persist(
        steps,
        {tile: {part: own for part, own in some.items() if part < count} for tile, some in among.items()},
    )
    seams = {tile: own[3] for tile, own in done.items()}
    results = [
        [
            _task(
                Tiles.last_pass,
                tiles,
                tile,
                parts[tile].table,
                among[tile] | wide[tile],
                seams.get(tile),
                shared,
            )
        ]
        for tile in range(count)
    ]
    waiting: dict[int, tuple[int, ...]] = {}
    while done:
        for tile, own in done.items():
            results[tile].append(own[0])
        requests = dict(zip(done, dask.compute(*(own[2] for own in done.values())), strict=True))
        waiting |= {tile: own.waiting for tile, own in requests.items()}
        requests = {tile: own for tile, own in requests.items() if own.waiting[-1]}
        pieces = _pieces(parts, {tile: own.blocks for tile, own in requests.items()})
        steps = {
            tile: _outputs(
                3, Tiles.round, tiles, done[tile][1], _opaque(own), pieces[tile], regions(own.opened), shared
            )
            for tile, own in requests.items()
        }
        (done,) = dask.persist(steps)
    for number, counts in enumerate(zip_longest(*waiting.values(), fillvalue=0), start=2):
        _log.info(
            "%d of %d sites needed round %d",
            sum(counts),
            sum(own.summary.count for own in layers.sites),
            number,
        )
    frames = [_task(Tiles.frame, tiles, layers.crs, layers.id_name, *own) for own in results]
    with dask.config.set({"dataframe.convert-string": False}):
        return dask.dataframe.from_delayed(frames, meta=meta, verify_meta=False)


def _task(function: Callable[..., Any], *arguments: Any) -> Any:
    """A delayed call, whose arguments may be dicts of delayed values.

    Dask can lose its hold on a persisted value that is inside a container, so each becomes an argument of its own.
    """
    keys = [tuple(own) if isinstance(own, dict) else None for own in arguments]
    values = [value for own in arguments for value in (own.values() if isinstance(own, dict) else [own])]
    return dask.delayed(_call)(
        function, keys, *values, dask_key_name=f"{function.__name__}-{uuid.uuid4().hex}"
    )


def _outputs(count: int, function: Callable[..., Any], *arguments: Any) -> list[Any]:
    task = _task(function, *arguments)
    return [task[own] for own in range(count)]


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
    """For each tile, the delayed pieces with the blocks that it wants. Each partition is read once for all."""
    wanted: dict[int, Blocks] = {}
    for tile, wish in wishes.items():
        for part, blocks in wish.items():
            wanted.setdefault(part, {})[tile] = blocks
    served = {part: dask.delayed(serve)(parts[part].table, _opaque(own)) for part, own in wanted.items()}
    return {tile: {part: served[part][tile] for part in wish} for tile, wish in wishes.items()}
