"""Why two sites are joined, or are not."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import skeleton_options
from ._graphs import graph
from ._help import with_arguments_of
from ._jobs import Layers, Reading, checked
from ._links import Shape
from ._output import Destination
from ._pictures import fitted_svg
from ._result import plain
from ._sites import Sites, Source


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Explanation:
    """Whether two sites are joined, and why. As text it says so in words, and a notebook draws it.

    Attributes:
        is_joined: Whether they are.
        distance: How far apart they are, unless they are blocked.
        points: Shape (2, 2). Their witness, the earlier site's point first, unless they are blocked.
        blockers: The ids of some sites that together block the pair. Each of those sites is needed for that.
        blocking_barriers: The positions of the barriers that are needed too, to block the pair.
        blocking_targets: With `to`, the ids of the second layer's sites that are needed too.
    """

    is_joined: bool
    distance: float | None
    points: NDArray[np.float64] | None
    blockers: list[Any]
    blocking_barriers: list[int]
    blocking_targets: tuple[Any, ...] = ()
    _words: str
    _sources: tuple[Source | None, ...]
    #: The rule, the other options, and the two positions.
    _question: tuple[tuple[float, str, bool], dict[str, Any], list[int]]

    def to_file(self, path: str | PathLike[str]) -> None:
        """Draws the scene and the parameter square, as SVG, or on a page that has the words too."""
        if Path(path).suffix.lower() not in (".svg", ".html", ".htm"):
            raise ValueError(
                f"an explanation is drawn as SVG, so name a .svg file or an .html page, not {str(path)!r}"
            )
        self._write((path, None, None))

    def _write(self, to: Destination) -> bytes:
        (beta, shape, is_open), options, sites = self._question
        options = skeleton_options(shape, is_open, options["max_distance"], None, options["engine"])
        job = {"explain": {"sites": sites, "beta": beta, **options, "picture": True}}
        scenes = _native.Scenes([source.for_reader() for source in self._sources if source], 0)
        shapes = {"picture": _native.run(job, scenes, 0)["picture"]}
        rows = {
            "sites": np.empty(0, dtype=np.int64),
            "width": 0,
            "shapes": shapes,
            "notes": [(self._words, False)],
        }
        return _native.write(job, scenes, rows, [[], []], to)[0]

    def _repr_svg_(self) -> str | None:
        is_empty = self.points is None and not (
            self.blockers or self.blocking_barriers or self.blocking_targets
        )
        return None if is_empty else fitted_svg(self._write((None, "svg", None)))

    def __repr__(self) -> str:
        return self._words


@with_arguments_of(graph)
def explain(
    sites: Sites,
    a: Any,
    b: Any,
    beta: float = 1.0,
    *,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lonlat: bool | None = None,
    split: bool = False,
) -> Explanation:
    """Whether two sites are joined, and why.

    Args:
        a: The id of one site.
        b: The id of the other.
        to: A second layer, in which `b` is. Its sites block too.

    >>> explain([[0, 0], [1, 0], [2, 0]], 0, 2)
    Sites 0 and 2 are not joined (closed disc, β = 1).
    Site 1 blocks every neighbourhood between them.
    """
    options = skeleton_options(shape, open, max_distance, None, engine)
    job = checked("explain", beta=float(beta), **options)
    layers = Layers(sites, Reading(None, lonlat, split, (), None), to=to, barriers=barriers)
    ids = plain(layers.ids)
    target_ids = [] if to is None else plain(layers.inputs["to"].ids)
    positions = []
    for id, known in ((a, ids), (b, ids if to is None else target_ids)):
        if id not in known:
            raise ValueError(f"there is no site {id!r}")
        positions.append(known.index(id))
    job["explain"]["sites"], node_count = positions, len(ids) + len(target_ids)
    found, sources = layers.run(job), layers.fields_of_result()
    edge, blockers = found.get("graph"), found["blockers"].tolist() if "blockers" in found else []
    return Explanation(
        is_joined=found["answers"] == ["yes"],
        distance=float(edge["distance"][0]) if edge else None,
        points=edge["points"].reshape(2, 2) if edge else None,
        blockers=[ids[site] for site in blockers if site < len(ids)],
        blocking_targets=tuple(
            target_ids[site - len(ids)] for site in blockers if len(ids) <= site < node_count
        ),
        blocking_barriers=[site - node_count for site in blockers if site >= node_count],
        _words=found["words"][0],
        _sources=(sources["_source"], sources["_targets"], sources["_barriers"]),
        _question=((float(beta), shape, bool(open)), options, positions),
    )
