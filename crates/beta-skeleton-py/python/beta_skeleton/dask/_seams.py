"""Making the cells of different tiles share their vertices.

Two tiles each draw the border between their cells, which is their *seam*. They agree to within rounding, or within the
tolerance where a curve ends at a site that only one of them has.

1. *Weld*: each vertex of a seam moves to the nearest that the earlier tile has on that seam. Nearly all of the seam
   then coincides. This only spares slivers, and nothing rests on it.
2. *Stitch*: each tile lays its cells over those around it, and the engine makes one plane graph of them. A cell's shape
   depends only on the cells that touch it, so all tiles agree, and the whole is a valid coverage.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas
import pyarrow
from numpy.typing import NDArray
from scipy.spatial import KDTree

from .. import _native
from .._jobs import Found, Job
from ._binary import aligned
from ._blocks import Blocks, meeting
from ._tasks import task

#: The flat coordinates, and the offsets of the rings, the polygons and the cells.
Ragged: TypeAlias = tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]

#: Each point is one complex number, so that it can be hashed and sorted.
Vertices: TypeAlias = NDArray[np.complex128]


class Seams(NamedTuple):
    """What all the tiles agree on, in the input's coordinates."""

    job: Job
    largest_coordinate: float
    #: How far apart two tiles may draw one border.
    width: float


class Drawing(NamedTuple):
    """The cells of one tile."""

    #: A piece without geometry.
    rows: Any
    #: An Arrow array: for each row its polygons, their rings, and the flat coordinates of those.
    cells: Any
    #: For each other tile, the vertices of the seam with it.
    seams: dict[int, Vertices]


def drawing_of(rows: Any, owned: NDArray[np.int64], found: Found) -> Drawing:
    """From the cells of all the rows that a tile has, which have the column `part`."""
    cells = _nested(found)
    parts = rows["part"].to_numpy()
    others = {
        int(part): _vertices(cells.filter(parts == part)) for part in np.unique(np.delete(parts, owned))
    }
    if not others:
        return Drawing(rows, cells, {})
    cells = cells.take(owned)
    vertices = _vertices(cells)
    on_seams = np.unique(vertices[_is_among(vertices, np.concatenate(list(others.values())))])
    seams = {part: on_seams[_is_among(on_seams, of_part)] for part, of_part in others.items()}
    return Drawing(rows.iloc[owned], cells, seams)


def stitched(drawings: list[Any], halos: dict[int, Blocks], seams: Seams) -> list[Any]:
    """For each tile's delayed `Drawing`, one that fits all the others. `halos` has the blocks around each tile."""
    vertices = [task(_seams_of, drawing) for drawing in drawings]
    welded = [
        task(_welded, drawing, tile, {part: vertices[part] for part in halos[tile] if part < tile}, seams)
        for tile, drawing in enumerate(drawings)
    ]
    results = []
    for tile, drawing in enumerate(welded):
        around = {part: task(_cells_of, welded[part], blocks) for part, blocks in halos[tile].items()}
        results.append(task(_stitched, drawing, tile, around, seams))
    return results


def _seams_of(drawing: Drawing) -> dict[int, Vertices]:
    return drawing.seams


def _cells_of(drawing: Drawing, blocks: NDArray[np.int64]) -> Any:
    return drawing.cells.filter(np.isin(drawing.rows["block"], blocks))


def _welded(drawing: Drawing, tile: int, earlier: dict[int, dict[int, Vertices]], seams: Seams) -> Drawing:
    """Step 1. Where several tiles meet, the earliest has the last word."""
    moves: dict[complex, complex] = {}
    for part in sorted(earlier, reverse=True):
        ours, theirs = drawing.seams.get(part, ()), earlier[part].get(tile, ())
        if len(ours) and len(theirs):
            distances, nearest = KDTree(_points(theirs)).query(_points(ours))
            is_near = distances <= seams.width
            moves.update(zip(ours[is_near].tolist(), theirs[nearest[is_near]].tolist(), strict=True))
    if not moves:
        return drawing
    _, rings, polygons, cells = ragged(drawing.cells)
    vertices = _vertices(drawing.cells).copy()
    positions = pandas.Index(list(moves)).get_indexer(vertices)
    vertices[positions >= 0] = np.array(list(moves.values()))[positions[positions >= 0]]
    moved = {"coordinates": vertices.view(np.float64), "rings": rings, "polygons": polygons, "cells": cells}
    return drawing._replace(cells=_nested(moved))


def _stitched(drawing: Drawing, tile: int, around: dict[int, Any], seams: Seams) -> Drawing:
    """Step 2."""
    _, boxes = _boxes(drawing.cells)
    boxes += seams.width * np.array([-2, -2, 2, 2])
    tiles = {tile: drawing.cells}
    for part, cells in around.items():
        positions, others = _boxes(cells)
        near = positions[np.unique(meeting(boxes, others)[1])]
        if len(near):
            tiles[part] = cells.take(near)
    if len(tiles) == 1:
        return drawing
    parts = sorted(tiles)
    numbers = np.repeat(parts, [len(tiles[part]) for part in parts])
    cells = ragged(pyarrow.concat_arrays([tiles[part] for part in parts]))
    found = _native.stitched(seams.job, cells, numbers, seams.largest_coordinate, seams.width)
    return drawing._replace(cells=_nested(found).filter(numbers == tile))


def ragged(cells: Any) -> Ragged:
    offsets = []
    for _ in range(3):
        starts = cells.offsets.to_numpy() if len(cells) else np.zeros(1, dtype=np.int64)
        offsets.append(starts - starts[0])
        cells = cells.flatten()
    return aligned(cells.to_numpy()), offsets[2] // 2, offsets[1], offsets[0]


def _nested(found: Found) -> Any:
    cells = pyarrow.array(found["coordinates"])
    for offsets in (2 * found["rings"], found["polygons"], found["cells"]):
        cells = pyarrow.LargeListArray.from_arrays(offsets, cells)
    return cells


def _vertices(cells: Any) -> Vertices:
    return ragged(cells)[0].view(np.complex128)


def _points(vertices: Any) -> NDArray[np.float64]:
    return np.column_stack([vertices.real, vertices.imag])


def _is_among(vertices: Vertices, others: Vertices) -> NDArray[np.bool_]:
    is_among: NDArray[np.bool_] = pandas.Index(vertices, copy=False).isin(others)
    return is_among


def _boxes(cells: Any) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The positions of the cells that are not empty, and their boxes."""
    coordinates, rings, polygons, firsts = ragged(cells)
    starts = rings[polygons[firsts]]
    positions, points = np.flatnonzero(np.diff(starts)), coordinates.reshape(-1, 2)
    ends = [extreme.reduceat(points, starts[positions]) for extreme in (np.minimum, np.maximum)]
    return positions, np.column_stack(ends)
