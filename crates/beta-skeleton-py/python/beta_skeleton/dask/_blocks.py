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
from ._binary import outlines_of
from ._tables import FAR

#: For some partitions, by their numbers, the numbers of some of their blocks.
Blocks: TypeAlias = dict[int, NDArray[np.int64]]
Regions: TypeAlias = NDArray[np.float64]

#: The most sites in a block, unless their boxes are all alike.
SIZE = 64

CHANGED = "a partition has other rows each time that it is computed; persist or save it first"

#: The places of a region's later numbers, and how many it has.
POINT, ARE_BARRIERS, IS_RIM, REACH, WIDTH = slice(4, 6), 6, 7, slice(8, 12), 12


def blocks_of(outlines: NDArray[np.float64]) -> NDArray[np.int64]:
    """Each row's block, given its outline in the input, or -1 if it has none. It does not depend on the rows' order."""
    return _native.blocks(outlines.ravel(), SIZE)


def regions_of(outlines: NDArray[np.float64], groups: NDArray[np.int64], are_barriers: bool) -> Regions:
    """One for each group from 0 on, given each site's box and point."""
    order = np.argsort(groups, kind="stable")[np.count_nonzero(groups < 0) :]
    if len(order) == 0:
        return np.empty((0, WIDTH))
    outlines, starts = outlines[order], np.flatnonzero(np.diff(groups[order], prepend=-1))
    low, high = np.minimum.reduceat(outlines[:, :2], starts), np.maximum.reduceat(outlines[:, 2:4], starts)
    rest = np.tile([float(are_barriers), 0.0, -FAR, -FAR, FAR, FAR], (len(starts), 1))
    return np.column_stack([low, high, outlines[starts, POINT], rest])


def piece_with(table: Any, blocks: NDArray[np.int64], rows: NDArray[Any]) -> Any:
    """A piece with the column `block`."""
    return table.iloc[rows].reset_index(drop=True).assign(block=blocks[rows])


def checksum_of(outlines: NDArray[np.float64]) -> int:
    """A number that shows if a partition's blocks may have changed. It does not depend on the rows' order."""
    return int(outlines.view(np.uint64).sum())


def whole_piece(table: Any, checksum: int) -> Any:
    """A table that has been computed again, with the column `block`."""
    outlines = outlines_of(table["wkb"])
    if checksum_of(outlines) != checksum:
        raise ValueError(CHANGED)
    return table.assign(block=blocks_of(outlines))


class Packed:
    """A piece with the column `block`, compressed to about half."""

    def __init__(self, piece: Any) -> None:
        # The columns' buffers go straight to the compressor and back, without a copy in the pickle.
        buffers: list[pickle.PickleBuffer] = []
        self._rest = pickle.dumps(piece, pickle.HIGHEST_PROTOCOL, buffer_callback=buffers.append)
        self._sizes = [buffer.raw().nbytes for buffer in buffers]
        self._buffers = [pyarrow.compress(buffer.raw(), "lz4").to_pybytes() for buffer in buffers]

    def __sizeof__(self) -> int:
        return len(self._rest) + sum(map(len, self._buffers))

    def piece(self, blocks: NDArray[np.int64]) -> Any:
        """The rows of some of its blocks."""
        pairs = zip(self._buffers, self._sizes, strict=True)
        buffers = [pyarrow.decompress(buffer, size, "lz4") for buffer, size in pairs]
        return _rows_of(pickle.loads(self._rest, buffers=buffers), blocks)


def _rows_of(piece: Any, blocks: NDArray[np.int64]) -> Any:
    return piece[np.isin(piece["block"], blocks)]


def serve(wanted: Blocks, piece: Any) -> dict[int, Any]:
    """For each tile, the blocks that it wants of a `whole_piece`. They are soon used, and so are not packed."""
    return {tile: _rows_of(piece, blocks) for tile, blocks in wanted.items()}


def unpacked(packs: dict[int, Any], blocks: Blocks) -> dict[int, Any]:
    """The wanted rows of each partition, from a `Packed` or from what it has served."""
    return {part: _unpacked(pack, blocks[part]) for part, pack in packs.items()}


def repacked(pack: Any, blocks: NDArray[np.int64]) -> Packed:
    return Packed(_unpacked(pack, blocks))


def _unpacked(pack: Any, blocks: NDArray[np.int64]) -> Any:
    return pack.piece(blocks) if isinstance(pack, Packed) else pack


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
