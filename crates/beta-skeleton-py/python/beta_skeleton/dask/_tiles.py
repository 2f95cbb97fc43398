"""What a tile does in each round, on a worker.

A tile's block is *inner* if its reach meets nothing that the last pass lacks. The edges of its sites, also those to sites of the
seam, are right in the last pass. So the rounds need an inner block only if it may be in an edge's way.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas
from numpy.typing import NDArray

from ._blocks import (
    ARE_BARRIERS,
    CHANGED,
    IS_RIM,
    POINT,
    REACH,
    WIDTH,
    Atlas,
    Blocks,
    Packed,
    Regions,
    centres,
    meeting,
    unpacked,
)
from ._job import Job, Question, layers_of
from ._tables import BARE, FAR, Plane, has_key, keys_of

#: A block that meets more than this many others is wide, as that of a river or an outlier is.
_WIDE = 16

#: A block that has to go through the rounds costs about as much as so many further blocks in the last pass.
_WORTH = 8

#: A reach of more than so many times the usual width meets too many blocks to be worth listing them.
_WIDEST_REACH = 4

#: How many blocks around a site's own, or around a needed one, are fetched whether or not they are needed.
_AROUND = 2

#: From this round on, ever more blocks are fetched around the needed ones, so that the rounds are few.
_LATE = 4


@dataclass(frozen=True)
class Request:
    """What a tile wants for its next round."""

    tile: int
    #: Its own blocks that are not inner.
    outer: NDArray[np.int64]
    #: The blocks of other partitions that lie among or beside its own, which even the last pass has.
    among: Blocks
    #: The partitions whose blocks it knows of, and the blocks that it is to have.
    opened: list[int]
    blocks: Blocks
    #: The round's number, and from the second on, how many sites wait for it.
    number: int = 1
    waiting: int = 0


class Step(NamedTuple):
    """What a round came to."""

    #: The keys of the sites that still wait.
    waiting: Any
    following: Request
    #: The result for the sites that it settled.
    rows: Any


class Tiles:
    """Partitions are numbered with the barriers' after the sites'."""

    def __init__(self, job: Job, plane: Plane, wholes: Regions, is_small: bool) -> None:
        """In a small set a tile may borrow any block, and otherwise only those that cost no further reading."""
        self.is_small = is_small
        self.job, self.plane, self.wholes = job, plane, wholes

    def plan(self, tile: int, regions: dict[int, Regions]) -> Request:
        """A tile's first request."""
        # Without the barriers and the wide blocks among them, none of its blocks would be inner.
        atlas = Atlas(self.wholes, regions)
        tile_blocks, others = meeting(regions[tile], atlas.regions)
        is_narrow = np.bincount(tile_blocks, minlength=len(regions[tile]))[tile_blocks] <= 4 * _WIDE
        counts = np.bincount(others[is_narrow], minlength=len(atlas.regions))
        is_among = (
            (counts > np.where(atlas.regions[:, ARE_BARRIERS] == 1, 0, _WIDE))
            & (atlas.parts != tile)
            & (atlas.blocks >= 0)
        )
        outer = np.flatnonzero(_reaching(regions[tile], atlas.regions[~is_among & (atlas.parts != tile)]))
        is_enclosed, is_around = self._enclosing(
            atlas, regions[tile][outer], ~is_among & (atlas.parts != tile), len(regions[tile])
        )
        outer, is_among = outer[~is_enclosed], is_among | is_around
        is_wanted = atlas.mask({tile: outer}) | (is_among & atlas.meeting(regions[tile][outer]))
        return Request(tile, outer, atlas.named(is_among), list(regions), atlas.named(is_wanted))

    def _enclosing(
        self, atlas: Atlas, blocks: Regions, is_foreign: NDArray[np.bool_], most: int
    ) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Which of some blocks are inner if the last pass borrows at most so many foreign blocks, and which those are.

        Their reaches are found again, now that the points of other partitions are known. A point that bounds a reach
        lies within it, so its block is among those that the last pass gets.
        """
        points = BARE.layer_of_points(atlas.regions[atlas.blocks >= 0, POINT])
        reaches = self.job.reaches(points, blocks[:, :4])
        is_wider = reaches[:, 2] - reaches[:, 0] > blocks[:, REACH][:, 2] - blocks[:, REACH][:, 0]
        reaches[is_wider] = blocks[is_wider, REACH]
        bounded = np.flatnonzero((np.abs(reaches) < FAR).all(axis=1))
        if len(bounded):
            widths = reaches[bounded, 2] - reaches[bounded, 0]
            bounded = bounded[widths <= _WIDEST_REACH * np.median(widths)]
        foreign = np.flatnonzero(is_foreign)
        reaching, met = meeting(reaches[bounded], atlas.regions[foreign])
        reaching, met = bounded[reaching], foreign[met]

        # The blocks that reach the fewest others go first, as far as that pays. Each is charged with the foreign blocks
        # that no earlier one has reached.
        is_free = (atlas.regions[:, [IS_RIM, ARE_BARRIERS]] == 1).any(axis=1) | self.is_small
        candidates = np.setdiff1d(bounded, reaching[~(is_free & (atlas.blocks >= 0))[met]])
        candidates = candidates[
            np.bincount(reaching, minlength=len(blocks))[candidates].argsort(kind="stable")
        ]
        turns = np.full(len(blocks), len(blocks))
        turns[candidates] = np.arange(len(candidates))
        first_turns = np.full(len(atlas.regions), len(blocks))
        np.minimum.at(first_turns, met, turns[reaching])
        charges = np.bincount(first_turns, minlength=len(blocks))[: len(candidates)]
        count = np.argmax([0, *np.cumsum(_WORTH - charges[charges.cumsum() <= most])])
        return turns < count, first_turns < count

    def first_round(
        self,
        representatives: Packed,
        request: Request,
        packs: dict[int, Any],
        regions: dict[int, Regions],
        shared: Any,
    ) -> Step:
        """Finds the seam. One site of each inner block will do, to hide what is behind."""
        atlas, pieces = Atlas(self.wholes, regions), unpacked(packs, request.blocks)
        tile_piece = pieces[request.tile]
        is_unseen = ~atlas.mask(request.blocks) & (atlas.parts != request.tile)
        given = pandas.concat(
            [
                tile_piece,
                representatives.piece(np.setdiff1d(np.arange(len(regions[request.tile])), request.outer)),
            ]
        )
        unseen = _out_of_reach(atlas.regions[is_unseen], regions[request.tile][request.outer])
        # The last pass has these, but maybe not what puts them out of reach. So a site that sees one is in the seam.
        is_among = atlas.mask(request.among)[is_unseen]
        unseen[is_among] = atlas.regions[is_unseen][is_among]
        question = self._question(
            request, pieces | {request.tile: given}, keys_of(tile_piece), unseen, shared
        )
        answer = self.job.answer(question._replace(is_seam_only=True))
        waiting = np.setdiff1d(question.owned, answer.interior)
        return Step(
            *_following(atlas, request, question, waiting, _needed(atlas, is_unseen, answer.needs)), None
        )

    def round(
        self, last: Step, request: Request, packs: dict[int, Any], regions: dict[int, Regions], shared: Any
    ) -> Step:
        """Settles what it can of the sites that wait after the last round."""
        keys = last.waiting
        atlas, pieces = Atlas(self.wholes, regions), unpacked(packs, request.blocks)
        tile_piece = pieces[request.tile]
        is_unseen = ~atlas.mask(request.blocks)
        is_inner = (atlas.parts == request.tile) & ~atlas.mask({request.tile: request.outer})
        blocks = np.unique(tile_piece["block"][has_key(tile_piece, keys)])
        unseen = _out_of_reach(atlas.regions[is_unseen], regions[request.tile][blocks])
        unseen[is_inner[is_unseen], ARE_BARRIERS] = 1
        question = self._question(request, pieces, keys, unseen, shared)
        _check_found(len(question.owned), keys)
        answer = self.job.answer(question)
        waiting, needed = np.unique(answer.needs[:, 0]), _needed(atlas, is_unseen, answer.needs)
        return Step(*_following(atlas, request, question, waiting, needed), answer.rows)

    def last_pass(
        self, piece: Any, request: Request, packs: dict[int, Any], shared: Any, *steps: Step
    ) -> Any:
        """As `Job.result`, given all the tile's sites and its rounds."""
        pieces = unpacked(packs, request.among) | {request.tile: piece}
        question = self._question(request, pieces, None, np.empty((0, WIDTH)), shared)
        seam = steps[0].waiting if steps else []
        is_seam = has_key(question.rows, seam)
        _check_found(np.count_nonzero(is_seam), seam)
        return self.job.result(question._replace(is_done=is_seam), [step.rows for step in steps[1:]])

    def _question(
        self, request: Request, pieces: dict[int, Any], keys: Any, unseen: Regions, shared: Any
    ) -> Question:
        """The tile owns the rows with some keys, or without keys all those of its own piece."""
        walls = [piece for part, piece in pieces.items() if self.wholes[part, ARE_BARRIERS] == 1]
        sites = [
            piece.assign(part=part, is_inner=(part == request.tile) & ~np.isin(piece["block"], request.outer))
            for part, piece in sorted(pieces.items())
            if self.wholes[part, ARE_BARRIERS] != 1
        ]
        rows = pandas.concat(sites, ignore_index=True)
        if not rows["order"].is_monotonic_increasing:
            rows = rows.sort_values("order", ignore_index=True)
        barriers = self.plane.layer(pandas.concat(walls), "barriers") if walls else None
        owned = np.flatnonzero(rows["part"] == request.tile if keys is None else has_key(rows, keys))
        return Question(rows, *layers_of(rows, self.plane), barriers, owned, unseen, shared)


