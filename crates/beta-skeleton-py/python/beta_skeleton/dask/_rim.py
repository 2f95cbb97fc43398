"""The rim of a partition: the blocks that the rounds are likely to want, which are kept from the first reading.

It is a guess, made before anything is known of the other partitions. A wrong one costs a reading, and never an edge.
"""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ._blocks import REACH, Regions, centres, meeting, nearest

#: Another partition may lie in a void: an empty square of so many cells a side, in a grid over this one. The square
#: may hang over the side, as it does where the outline has a step.
_VOID, _GRID = 8, 32

#: How many blocks around each of the outer ones are kept too.
_AROUND = 3

#: A rim of more than this part of the blocks is not kept, so that the workers never hold most of the sites.
_MOST = 0.6

#: A set of up to so many sites is *small*: all its tables together take less memory than the work on one tile.
_SMALL_SET = 1_000_000


def is_small(site_count: int) -> bool:
    return site_count <= _SMALL_SET


def rim_of(regions: Regions, site_count: int) -> NDArray[np.bool_]:
    """For each block, whether it is in the rim. `site_count` is about that of the whole set."""
    if len(regions) == 0:
        return np.zeros(0, dtype=bool)
    places, reaches = centres(regions), regions[:, REACH]
    low, high = np.percentile(places, [1, 99], axis=0)
    is_rim: NDArray[np.bool_] = np.asarray(((reaches[:, :2] <= low) | (reaches[:, 2:] >= high)).any(axis=1))
    if not is_rim.all():
        is_rim[meeting(reaches, _voids(places, low, high))[0]] = True
    is_rim[nearest(places, places[is_rim], _AROUND)] = True
    # The rims of a small set may take as much as those of the largest small set.
    is_kept = is_rim.mean() * site_count <= _MOST * max(site_count, _SMALL_SET)
    return is_rim if is_kept else np.zeros_like(is_rim)


def _voids(
    places: NDArray[np.float64], low: NDArray[np.float64], high: NDArray[np.float64]
) -> NDArray[np.float64]:
    cells = ((places.clip(low, high) - low) / (high - low) * _GRID).astype(int).clip(0, _GRID - 1)
    is_filled = np.zeros((_GRID, _GRID), dtype=bool)
    is_filled[cells[:, 0], cells[:, 1]] = True
    windows = sliding_window_view(np.pad(is_filled, _VOID - 1), (_VOID, _VOID))
    corners = np.argwhere(~windows.any(axis=(2, 3))) - (_VOID - 1)
    return np.column_stack([low + (high - low) * corner / _GRID for corner in (corners, corners + _VOID)])
