"""The first look at each partition: its faults, and where its sites lie."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import dask
import dask.dataframe
import numpy as np
from numpy.typing import NDArray

from .._native import Layer
from .._output import counted
from .._sites import warn
from ._blocks import (
    IS_RIM,
    POINT,
    REACH,
    WIDTH,
    Packed,
    Regions,
    blocks_of,
    centres,
    checksum_of,
    piece_with,
    regions_of,
)
from ._rim import rim_of
from ._tables import BARE, Plane
from ._tasks import task

#: As `Job.reaches`.
Reaches: TypeAlias = Callable[[Layer, NDArray[np.float64]], NDArray[np.float64]]

#: How many sites stand for a partition.
SAMPLES = 64

#: Reaches are found from the points of about so many sites of each block. More would hardly narrow them.
_POINTS_OF_BLOCK = 10

#: How many sites without geometry a warning names.
_NAMED = 5


class Ids(NamedTuple):
    """What messages call a layer that has ids, and the keyword that names their column."""

    layer: str
    keyword: str


@dataclass(frozen=True)
class Summary:
    """What the client learns of a partition."""

    count: int
    checksum: int
    #: The region of all its sites, or NaN.
    whole: Regions
    #: The blocks of its rim.
    rim: NDArray[np.int64]
    #: The middles of some of its sites, in the input's coordinates and in the plane.
    samples: NDArray[np.float64]
    samples_in_plane: NDArray[np.float64]
    #: Its least id and its greatest, if it has any. None if ids have no order.
    id_range: tuple[Any, ...] | None
    #: A table with one of its rows, if it has any.
    first_row: Any
    empty_count: int
    empty_ids: list[Any]
    warnings: list[str]


def survey(
    table: Any, plane: Plane, name: str, reaches: Reaches | None, ids: Ids | None, part_count: int
) -> tuple[Regions, Packed, Packed, Summary]:
    """The fields of a table's `Part`. Barriers have no reaches and no rim. The ids are checked if `ids` is given."""
    are_barriers = reaches is None
    id_range = None if ids is None else _checked_range(table["id"], name, ids)
    outlines, in_input, warnings = plane.outlined(table, name)
    blocks = blocks_of(in_input)
    present = np.flatnonzero(blocks >= 0)
    regions = regions_of(outlines, blocks, are_barriers)
    whole = regions_of(regions, np.zeros(len(regions), dtype=np.int64), are_barriers)
    if reaches is not None:
        step = max(1, len(present) // (_POINTS_OF_BLOCK * len(regions) + 1))
        points = outlines[present[::step], POINT]
        regions[:, REACH] = reaches(BARE.layer_of_points(points), regions[:, :4])
        regions[:, IS_RIM] = rim_of(regions, part_count * len(table))
    rim = np.flatnonzero(regions[:, IS_RIM])
    samples = np.random.default_rng(0).choice(present, min(SAMPLES, len(present)), replace=False)
    summary = Summary(
        count=len(present),
        checksum=checksum_of(in_input),
        whole=whole[0] if len(whole) else np.full(WIDTH, np.nan),
        rim=rim,
        samples=centres(in_input[samples]),
        samples_in_plane=centres(outlines[samples]),
        id_range=id_range,
        first_row=table.take(np.arange(min(1, len(table)))),
        empty_count=len(table) - len(present),
        empty_ids=table["id"][blocks < 0].iloc[:_NAMED].tolist(),
        warnings=[text for text in warnings if not text.startswith("features without geometry")],
    )
    representatives = piece_with(table, blocks, np.unique(blocks, return_index=True)[1])
    return regions, Packed(piece_with(table, blocks, np.isin(blocks, rim))), Packed(representatives), summary


def _checked_range(values: Any, name: str, ids: Ids) -> tuple[Any, ...] | None:
    if values.isna().any():
        raise ValueError(f"{name}, row {int(values.isna().argmax())}: its id is missing")
    _refuse_repeats(values.to_frame(), ids)
    try:
        return (values.min(), values.max()) if len(values) else ()
    except TypeError:
        return None


def _refuse_repeats(rows: Any, ids: Ids) -> None:
    repeats = rows["id"][rows["id"].duplicated()].iloc[:1].tolist()
    if repeats:
        raise ValueError(
            f"{ids.layer}: the id {repeats[0]!r} is that of more than one row; "
            f"if each file has an index of its own, name a column with {ids.keyword}="
        )


def check_ids(tables: list[Any], summaries: list[Summary], meta: Any, ids: Ids) -> None:
    """Refuses an id that two partitions have. Only if their ranges overlap are the ids brought together."""
    ranges = [summary.id_range for summary in summaries if summary.id_range != ()]
    if all(ranges):
        ordered = sorted(id_range for id_range in ranges if id_range)
        if all(first[1] < second[0] for first, second in pairwise(ordered)):
            return
    frame = dask.dataframe.from_delayed(
        [table[["id"]] for table in tables], meta=meta[["id"]], verify_meta=False
    )
    dask.compute(*(task(_refuse_repeats, part, ids) for part in frame.shuffle("id").to_delayed()))


def pass_on_warnings(name: str, summaries: list[Summary]) -> None:
    """One of each kind, with the largest numbers that any partition had."""
    texts = sorted(
        {text for summary in summaries for text in summary.warnings}, key=lambda text: (len(text), text)
    )
    for text in {re.sub(r"\d+", "", text): text for text in texts}.values():
        warn(f"{name}: {text}")
    if count := sum(summary.empty_count for summary in summaries):
        named = ", ".join(map(repr, [id for summary in summaries for id in summary.empty_ids][:_NAMED]))
        warn(
            f"{name}: {counted(count, 'row')} without geometry, and so isolated: {named}{', …' * (count > _NAMED)}"
        )
