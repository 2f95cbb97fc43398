"""Blocks: small groups of a partition's sites, which are what one tile fetches of another.

A *region* stands for sites that a tile has not got. It is seven numbers: a box around them in the plane, a
point of one of them, and 1 if they are barriers. Each block has one, and so has each partition.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from .. import _native
from ._tables import FAR, input_bounds, piece_of

#: For some partitions, by their numbers, the numbers of some of their blocks.
Blocks: TypeAlias = dict[int, NDArray[np.int64]]
Regions: TypeAlias = NDArray[np.float64]

#: The most sites in a block, unless their boxes are all alike.
SIZE = 64


def blocks_of(table: Any) -> NDArray[np.int64]:
    """Each row's block, or -1 if it has no geometry. It does not depend on the order of the rows."""
    bounds = input_bounds(table)
    has_place = ~np.isnan(bounds).any(axis=1)
    blocks = np.full(len(table), -1)
    blocks[has_place] = _native.blocks(bounds[has_place].ravel(), SIZE)
    return blocks


def regions_of(outlines: NDArray[np.float64], groups: NDArray[np.int64], are_barriers: bool) -> Regions:
    """One for each group from 0 on, given each site's box and point."""
    order = np.argsort(groups, kind="stable")[np.count_nonzero(groups < 0) :]
    if len(order) == 0:
        return np.empty((0, 7))
    outlines, starts = outlines[order], np.flatnonzero(np.diff(groups[order], prepend=-1))
    low, high = np.minimum.reduceat(outlines[:, :2], starts), np.maximum.reduceat(outlines[:, 2:4], starts)
    return np.column_stack([low, high, outlines[starts, 4:6], np.full(len(starts), float(are_barriers))])


def serve(table: Any, wanted: dict[int, NDArray[np.int64]]) -> dict[int, Any]:
    """For each tile, the piece that has the blocks it wants."""
    blocks = blocks_of(table)
    is_wanted = np.isin(blocks, np.concatenate(list(wanted.values())))
    piece = piece_of(table, is_wanted).assign(block=blocks[is_wanted])
    return {tile: piece[piece["block"].isin(own)] for tile, own in wanted.items()}


def grown(boxes: NDArray[np.float64], margin: float) -> NDArray[np.float64]:
    """Rounded outwards, and kept within the valid coordinates."""
    low, high = np.nextafter(boxes[:, :2] - margin, -np.inf), np.nextafter(boxes[:, 2:4] + margin, np.inf)
    return np.column_stack([low, high]).clip(-FAR, FAR)


def meeting(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.intp]:
    """Shape (2, n): the pairs of rows whose boxes, in their first four columns, meet."""
    # The tree looks only at boxes, and a diagonal has the right one.
    asked, held = (shapely.linestrings(own[:, :4].reshape(-1, 2, 2)) for own in (first, second))
    pairs: NDArray[np.intp] = shapely.STRtree(held).query(asked)
    return pairs


class Atlas:
    """What one tile knows of where sites lie: the blocks of some partitions, and each other partition as a whole."""

    def __init__(self, wholes: Regions, opened: dict[int, Regions]) -> None:
        closed = np.setdiff1d(np.flatnonzero(~np.isnan(wholes[:, 0])), list(opened))
        self.regions: Regions = np.concatenate([*opened.values(), wholes[closed]])
        #: For each region its partition, and its block or -1.
        self.parts = np.concatenate([*(np.full(len(own), part) for part, own in opened.items()), closed])
        self.blocks = np.concatenate(
            [*(np.arange(len(own)) for own in opened.values()), np.full(len(closed), -1)]
        )

    def mask(self, blocks: Blocks) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.regions), dtype=bool)
        for part, own in blocks.items():
            mask[np.flatnonzero(self.parts == part)[own]] = True
        return mask

    def named(self, mask: NDArray[np.bool_]) -> Blocks:
        mask = mask & (self.blocks >= 0)
        return {int(part): self.blocks[mask & (self.parts == part)] for part in np.unique(self.parts[mask])}

    def nearest(self, places: NDArray[np.float64], count: int) -> NDArray[np.bool_]:
        """So many blocks around each of some places."""
        mask, blocks = np.zeros(len(self.regions), dtype=bool), np.flatnonzero(self.blocks >= 0)
        x, y = centres(self.regions[blocks]).T.copy()
        for place in places:
            distances = (x - place[0]) ** 2 + (y - place[1]) ** 2
            mask[blocks[np.argpartition(distances, min(count, len(blocks)) - 1)[:count]]] = True
        return mask


def centres(boxes: NDArray[np.float64]) -> NDArray[np.float64]:
    return (boxes[:, :2] + boxes[:, 2:4]) / 2
