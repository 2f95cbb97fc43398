"""Jobs that give a cell for each site, on one tile."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _native
from .._jobs import options_of
from ._binary import column_of_buffers, outlines_of
from ._blocks import Blocks, meeting
from ._job import Answer, Job, Question
from ._land import land, outer_sides
from ._layers import Layers, Part
from ._seams import Drawing, Seams, drawing_of, ragged, stitched
from ._tables import BARE, Plane, kept_columns
from ._tasks import task

#: A straight piece of a cell strays from its curve by at most this part of the buffer, whatever the tolerance.
_PART_OF_BUFFER = 1 / 256

#: A degree of latitude. One of longitude is no longer.
_METRES_PER_DEGREE = 111_195

#: No longitude of a cell is beyond this, even if it is drawn across the antimeridian.
_LARGEST_LONGITUDE = 720.0


class TessellationJob(Job):
    """The rounds only find the blocks that a tile needs. The last pass draws all its cells at once, so they fit."""

    has_halo = True

    def shared(self, barriers: list[Part], plane: Plane) -> tuple[Any, list[Part]]:
        if not barriers:
            return None, []
        return task(self._enclosures, plane, *(part.table for part in barriers)).persist(), []

    def _enclosures(self, plane: Plane, *tables: Any) -> Any:
        """Their outlines in the plane, with their boxes."""
        found = _native.enclosures(self.options, plane.layer(pandas.concat(tables), "barriers"))
        each_alone = np.arange(len(found["polygons"]), dtype=np.int64)
        areas = (found["coordinates"], found["rings"], found["polygons"], each_alone)
        shapes = column_of_buffers(_native.binary_of_areas(areas))
        return pandas.DataFrame(outlines_of(shapes)[:, :4]).assign(wkb=shapes)

    def answer(self, question: Question) -> Answer:
        found = self.run(question._replace(is_seam_only=True), question.owned, None)
        return Answer(None, found["needs"].reshape(-1, 2), found["interior"])

    def result(self, question: Question, settled: list[Any]) -> Drawing:
        # The cells of the other tiles' sites show where the seams are.
        count = len(question.rows) if len(question.owned) else 0
        near = self._enclosures_near(question)
        blocks = None if question.shared is None else BARE.layer(question.shared.iloc[near])
        found = self.run(question, np.arange(count, dtype=np.int64), blocks)
        rows = question.rows.drop(columns="wkb").take(found["sites"])
        if self._is_by_enclosure():
            # The tile numbers its blocks from 1, and so does the whole set.
            rows = rows.assign(enclosure=np.append(0, near + 1)[found["enclosure"]])
        return drawing_of(rows, np.flatnonzero(np.isin(found["sites"], question.owned)), found)

    def _is_by_enclosure(self) -> bool:
        return bool(options_of(self.options)["enclosures"])

    def _enclosures_near(self, question: Question) -> NDArray[np.int64]:
        """The positions of the blocks that a tile needs."""
        if question.shared is None:
            return np.arange(0, dtype=np.int64)
        windows = _native.enclosure_windows(self.options, question.layer).reshape(-1, 4)
        _, near = meeting(windows, question.shared[[0, 1, 2, 3]].to_numpy())
        return np.unique(near)

    def joined(self, results: list[Any], halos: dict[int, Blocks], layers: Layers) -> list[Any]:
        buffer, tolerance = (options_of(self.options)[name] for name in ("buffer", "tolerance"))
        # Each of two tiles may stray by so much.
        width = 2 * min(buffer * _PART_OF_BUFFER, tolerance or buffer)
        if layers.plane.facing is not None:
            seams = Seams(self.options, _LARGEST_LONGITUDE, width / _METRES_PER_DEGREE)
        else:
            boxes = np.array([part.summary.whole[:4] for part in layers.sites])
            seams = Seams(self.options, float(np.nan_to_num(np.abs(boxes)).max()) + 2 * buffer, width)
        return stitched(results, halos, seams)

    def further_partitions(self, results: list[Any], shared: Any, layers: Layers) -> list[Any]:
        if not self._is_by_enclosure():
            return []
        boxes = np.array(
            [part.summary.whole[:4] for part in layers.sites if part.summary.count] or [np.zeros(4)]
        )
        box = [*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist()]
        sides = [task(outer_sides, drawing) for drawing in results]
        found = task(land, self.options, layers.plane, shared, box, *sides)
        return [task(_partition_of_land, found, self.meta(layers))]

    def frame(self, result: Drawing, id_name: Any) -> Any:
        shapes = column_of_buffers(_native.binary_of_areas(ragged(result.cells)))
        ids, kept = result.rows["id"].array, kept_columns(result.rows)
        if not self._is_by_enclosure():
            frame = pandas.DataFrame({**kept, "geometry": shapes}, copy=False)
            return frame.set_axis(pandas.Index(ids, name=id_name))
        for name in kept.keys() & {"id", "enclosure"}:
            raise ValueError(f"keep: cells have a column {name!r} of their own")
        # The rows of land have no values there, and all partitions must have the same types.
        columns = {name: _nullable(values) for name, values in {"id": ids, **kept}.items()}
        columns = {"id": columns["id"], "enclosure": result.rows["enclosure"].array} | columns
        return pandas.DataFrame(columns | {"geometry": shapes}, copy=False)


def _nullable(values: Any) -> Any:
    is_of_numpy = isinstance(values, pandas.arrays.NumpyExtensionArray)
    return pandas.array(values.to_numpy()) if is_of_numpy and values.dtype.kind in "iub" else values


def _partition_of_land(found: tuple[NDArray[np.int64], Any], meta: Any) -> Any:
    enclosures, shapes = found
    frame = meta.reindex(range(len(enclosures))).assign(enclosure=enclosures, geometry=shapes)
    frame.attrs = dict(meta.attrs)
    return frame
