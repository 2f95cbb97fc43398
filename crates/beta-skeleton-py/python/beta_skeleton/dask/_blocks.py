"""Blocks: small groups of a partition's sites, which are what one tile fetches of another.

A *region* stands for sites that a tile has not got. It is a box around them in the plane, a point of one of
them, 1 if they are barriers, 1 if they are in a rim, and their *reach*: a box beyond which nothing can matter to
them. Each block has one, and so has each partition.
"""

from __future__ import annotations

import pickle
from typing import Any, TypeAlias

import numpy as np
import pyarrow
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .. import _native
from ._tables import FAR, input_bounds, piece_of

#: For some partitions, by their numbers, the numbers of some of their blocks.
Blocks: TypeAlias = dict[int, NDArray[np.int64]]
Regions: TypeAlias = NDArray[np.float64]

#: The most sites in a block, unless their boxes are all alike.
SIZE = 64

#: The places of a region's later numbers, and how many it has.
ARE_BARRIERS, IS_RIM, REACH, WIDTH = 6, 7, slice(8, 12), 12


def blocks_of(table: Any) -> NDArray[np.int64]:
    """Each row's block, or -1 if it has no geometry. It does not depend on the order of the rows."""
    bounds = input_bounds(table)
    has_place = ~np.isnan(bounds).any(axis=1)
    blocks = np.full(len(table), -1, dtype=np.int64)
    blocks[has_place] = _native.blocks(bounds[has_place].ravel(), SIZE)
    return blocks


def regions_of(outlines: NDArray[np.float64], groups: NDArray[np.int64], are_barriers: bool) -> Regions:
    """One for each group from 0 on, given each site's box and point."""
    order = np.argsort(groups, kind="stable")[np.count_nonzero(groups < 0) :]
    if len(order) == 0:
        return np.empty((0, WIDTH))
    outlines, starts = outlines[order], np.flatnonzero(np.diff(groups[order], prepend=-1))
    low, high = np.minimum.reduceat(outlines[:, :2], starts), np.maximum.reduceat(outlines[:, 2:4], starts)
    rest = np.tile([float(are_barriers), 0.0, -FAR, -FAR, FAR, FAR], (len(starts), 1))
    return np.column_stack([low, high, outlines[starts, 4:6], rest])


def piece_with(table: Any, blocks: NDArray[np.int64], rows: NDArray[Any] | slice) -> Any:
    """A piece with the column `block`."""
    return piece_of(table, rows).assign(block=blocks[rows])


def whole_piece(table: Any) -> Any:
    return piece_with(table, blocks_of(table), slice(None))


class Packed:
    """A piece with the column `block`, compressed to about half."""

    def __init__(self, piece: Any) -> None:
        plain = pickle.dumps(piece, pickle.HIGHEST_PROTOCOL)
        self._size, self._bytes = len(plain), pyarrow.compress(plain, "lz4", asbytes=True)

    def __sizeof__(self) -> int:
        return len(self._bytes)

    def piece(self, blocks: NDArray[np.int64]) -> Any:
        """The rows of some of its blocks."""
        whole = pickle.loads(pyarrow.decompress(self._bytes, self._size, "lz4"))
        return whole[np.isin(whole["block"], blocks)]


def serve(wanted: Blocks, table: Any) -> dict[int, Packed]:
    """For each tile, the blocks that it wants."""
    blocks = blocks_of(table)
    piece = piece_with(table, blocks, np.isin(blocks, np.concatenate(list(wanted.values()))))
    return {tile: Packed(piece[np.isin(piece["block"], tile_blocks)]) for tile, tile_blocks in wanted.items()}


def unpacked(packs: dict[int, Packed], blocks: Blocks) -> dict[int, Any]:
    return {part: pack.piece(blocks[part]) for part, pack in packs.items()}


def meeting(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.int64]:
    """Shape (2, n): the pairs of rows whose boxes, in their first four columns, meet."""
    return _native.meeting(first[:, :4].ravel(), second[:, :4].ravel()).reshape(-1, 2).T


class Atlas:
    """What one tile knows of where sites lie: the blocks of some partitions, and each other partition as a whole."""

    def __init__(self, wholes: Regions, opened: dict[int, Regions]) -> None:
        closed = np.setdiff1d(np.flatnonzero(~np.isnan(wholes[:, 0])), list(opened))
        self.regions: Regions = np.concatenate([*opened.values(), wholes[closed]])
        #: For each region its partition, and its block or -1.
        self.parts = np.concatenate(
            [*(np.full(len(regions), part) for part, regions in opened.items()), closed]
        )
        self.blocks = np.concatenate(
            [*(np.arange(len(regions)) for regions in opened.values()), np.full(len(closed), -1)]
        )

    def mask(self, blocks: Blocks) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.regions), dtype=bool)
        for part, part_blocks in blocks.items():
            mask[np.flatnonzero(self.parts == part)[part_blocks]] = True
        return mask

    def named(self, mask: NDArray[np.bool_]) -> Blocks:
        mask = mask & (self.blocks >= 0)
        return {int(part): self.blocks[mask & (self.parts == part)] for part in np.unique(self.parts[mask])}

    def nearest(self, places: NDArray[np.float64], count: int) -> NDArray[np.bool_]:
        """So many blocks around each of some places."""
        mask, blocks = np.zeros(len(self.regions), dtype=bool), np.flatnonzero(self.blocks >= 0)
        mask[blocks[nearest(centres(self.regions[blocks]), places, count)]] = True
        return mask

    def meeting(self, boxes: NDArray[np.float64]) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.regions), dtype=bool)
        mask[meeting(boxes, self.regions)[1]] = True
        return mask

    def free_with(self, needed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The blocks that cost no further reading, if some are fetched."""
        is_rim = self.regions[:, IS_RIM] == 1
        is_free: NDArray[np.bool_] = is_rim | np.isin(
            self.parts, self.parts[needed & ~is_rim & (self.blocks >= 0)]
        )
        return is_free


def nearest(points: NDArray[np.float64], places: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """The positions of so many points around each of some places."""
    if len(points) == 0 or len(places) == 0:
        return np.arange(0)
    found: NDArray[np.intp] = KDTree(points, balanced_tree=False).query(places, min(count, len(points)))[1]
    return found.ravel()


def centres(boxes: NDArray[np.float64]) -> NDArray[np.float64]:
    return (boxes[:, :2] + boxes[:, 2:4]) / 2
