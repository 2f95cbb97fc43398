"""The rounds that settle the seams, and the lazy pass that does the rest.

Each partition of sites is a tile. In the first round it has all its own sites, and lists those that nothing unseen
can matter to. Their result is left for the lazy pass, so that no one has to hold it. The others, the *seam*, either
get their result, which is kept, or say which blocks they need. Later rounds have only those sites and blocks.
"""

from __future__ import annotations

import logging
from dataclasses import dataclass, field
from typing import Any

import dask
import dask.dataframe
import numpy as np
import pandas
from numpy.typing import NDArray

from ._blocks import Atlas, Blocks, Regions, blocks_of, centres, meeting, serve
from ._job import Job, Question
from ._layers import Layers, Part
from ._tables import Plane, piece_of

_log = logging.getLogger("beta_skeleton.dask")

#: A block that meets more than this many others is wide, as that of a river or an outlier is.
_WIDE = 16

#: How many blocks around a waiting site are fetched beside those that it needs.
_AROUND = 6

#: From this round on, ever more blocks are fetched around the needed ones, so that the rounds are few.
_LATE = 4


@dataclass(frozen=True)
class Request:
    """What a tile wants for its next round."""

    #: The partitions whose blocks it knows of, and the blocks that it is to have.
    opened: list[int]
    blocks: Blocks = field(default_factory=dict)
    #: How many of its sites wait.
    waiting: int = 0


class Tiles:
    """The steps that run on the workers. Partitions are numbered with the barriers' after the sites'."""

    def __init__(self, job: Job, plane: Plane, wholes: Regions) -> None:
        self.job, self.plane, self.wholes = job, plane, wholes

    def first_request(self, tile: int, regions: dict[int, Regions]) -> Request:
        """A tile starts with the barriers and the wide blocks that lie among its own, or all its sites would wait."""
        atlas = Atlas(self.wholes, regions)
        own, others = meeting(regions[tile], atlas.regions)
        is_narrow = np.bincount(own, minlength=len(regions[tile]))[own] <= 4 * _WIDE
        counts = np.bincount(others[is_narrow], minlength=len(atlas.regions))
        is_wanted = counts > np.where(atlas.regions[:, 6] == 1, 0, _WIDE)
        return Request(list(regions), atlas.named(is_wanted & (atlas.parts != tile)))

    def first_round(
        self,
        tile: int,
        table: Any,
        pieces: dict[int, Any],
        regions: dict[int, Regions],
        request: Request,
        shared: Any,
    ) -> tuple[Any, Any, Request, Any]:
        """The seam's result so far, the ids that wait, the next request, and the ids of the whole seam."""
        atlas = Atlas(self.wholes, regions)
        is_given = atlas.mask(request.blocks) | (atlas.parts == tile)
        question = self._question(
            pieces | {tile: piece_of(table)}, table["id"], atlas.regions[~is_given], shared
        )
        answer = self.job.answer(question._replace(is_seam_only=True))
        ids, waiting = question.rows["id"], np.unique(answer.needs[:, 0])

        own = np.unique(blocks_of(table)[table["id"].isin(ids.iloc[waiting]).to_numpy()])
        places = regions[tile][own]
        is_kept = np.isin(np.arange(len(is_given)), meeting(places, atlas.regions)[1]) & atlas.mask(
            request.blocks
        )
        is_kept |= atlas.mask({tile: own})
        is_kept |= atlas.nearest(centres(places), _AROUND)
        following = _following(
            atlas, request, is_kept, np.flatnonzero(~is_given)[answer.needs[:, 1]], len(waiting)
        )
        return (
            answer.rows,
            ids.iloc[waiting],
            following,
            ids.iloc[np.setdiff1d(question.owned, answer.interior)],
        )

    def later_round(
        self,
        number: int,
        ids: Any,
        pieces: dict[int, Any],
        regions: dict[int, Regions],
        request: Request,
        shared: Any,
    ) -> tuple[Any, Any, Request]:
        """The result for more of the seam, the ids that still wait, and the next request."""
        atlas = Atlas(self.wholes, regions)
        is_given = atlas.mask(request.blocks)
        question = self._question(pieces, ids, atlas.regions[~is_given], shared)
        if len(question.owned) != len(ids):
            raise ValueError(
                "sites: a partition has other rows each time that it is computed; persist or save it first"
            )
        answer = self.job.answer(question)
        waiting, needed = (
            np.unique(answer.needs[:, 0]),
            np.flatnonzero(~is_given)[np.unique(answer.needs[:, 1])],
        )
        is_kept = is_given | atlas.nearest(centres(atlas.regions[needed]), _AROUND << max(0, number - _LATE))
        return (
            answer.rows,
            question.rows["id"].iloc[waiting],
            _following(atlas, request, is_kept, needed, len(waiting)),
        )

    def last_pass(self, table: Any, pieces: dict[int, Any], tile: int, seam: Any, shared: Any) -> Any:
        """The result for the sites that the first round only listed."""
        ids = table["id"][~table["id"].isin(seam)]
        return self.job.answer(
            self._question(pieces | {tile: piece_of(table)}, ids, np.empty((0, 7)), shared)
        ).rows

    def frame(self, results: list[Any], crs: Any, id_name: Any) -> Any:
        return self.job.frame(pandas.concat(results), crs, id_name)

    def _question(self, pieces: dict[int, Any], ids: Any, unseen: Regions, shared: Any) -> Question:
        sites, walls = (
            [own for part, own in pieces.items() if (self.wholes[part, 6] == 1) == kind]
            for kind in (False, True)
        )
        rows = pandas.concat(sites).sort_values("order", ignore_index=True)
        barriers = self.plane.layer(pandas.concat(walls), "barriers") if walls else None
        owned = np.flatnonzero(rows["id"].isin(ids).to_numpy())
        return Question(rows, self.plane.layer(rows), barriers, owned, unseen, False, shared)


