"""A tessellation with a buffer, on one tile. A cell depends only on the sites within twice the buffer."""

from __future__ import annotations

from typing import Any

import geopandas
import numpy as np
import pandas
import shapely
from numpy.typing import NDArray

from .. import _native
from .._cells import shapes_of
from .._diagrams import cell_fields, diagram_choices
from ._blocks import grown, meeting
from ._job import Answer, Job, Question
from ._layers import Part
from ._tables import BARE, Plane, binary, kept_columns, piece_of
from ._tasks import task

#: A line whose box is this many buffers across is taken segment by segment.
_LONG = 8


class TessellationJob(Job):
    def __init__(self, buffer: float, tolerance: float) -> None:
        self.buffer, self.tolerance, self.choices = (
            buffer,
            tolerance,
            diagram_choices("fair", None, None, None),
        )
        # With room for chords that stray from their arcs.
        self.reach = 1.01 * buffer + tolerance

    def reaches(self, layer: _native.Layer, boxes: NDArray[np.float64]) -> NDArray[np.float64]:
        return grown(boxes, 2 * self.reach)

    def shared(self, barriers: list[Part], plane: Plane) -> tuple[Any, list[Part]]:
        if not barriers:
            return None, []
        pieces = [task(piece_of, own.table) for own in barriers]
        return task(self._enclosures, plane, *pieces).persist(), []

    def _enclosures(self, plane: Plane, *pieces: Any) -> Any:
        """Their outlines in the plane, with their boxes."""
        found = _native.enclosures(plane.layer(pandas.concat(pieces), "barriers"), self.choices)
        offsets = (found["rings"], found["polygons"], np.arange(len(found["polygons"])))
        shapes = shapes_of(found["coordinates"].reshape(-1, 2), offsets)
        return pandas.DataFrame(shapely.bounds(shapes)).assign(
            wkb=pandas.Series(shapely.to_wkb(shapes), dtype=object)
        )

    def answer(self, question: Question) -> Answer:
        sites, boxes = self._boxes(question)
        is_owned = np.isin(sites, question.owned)
        near, regions = meeting(grown(boxes[is_owned], 2 * self.reach), question.unseen)
        needs = np.column_stack([sites[is_owned][near], regions])
        settled = np.setdiff1d(question.owned, needs[:, 0])
        wanted = settled if question.is_done is None else settled[~question.is_done[settled]]
        wanted = wanted[:0] if question.is_seam_only else wanted
        cells = self._cells(question, boxes)[wanted] if len(wanted) else np.empty(0, dtype=object)
        rows = question.rows.iloc[wanted].drop(columns="wkb").assign(cell=geopandas.array.from_shapely(cells))
        return Answer(rows, needs, np.setdiff1d(settled, wanted))

    def _boxes(self, question: Question) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Boxes that cover the sites, each with its site's position."""
        boxes = question.layer.outlines().reshape(-1, 6)[:, :4]
        long = np.flatnonzero((boxes[:, 2:] - boxes[:, :2]).max(axis=1) > _LONG * self.buffer)
        long = long[shapely.get_dimensions(shapely.from_wkb(binary(question.rows.iloc[long]))) < 2]
        whole = np.setdiff1d(np.flatnonzero(~np.isnan(boxes[:, 0])), long)
        segments = question.layer.segments()
        owners = np.repeat(np.arange(len(boxes)), segments["counts"])
        is_taken = np.isin(owners, long)
        ends = np.sort(segments["ends"].reshape(-1, 2, 2)[is_taken], axis=1).reshape(-1, 4)
        return np.concatenate([whole, owners[is_taken]]), np.concatenate([boxes[whole], ends])

    def _cells(self, question: Question, boxes: NDArray[np.float64]) -> NDArray[np.object_]:
        barriers = None
        if question.shared is not None:
            _, near = meeting(grown(boxes, self.reach), question.shared[[0, 1, 2, 3]].to_numpy())
            barriers = BARE.layer(question.shared.iloc[np.unique(near)])
        layers = (question.layer, None, barriers)
        fields = cell_fields(_native.tessellation(layers, None, self.buffer, self.tolerance, self.choices, 1))
        return shapes_of(fields["coordinates"], fields["offsets"])

    def frame(self, rows: Any, crs: Any, id_name: Any) -> Any:
        rows = rows.sort_values("order")
        frame = geopandas.GeoDataFrame(kept_columns(rows), geometry=rows["cell"].array, crs=crs)
        return frame.set_axis(pandas.Index(rows["id"].array, name=id_name))
