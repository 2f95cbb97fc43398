"""Jobs that give edges, on one tile."""

from __future__ import annotations

from typing import Any

import geopandas
import pandas
import shapely

from .. import _native
from ._job import Answer, Job, Question
from ._tables import kept_columns

_ENDS = ("source", "target")
_ORDERS = ["source:order", "target:order"]
_POINTS = ["source:x", "source:y", "target:x", "target:y"]


class EdgeJob(Job):
    def answer(self, question: Question) -> Answer:
        rows, owned, is_done = question.rows, question.owned, question.is_done
        is_inner = rows["is_inner"].to_numpy()
        if is_done is not None and not is_inner.any():
            owned = owned[~is_done[owned]]
        found = self.run(question, owned, question.barriers)
        goes_inside = is_inner[found["sites"].reshape(-1, 2)].any(axis=1)
        is_wanted = ~goes_inside if is_done is None else goes_inside | ~is_done[found["owners"]]
        edges = found["sites"].reshape(-1, 2)[is_wanted]
        ends = dict(zip(_ENDS, edges.T, strict=True))
        columns: dict[str, Any] = {
            **{end: rows["id"].array.take(sites) for end, sites in ends.items()},
            **{name: found[name][is_wanted] for name in _native.columns(self.options) if name in found},
            **{
                f"{end}_{name}": column.take(sites)
                for name, column in kept_columns(rows).items()
                for end, sites in ends.items()
            },
            **dict(zip(_ORDERS, rows["order"].to_numpy()[edges].T, strict=True)),
            **dict(zip(_POINTS, found["points"].reshape(-1, 4)[is_wanted].T, strict=True)),
        }
        return Answer(pandas.DataFrame(columns), found["needs"].reshape(-1, 2), found["interior"])

    def frame(self, rows: Any, crs: Any, id_name: Any) -> Any:
        rows = rows.sort_values(_ORDERS, ignore_index=True)
        lines = shapely.linestrings(rows[_POINTS].to_numpy().reshape(-1, 2, 2))
        return geopandas.GeoDataFrame(rows.drop(columns=_ORDERS + _POINTS), geometry=lines, crs=crs)
