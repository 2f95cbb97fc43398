"""The land that no cell takes, for a tessellation by enclosure.

An enclosure can span any number of tiles, so one task finds all that land. It needs only the sides at which a tile's
cells end: at the buffer, at a barrier, or at a seam.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _native
from .._jobs import Job
from ._binary import column_of_buffers
from ._seams import Drawing, ragged
from ._tables import BARE, Plane


def outer_sides(drawing: Drawing) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The sides of a tile's cells that have no cell of their enclosure beyond them, and those enclosures."""
    coordinates, rings, polygons, cells = ragged(drawing.cells)
    points = coordinates.reshape(-1, 2)
    starts = np.delete(np.arange(len(points)), rings[1:] - 1)
    enclosures = np.repeat(drawing.rows["enclosure"].to_numpy(), np.diff(rings[polygons[cells]]))[starts]
    numbers = pandas.factorize(coordinates.view(np.complex128))[0]
    ends = np.sort(np.column_stack([numbers[starts], numbers[starts + 1]]), axis=1)
    is_outer = ~pandas.DataFrame(np.column_stack([ends, enclosures])).duplicated(keep=False).to_numpy()
    starts = starts[is_outer]
    return np.column_stack([points[starts], points[starts + 1]]), enclosures[is_outer]


def land(
    job: Job, plane: Plane, blocks: Any, box: list[float], *of_tiles: tuple[NDArray[Any], NDArray[Any]]
) -> tuple[NDArray[np.int64], Any]:
    """The enclosures that have free land, and that land as well-known binary. `box` is that of all the sites."""
    sides, enclosures = (np.concatenate(arrays) for arrays in zip(*of_tiles, strict=True))
    outlines = None if blocks is None else BARE.layer(blocks)
    found = _native.free_land(job, plane.layer_of_points(sides), enclosures, outlines, box)
    areas = (found["coordinates"], found["rings"], found["polygons"], found["cells"])
    numbers = np.flatnonzero(np.diff(found["cells"]))
    return numbers, column_of_buffers(_native.binary_of_areas(areas)).take(numbers)
