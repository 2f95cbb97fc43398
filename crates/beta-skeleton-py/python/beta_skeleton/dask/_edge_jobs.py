"""Jobs that give edges, on one tile."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _native
from ._binary import column_of_links
from ._job import Answer, Job, Question
from ._tables import TO, kept_columns

_ORDERS = ["source:order", "target:order"]


class EdgeJob(Job):
    def answer(self, question: Question) -> Answer:
        rows, owned, is_done = question.rows, question.owned, question.is_done
        is_inner = rows["is_inner"].to_numpy()
        if is_done is not None and not is_inner.any():
            owned = owned[~is_done[owned]]
        found = self.run(question, owned, question.barriers)
        sources, targets = found["sites"].reshape(-1, 2).T
        goes_inside = is_inner[sources] | is_inner[targets]
        is_wanted = ~goes_inside if is_done is None else goes_inside | ~is_done[found["owners"]]
        wanted = np.flatnonzero(is_wanted)
        sources, targets = sources[wanted], targets[wanted]

        prefix = "" if question.targets is None else TO
        columns: dict[str, Any] = {
            "source": rows["id"].array.take(sources),
            "target": rows[prefix + "id"].array.take(targets),
            **{name: found[name][wanted] for name in _native.columns(self.options) if name in found},
        }
        of_sources, of_targets = kept_columns(rows), kept_columns(rows, prefix)
        for name in of_sources | of_targets:
            for end, kept, sites in (("source", of_sources, sources), ("target", of_targets, targets)):
                if name in kept:
                    columns[f"{end}_{name}"] = kept[name].take(sites)
        for name, sites in zip(_ORDERS, (sources, targets), strict=True):
            columns[name] = rows["order"].to_numpy()[sites]
        columns["geometry"] = column_of_links(found["points"].reshape(-1, 2, 2).take(wanted, axis=0))
        return Answer(pandas.DataFrame(columns, copy=False), found["needs"].reshape(-1, 2), found["interior"])

    def result(self, question: Question, settled: list[Any]) -> Any:
        rows = pandas.concat([self.answer(question).rows, *settled], ignore_index=True)
        # Each answer is in order already, of which a stable sort makes use.
        sources, targets = (rows.pop(name).to_numpy() for name in _ORDERS)
        return rows.take(np.argsort(self._keys(sources, targets), kind="stable")).reset_index(drop=True)

    def _keys(self, sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[Any]:
        """What the rows are sorted by. Complex numbers sort as pairs."""
        return np.asarray(sources + 1j * targets)

    def frame(self, result: Any, id_name: Any) -> Any:
        return result


class NearestJob(EdgeJob):
    """Its reaches have no end, so a tile has inner blocks only if it has borrowed all the others."""

    def _keys(self, sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[Any]:
        """One answer has all the rows of a source, by rank."""
        return sources
