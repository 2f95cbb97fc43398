"""Why two sites are joined, or are not."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import skeleton_choices
from ._links import Shape
from ._pictures import fitted_svg
from ._result import Destination, plain
from ._sites import Sites, Source, read, read_beside


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Explanation:
    """Whether two sites are joined, and why. As text it says so in words, and a notebook draws it.

    Attributes:
        is_joined: Whether they are.
        distance: How far apart they are, unless they are blocked.
        points: Shape (2, 2). Their witness, the earlier site's point first, unless they are blocked.
        blockers: The ids of sites that together block them. None of them can be left out.
        blocking_barriers: The positions of the barriers that it takes as well.
    """

    is_joined: bool
    distance: float | None
    points: NDArray[np.float64] | None
    blockers: list[Any]
    blocking_barriers: list[int]
    _words: str
    _sources: tuple[Source, Source | None]
    #: The rule, the choices, and the two positions.
    _question: tuple[tuple[float, str, bool], dict[str, Any], list[int]]

    def to_file(self, path: str | PathLike[str]) -> None:
        """Draws the scene and the parameter square, as SVG."""
        if Path(path).suffix.lower() != ".svg":
            raise ValueError(f"an explanation is drawn as SVG, so name a .svg file, not {str(path)!r}")
        self._write((path, "svg", None))

    def _write(self, to: Destination) -> bytes:
        first = self._sources[0].layer()
        barriers = self._sources[1].layer(first=first) if self._sources[1] else None
        return _native.write_figure(((first, None, barriers), *self._question), to)

    def _repr_svg_(self) -> str | None:
        is_empty = self.points is None and not self.blockers and not self.blocking_barriers
        return None if is_empty else fitted_svg(self._write((None, "svg", None)))

    def __repr__(self) -> str:
        return self._words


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
    barriers: Sites | None = None,
    lonlat: bool | None = None,
    split: bool = False,
) -> Explanation:
    """Whether the sites with the ids `a` and `b` are joined, and why. The other arguments are those of `graph`.

    >>> explain([[0, 0], [1, 0], [2, 0]], 0, 2)
    Sites 0 and 2 are not joined (closed disc, β = 1).
    Site 1 blocks every neighbourhood between them.
    """
    first = read(sites, lonlat, split, ())
    streets = None if barriers is None else read_beside(first, "barriers", barriers)
    ids = plain(first.ids)
    for own in (a, b):
        if own not in ids:
            raise ValueError(f"there is no site {own!r}")
    if ids.index(a) == ids.index(b):
        raise ValueError(f"site {a!r} is named twice")
    question = (
        (float(beta), shape, bool(open)),
        skeleton_choices(max_distance, None, engine),
        [ids.index(a), ids.index(b)],
    )
    is_joined, words, found = _native.explain(
        ((first.layer, None, streets.layer if streets else None), *question)
    )
    blockers = found["blockers"].tolist() if "blockers" in found else []
    return Explanation(
        is_joined=is_joined,
        distance=float(found["distance"][0]) if "distance" in found else None,
        points=found["points"].reshape(2, 2) if "points" in found else None,
        blockers=[ids[own] for own in blockers if own < len(ids)],
        blocking_barriers=[own - len(ids) for own in blockers if own >= len(ids)],
        _words=words,
        _sources=(first.source, streets.source if streets else None),
        _question=question,
    )
