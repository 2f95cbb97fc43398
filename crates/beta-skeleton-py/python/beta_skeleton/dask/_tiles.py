"""What a tile does in each round, on a worker."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas
from numpy.typing import NDArray

from ._blocks import Atlas, Blocks, Regions, centres, meeting
from ._job import Job, Question
from ._tables import FAR, Plane, piece_of

#: A block that meets more than this many others is wide, as that of a river or an outlier is.
_WIDE = 16

#: How many blocks around a site's own are fetched, whether or not it needs them.
_AROUND = 10

#: From this round on, ever more blocks are fetched around the needed ones, so that the rounds are few.
_LATE = 4


@dataclass(frozen=True)
class Request:
    """What a tile wants for its next round."""

    #: The partitions whose blocks it knows of, and the blocks that it is to have.
    opened: list[int]
    blocks: Blocks
    #: How many of its sites have needed each round from the second on. The last is the next round.
    waiting: tuple[int, ...] = ()


@dataclass(frozen=True)
class Plan:
    """How a tile starts."""

    #: The blocks of other partitions that lie among its own, which even the last pass has.
    among: Blocks
    #: Its own blocks that something else may matter to.
    seam: NDArray[np.int64]
    request: Request


class Tiles:
    """Partitions are numbered with the barriers' after the sites'."""

    def __init__(self, job: Job, plane: Plane, wholes: Regions) -> None:
        self.job, self.plane, self.wholes = job, plane, wholes

    def plan(self, tile: int, regions: dict[int, Regions], reaches: NDArray[np.float64]) -> Plan:
        # Without the barriers and the wide blocks among them, all its blocks would be on the seam.
        atlas = Atlas(self.wholes, regions)
        own, others = meeting(regions[tile], atlas.regions)
        is_narrow = np.bincount(own, minlength=len(regions[tile]))[own] <= 4 * _WIDE
        counts = np.bincount(others[is_narrow], minlength=len(atlas.regions))
        is_among = (
            (counts > np.where(atlas.regions[:, 6] == 1, 0, _WIDE))
            & (atlas.parts != tile)
            & (atlas.blocks >= 0)
        )

        unseen = atlas.regions[~is_among & (atlas.parts != tile)]
        is_endless = (np.abs(reaches) >= FAR).any(axis=1)
        is_on_seam = np.logical_and(is_endless, len(unseen) > 0)
        is_on_seam[np.flatnonzero(~is_endless)[meeting(reaches[~is_endless], unseen)[0]]] = True
        seam = np.flatnonzero(is_on_seam)

        # What the seam is likely to need comes at once, since each round has to read the partitions again.
        is_wanted = atlas.mask({tile: seam}) | atlas.nearest(centres(regions[tile][seam]), _AROUND)
        is_wanted[np.flatnonzero(is_among)[meeting(regions[tile][seam], atlas.regions[is_among])[1]]] = True
        return Plan(atlas.named(is_among), seam, Request(list(regions), atlas.named(is_wanted)))

    def first_rounds(
        self, tile: int, plan: Plan, pieces: dict[int, Any], regions: dict[int, Regions], shared: Any
    ) -> tuple[Any, Any, Request, Any]:
        """As `round`, for the first two. Last come the ids of the sites that the last pass is to leave out."""
        atlas, ids = Atlas(self.wholes, regions), pieces[tile]["id"][pieces[tile]["block"].isin(plan.seam)]
        given = atlas.named(
            atlas.mask(plan.request.blocks) & (atlas.mask(plan.among) | (atlas.parts == tile))
        )
        own = {part: pieces[part][pieces[part]["block"].isin(blocks)] for part, blocks in given.items()}
        question = self._question(own, ids, atlas.regions[~atlas.mask(given)], shared)
        answer = self.job.answer(question._replace(is_seam_only=True))
        ids, waiting = question.rows["id"], np.unique(answer.needs[:, 0])
        rows, still, following = self.round(
            ids.iloc[waiting], replace(plan.request, waiting=(len(waiting),)), pieces, regions, shared
        )
        return (
            pandas.concat([answer.rows, rows]),
            still,
            following,
            ids.iloc[np.setdiff1d(question.owned, answer.interior)],
        )

    def round(
        self, ids: Any, request: Request, pieces: dict[int, Any], regions: dict[int, Regions], shared: Any
    ) -> tuple[Any, Any, Request]:
        """The result for some sites of the seam, the ids of those that still wait, and the next request."""
        atlas, number = Atlas(self.wholes, regions), len(request.waiting) + 1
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

        # Once, blocks that are far from the waiting sites are let go. Later all are kept, so the rounds must end.
        if number == 2:
            boxes = question.layer.outlines().reshape(-1, 6)[waiting]
            is_near = atlas.nearest(np.unique(centres(boxes), axis=0), 2 * _AROUND)
            is_near[meeting(boxes, atlas.regions)[1]] = True
            is_given &= is_near
        is_wanted = is_given | atlas.nearest(
            centres(atlas.regions[needed]), _AROUND << max(0, number - _LATE)
        )
        is_wanted[needed] = True
        # A partition that is needed as a whole is opened, to see which of its blocks are.
        opened = sorted({*request.opened, *atlas.parts[needed].tolist()})
        following = Request(opened, atlas.named(is_wanted), (*request.waiting, len(waiting)))
        return answer.rows, question.rows["id"].iloc[waiting], following

    def last_pass(self, tile: int, table: Any, pieces: dict[int, Any], seam: Any, shared: Any) -> Any:
        """The result for all the other sites."""
        ids = table["id"] if seam is None else table["id"][~table["id"].isin(seam)]
        return self.job.answer(
            self._question(pieces | {tile: piece_of(table)}, ids, np.empty((0, 7)), shared)
        ).rows

    def frame(self, crs: Any, id_name: Any, *results: Any) -> Any:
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