def _check_found(count: int | np.integer[Any], keys: Any) -> None:
    if count != len(keys):
        raise ValueError(CHANGED)


def _reaching(regions: Regions, boxes: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For each region, whether its reach may meet any of some boxes."""
    is_endless = (np.abs(regions[:, REACH]) >= FAR).any(axis=1)
    mask: NDArray[np.bool_] = np.logical_and(is_endless, len(boxes) > 0)
    mask[np.flatnonzero(~is_endless)[meeting(regions[~is_endless, REACH], boxes)[0]]] = True
    return mask


def _out_of_reach(regions: Regions, boxes: NDArray[np.float64]) -> Regions:
    """The regions, where those that can have no edge to some boxes count as barriers."""
    marked = regions.copy()
    marked[~_reaching(regions, boxes), ARE_BARRIERS] = 1
    return marked


def _needed(atlas: Atlas, is_unseen: NDArray[np.bool_], needs: NDArray[np.int64]) -> NDArray[np.intp]:
    """The regions to fetch. A site that needs some blocks of a rim gets those first, since they may hide the rest."""
    sites, regions = needs[:, 0], np.flatnonzero(is_unseen)[needs[:, 1]]
    is_rim = atlas.regions[regions, IS_RIM] == 1
    return np.unique(regions[is_rim | (atlas.blocks[regions] < 0) | ~np.isin(sites, sites[is_rim])])


def _following(
    atlas: Atlas, request: Request, question: Question, waiting: NDArray[np.intp], needed: NDArray[np.intp]
) -> tuple[Any, Request]:
    """The keys of the sites at some positions, and their next request."""
    rows, number = question.rows.iloc[waiting], request.number
    boxes = question.outlines()[waiting]
    is_given, is_wanted = atlas.mask(request.blocks), atlas.mask({request.tile: np.unique(rows["block"])})
    is_wanted[needed] = True
    is_likely = atlas.nearest(centres(atlas.regions[needed]), _AROUND << max(0, number - _LATE))
    # At first, blocks that are far from the waiting sites are let go. Later all are kept, so the rounds must end.
    if number <= 2:
        is_likely |= atlas.meeting(boxes) | atlas.nearest(centres(boxes), _AROUND)
    if number == 2:
        is_likely |= is_given & atlas.nearest(centres(boxes), 8 * _AROUND)
    if number > 2:
        is_wanted |= is_given
    blocks = atlas.named(is_wanted | (is_likely & atlas.free_with(is_wanted)))
    # A partition that is needed as a whole is opened, to see which of its blocks are.
    opened = sorted({*request.opened, *atlas.parts[needed].tolist()})
    return keys_of(rows), replace(request, opened=opened, blocks=blocks, number=number + 1, waiting=len(rows))
