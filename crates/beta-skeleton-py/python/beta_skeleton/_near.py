"""Near things: the k nearest of each site, and the pairs within a distance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import limits, number, whole
from ._fields import Keep
from ._graphs import contiguity, graph
from ._help import with_arguments_of
from ._jobs import Job, Layers, Reading, checked, options_of
from ._links import Lines, Links
from ._scenes import By
from ._sites import Sites

NearestTies: TypeAlias = Literal["earlier", "all"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Nearest(Links):
    """The k nearest of each site. It is directed: each edge goes from a site to one of its nearest, and not back.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        edges: Shape (m, 2). The positions of a site and of its neighbour, by site and then by rank.
        points: Shape (m, 2, 2). The shortest line from the site to its neighbour.
        rank: 1 for a site's nearest, 2 for the next, and so on.
        distance: The least distance between each edge's sites.
        is_contact: Whether each edge's sites share a point.
        cut_ties: The positions of the sites whose k-th place was a tie, so that an equally near site was left out.
        k, ties, max_distance: What it was computed for.
    """

    rank: NDArray[np.int64]
    distance: NDArray[np.float64]
    is_contact: NDArray[np.bool_]
    cut_ties: NDArray[np.int64]
    k: int
    ties: NearestTies
    max_distance: float | None
    _IS_DIRECTED: ClassVar[bool] = True

    def _job(self, weight: str | None = None) -> Job:
        rule = {"k": self.k, "ties": self.ties, "max_distance": self.max_distance}
        return {"nearest": {**rule, "lines": self.lines, "weight": weight}}

    def _summary(self) -> str:
        return f"{super()._summary()}, k = {self.k}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Within(Links):
    """The pairs of sites that are at most some distance apart.

    Attributes:
        ids: For each site its id: the input's index, or else its position.
        edges: Shape (m, 2). Each pair's two positions, the earlier first, sorted.
        points: Shape (m, 2, 2). A shared point twice, or else the closest two.
        distance: The least distance between each pair.
        is_contact: Whether each pair shares a point.
        bridge: With `connect`, 1 for an edge that was added to join two components, and 0 for the others.
        max_distance: The distance that it was computed for.
    """

    distance: NDArray[np.float64]
    is_contact: NDArray[np.bool_]
    max_distance: float
    bridge: NDArray[np.int64] | None = None

    def _job(self, weight: str | None = None) -> Job:
        rule = {"distance": self.max_distance, "connect": self.bridge is not None}
        return {"within": {**rule, "lines": self.lines, "weight": weight}}

    def _summary(self) -> str:
        return f"{super()._summary()}, distance = {self.max_distance:g}"


def nearest_job(k: int, ties: str, max_distance: float | None, max_edges: int | None, lines: str) -> Job:
    rule = {"k": whole("k", k, 1), "ties": ties, "max_distance": number(max_distance)}
    return checked("nearest", lines=lines, **rule, **limits(max_edges=max_edges))


@with_arguments_of(graph)
def nearest(
    sites: Sites,
    k: int = 1,
    *,
    ties: NearestTies = "earlier",
    max_distance: float | None = None,
    max_edges: int | None = None,
    to: Sites | None = None,
    lines: Lines = "witness",
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Nearest:
    """For each site, the `k` others at the least distance between the shapes, ordered exactly. Nothing blocks.

    Sites that touch, overlap, repeat or lie inside one another are at distance 0.

    Args:
        k: How many neighbours each site gets. If there are fewer others, it gets them all.
        ties: Of the sites that are as near as the k-th, take the "earlier" rows so that there are just k, or "all".
        max_distance: Leave out the sites that are further away than this.
        to: A second layer. Each of the `sites` gets its nearest in that layer.

    >>> nearest([[0, 0], [1, 0], [5, 0]]).edges.tolist()
    [[0, 1], [1, 0], [2, 1]]
    """
    job = nearest_job(k, ties, max_distance, max_edges, lines)
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads), to=to)
    found = layers.run(job)
    rule = {name: options_of(job)[name] for name in ("k", "ties", "max_distance")}
    return Nearest(**layers.fields_of_edges(job, found), cut_ties=found["cut_ties"], **rule)


@with_arguments_of(contiguity)
def within(
    sites: Sites,
    distance: float,
    *,
    connect: bool = False,
    max_edges: int | None = None,
    to: Sites | None = None,
    lines: Lines = "witness",
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Within:
    """Each pair of sites whose shapes are at most some distance apart, decided exactly. Nothing blocks.

    Args:
        distance: How far apart they may be. Sites that touch, overlap or lie inside one another are at distance 0.

    >>> within([[0, 0], [3, 4], [3, 10]], 5, connect=True).bridge.tolist()
    [0, 1]
    """
    rule = {"distance": float(distance), "connect": bool(connect)}
    job = checked("within", lines=lines, **rule, **limits(max_edges=max_edges))
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads), to=to)
    return Within(**layers.fields_of_edges(job, layers.run(job)), max_distance=float(distance))
