"""Centrelines, partition by partition. No site matters to another, so nothing is shuffled and there are no rounds."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas
import shapely

from .. import _native
from .._centrelines import columns_of_frame, lines_of
from .._jobs import Job
from .._sites import warn
from ._binary import CRS, column_of
from ._layers import Layers
from ._parquet import Result
from ._tables import Plane, kept_columns
from ._tasks import task


def centrelines(job: Job, layers: Layers) -> Any:
    meta = _partition(job, layers.meta, layers.plane, layers.crs)
    return Result(
        [task(_partition, job, part.table, layers.plane, layers.crs) for part in layers.sites], meta
    )


def _partition(job: Job, table: Any, plane: Plane, crs: str | None) -> Any:
    """The lines of a table's sites, as a binary frame."""
    tile = (np.arange(len(table), dtype=np.int64), np.empty(0), False)
    found = _native.run_tile(job, plane.layer(table, has_ids=True), None, None, tile)
    for warning in found["warnings"]:
        warn(warning)
    rows = table.drop(columns="wkb").take(found["sites"])
    numbers = {name: found[name] for name in _native.columns(job)}
    shapes = shapely.to_wkb(lines_of(found["coordinates"].reshape(-1, 2), found["paths"]))
    columns = columns_of_frame(rows["id"].array, numbers, kept_columns(rows))
    frame = pandas.DataFrame(columns | {"geometry": column_of(shapes)}, copy=False)
    frame.attrs = {CRS: crs}
    return frame
