"""Jobs that give a cell for each site, on one tile."""

from __future__ import annotations

from typing import Any

import geopandas
import numpy as np
import pandas
import shapely

from .. import _native
from .._cells import cell_fields, shapes_of
from ._blocks import meeting
from ._job import Answer, Job, Question
from ._layers import Part
from ._tables import BARE, Plane, kept_columns, piece_of
from ._tasks import task


class TessellationJob(Job):
    def shared(self, barriers: list[Part], plane: Plane) -> tuple[Any, list[Part]]:
        if not barriers:
            return None, []
        pieces = [task(piece_of, part.table) for part in barriers]
        return task(self._enclosures, plane, *pieces).persist(), []

    def _enclosures(self, plane: Plane, *pieces: Any) -> Any:
        """Their outlines in the plane, with their boxes."""
        found = _native.enclosures(self.options, plane.layer(pandas.concat(pieces), "barriers"))
        offsets = (found["rings"], found["polygons"], np.arange(len(found["polygons"]), dtype=np.int64))
        shapes = shapes_of(found["coordinates"].reshape(-1, 2), offsets)
        return pandas.DataFrame(shapely.bounds(shapes)).assign(
            wkb=pandas.Series(shapely.to_wkb(shapes), dtype=object)
        )

    def answer(self, question: Question) -> Answer:
        owned = question.owned
        if question.is_done is not None:
            owned = owned[~question.is_done[owned]]
        found = self.run(question, owned, None if question.is_seam_only else self._enclosures_near(question))
        fields = cell_fields(found)
        cells = geopandas.array.from_shapely(shapes_of(fields["coordinates"], fields["offsets"]))
        rows = question.rows.iloc[found["sites"]].drop(columns="wkb").assign(cell=cells)
        return Answer(rows, found["needs"].reshape(-1, 2), found["interior"])

    def _enclosures_near(self, question: Question) -> _native.Layer | None:
        if question.shared is None:
            return None
        windows = _native.enclosure_windows(self.options, question.layer).reshape(-1, 4)
        _, near = meeting(windows, question.shared[[0, 1, 2, 3]].to_numpy())
        return BARE.layer(question.shared.iloc[np.unique(near)])

    def frame(self, rows: Any, crs: Any, id_name: Any) -> Any:
        rows = rows.sort_values("order")
        frame = geopandas.GeoDataFrame(kept_columns(rows), geometry=rows["cell"].array, crs=crs)
        return frame.set_axis(pandas.Index(rows["id"].array, name=id_name))
