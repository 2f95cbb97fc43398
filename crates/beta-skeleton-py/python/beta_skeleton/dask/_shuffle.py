"""Making partitions spatial. That changes only the time that a job takes, and never its result."""

from __future__ import annotations

from typing import Any

import dask
import dask.dataframe
import numpy as np
import shapely
from numpy.typing import NDArray

from ._binary import outlines_of
from ._blocks import centres
from ._survey import Summary
from ._tasks import task

#: Partitions are spatial if this part of their samples are nearest to one of their own.
_SPATIAL = 0.7


def are_spatial(summaries: list[Summary]) -> bool:
    """Unlike a comparison of boxes, this is not misled by an outlier or a river."""
    if sum(summary.count > 0 for summary in summaries) < 2:
        return True
    points = shapely.points(np.concatenate([summary.samples for summary in summaries]))
    parts = np.repeat(np.arange(len(summaries)), [len(summary.samples) for summary in summaries])
    asked, nearest = shapely.STRtree(points).query_nearest(points, exclusive=True, all_matches=False)
    return bool(np.count_nonzero(parts[asked] == parts[nearest]) >= _SPATIAL * len(asked))


def shuffled(tables: list[Any], summaries: list[Summary], meta: Any) -> list[Any]:
    """The same rows in as many tables as have any, which are the leaves of a k-d tree of the samples."""
    filled = [summary for summary in summaries if summary.count > 0]
    weighted = [
        np.column_stack(
            [summary.samples, np.full(len(summary.samples), summary.count / len(summary.samples))]
        )
        for summary in filled
    ]
    samples, count = np.concatenate(weighted), len(filled)
    shared = dask.delayed(samples, traverse=False)
    pieces = [task(_with_tiles, table, shared, count) for table in tables]
    frame = dask.dataframe.from_delayed(pieces, meta=_with_tiles(meta, samples, count), verify_meta=False)
    frame = frame.set_index("tile", divisions=[*range(count), count - 1])
    # Workers can spill what they keep. The local scheduler cannot, and so shuffles again for each pass.
    if dask.config.get("scheduler", None) in ("dask.distributed", "distributed"):
        frame = frame.persist()
    return [task(_as_table, piece) for piece in frame.to_delayed()]


def _with_tiles(table: Any, samples: NDArray[np.float64], count: int) -> Any:
    return table.assign(tile=_leaves(centres(outlines_of(table["wkb"])), samples, count))


def _leaves(places: NDArray[np.float64], samples: NDArray[np.float64], count: int) -> NDArray[np.int64]:
    """For each place, one of so many leaves that hold about equal weights of samples."""
    leaves = np.zeros(len(places), dtype=np.int64)
    if count == 1 or len(places) == 0 or len(samples) == 0:
        return leaves
    axis = int(np.ptp(np.percentile(samples[:, :2], [10, 90], axis=0), axis=0).argmax())
    samples, half = samples[samples[:, axis].argsort()], count // 2
    weights = samples[:, 2].cumsum()
    middle = int(np.searchsorted(weights, weights[-1] * half / count))
    is_low = places[:, axis] <= samples[middle, axis]
    leaves[is_low] = _leaves(places[is_low], samples[: middle + 1], half)
    leaves[~is_low] = half + _leaves(places[~is_low], samples[middle + 1 :], count - half)
    return leaves


def _as_table(piece: Any) -> Any:
    return piece.sort_values("order").reset_index(drop=True)