def _following(
    atlas: Atlas, last: Request, is_kept: NDArray[np.bool_], needed: NDArray[np.intp], waiting: int
) -> Request:
    """A partition that is needed as a whole is opened, to see which of its blocks are."""
    is_wanted = is_kept | np.isin(np.arange(len(is_kept)), needed)
    return Request(sorted({*last.opened, *atlas.parts[needed].tolist()}), atlas.named(is_wanted), waiting)


def run(job: Job, layers: Layers) -> Any:
    meta = job.meta(layers)
    shared, barriers = job.shared(layers.barriers, layers.plane)
    parts, count = layers.sites + barriers, sum(own.summary.count for own in layers.sites)
    wholes = np.array([own.summary.whole for own in parts])
    tiles = dask.delayed(Tiles(job, layers.plane, wholes), traverse=False)

    def regions(opened: list[int]) -> dict[int, Any]:
        return {part: parts[part].regions for part in opened}

    firsts = [
        dask.delayed(Tiles.first_request)(tiles, tile, regions(_around(tile, parts, wholes)))
        for tile in range(len(layers.sites))
    ]
    requests: dict[int, Request] = dict(enumerate(dask.compute(*firsts)))
    # Wide blocks are few, and are kept. Barriers may be as many as the sites, and are read again.
    pieces = _pieces(parts, requests)
    (wide,) = dask.persist(
        {
            tile: {part: own for part, own in some.items() if part < len(layers.sites)}
            for tile, some in pieces.items()
        }
    )
    starts = {tile: pieces[tile] | wide[tile] for tile in requests}
    steps = {
        tile: dask.delayed(Tiles.first_round, nout=4)(
            tiles, tile, parts[tile].table, starts[tile], regions(own.opened), _opaque(own), shared
        )
        for tile, own in requests.items()
    }
    (done,) = dask.persist({tile: list(own) for tile, own in steps.items()})
    results = {
        tile: [dask.delayed(Tiles.last_pass)(tiles, parts[tile].table, starts[tile], tile, own[3], shared)]
        for tile, own in done.items()
    }
    number = 1
    while done:
        for tile, own in done.items():
            results[tile].append(own[0])
        (requests,) = dask.compute({tile: own[2] for tile, own in done.items()})
        requests, number = {tile: own for tile, own in requests.items() if own.waiting}, number + 1
        _log.info(
            "%d of %d sites need round %d", sum(own.waiting for own in requests.values()), count, number
        )
        pieces = _pieces(parts, requests)
        steps = {
            tile: dask.delayed(Tiles.later_round, nout=3)(
                tiles, number, done[tile][1], pieces[tile], regions(own.opened), _opaque(own), shared
            )
            for tile, own in requests.items()
        }
        (done,) = dask.persist({tile: list(own) for tile, own in steps.items()})
    frames = [dask.delayed(Tiles.frame)(tiles, own, layers.crs, layers.id_name) for own in results.values()]
    with dask.config.set({"dataframe.convert-string": False}):
        return dask.dataframe.from_delayed(frames, meta=meta, verify_meta=False)


def _opaque(request: Request) -> Any:
    """Spares Dask the search for delayed values in it."""
    return dask.delayed(request, traverse=False)


def _around(tile: int, parts: list[Part], wholes: Regions) -> list[int]:
    """A tile, and the partitions that come near most of its sites."""
    samples = parts[tile].summary.samples_in_plane
    if len(samples) == 0:
        return [tile]
    low, high = np.percentile(samples, [5, 95], axis=0)
    margin = (high - low).max() / 2
    is_near = ((wholes[:, :2] <= high + margin) & (wholes[:, 2:4] >= low - margin)).all(axis=1)
    return sorted({tile, *np.flatnonzero(is_near).tolist()})


def _pieces(parts: list[Part], requests: dict[int, Request]) -> dict[int, dict[int, Any]]:
    """For each tile, the delayed pieces that it has asked for. Each partition is read once for all."""
    wanted: dict[int, Blocks] = {}
    for tile, request in requests.items():
        for part, blocks in request.blocks.items():
            wanted.setdefault(part, {})[tile] = blocks
    served = {part: dask.delayed(serve)(parts[part].table, own) for part, own in wanted.items()}
    return {tile: {part: served[part][tile] for part in own.blocks} for tile, own in requests.items()}
