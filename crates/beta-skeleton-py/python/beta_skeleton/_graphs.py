"""The functions that find neighbours."""

from __future__ import annotations

from typing import Any, Literal

from ._arguments import limits, skeleton_options
from ._fields import Keep
from ._help import with_arguments_of
from ._jobs import Job, Layers, Reading, checked, options_of
from ._links import Contiguity, Graph, Lines, Shape, Spectrum
from ._scenes import By
from ._sites import Sites


def graph(
    sites: Sites,
    beta: float = 1.0,
    *,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    plane: bool = False,
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The β-skeleton of some sites.

    Args:
        sites: A GeoDataFrame or a GeoSeries, whose index gives the ids. It may also be a sequence of shapely
            geometries, an array of points of shape (n, 2), or an array of segments of shape (n, 4) or (n, 2, 2).
        beta: How much empty room two neighbours need, from 1e-6 to 1e6. A larger β leaves fewer edges. 0 joins the
            sites that can see each other, and `math.inf` needs an endless strip between them to be empty.
        shape: The neighbourhood for β > 1: "lune" is the intersection of two discs, "circle" a union.
        open: Whether a point on the neighbourhood's boundary fails to block.
        max_distance: Keep only the edges whose sites are at most this far apart. Sites beyond that still block.
        max_edges: Refuse a graph with more edges. The default is 2,000,000, plus 25 for each segment.
        engine: "paper" finds the same edges by Kowaluk and Majewska's algorithms, far more slowly.
        to: A second layer. Only the edges from `sites` to it are kept, each end under its own layer's id.
        barriers: Streets, rivers or walls, which block as any third site does, and have no edges. A further
            layer is transformed to the CRS of `sites`.
        lines: What each edge's `points` are: its "witness", the "shortest" line between its sites, or the line
            between their "centres", which are inside them.
        plane: Draw the edges without crossings, where that can be done. The sites must be disjoint points or
            segments. The result's `plane` is 1 for the edges that are sure not to cross each other.
        by: Take each value of this column, such as a frame or a town, as a scene of its own, which gets the
            result that it would have alone. It may also name a level of the index, or be a value for each row.
            Ids may repeat between scenes. A further layer is split too if it has the column.
        lonlat: Whether coordinates are longitude and latitude. By default they are if the CRS says so.
            They are then projected to a plane around the data, and distances are in metres.
        split: Make each segment a site, with the id "ROW:N".
        keep: Columns of a GeoDataFrame for the result's frames and files to carry: on edges as
            `source_NAME` and `target_NAME`, and on cells as they are. With `to`, each layer gives those that
            it has.
        threads: How many threads to use. The default is one for each core, and the result is the same for any number.

    Raises:
        ValueError: If a row or an argument is bad, or there are too many edges.

    >>> graph([[0, 0], [2, 0], [1, 2]], beta=1.5).distance.round(3).tolist()
    [2.0, 2.236, 2.236]
    """
    options = skeleton_options(shape, open, max_distance, max_edges, engine)
    job = checked("graph", beta=float(beta), lines=lines, plane=bool(plane), **options)
    return Graph(
        **_skeleton(job, Layers(sites, Reading(by, lonlat, split, keep, threads), to=to, barriers=barriers))
    )


@with_arguments_of(graph)
def gabriel(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    plane: bool = False,
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The Gabriel graph: the closed β = 1."""
    options = skeleton_options("lune", False, max_distance, max_edges, engine)
    job = checked("graph", beta=1.0, lines=lines, plane=bool(plane), **options)
    return Graph(
        **_skeleton(job, Layers(sites, Reading(by, lonlat, split, keep, threads), to=to, barriers=barriers))
    )


@with_arguments_of(graph)
def relative_neighborhood(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    plane: bool = False,
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The relative neighbourhood graph: the open lune at β = 2."""
    options = skeleton_options("lune", True, max_distance, max_edges, engine)
    job = checked("graph", beta=2.0, lines=lines, plane=bool(plane), **options)
    return Graph(
        **_skeleton(job, Layers(sites, Reading(by, lonlat, split, keep, threads), to=to, barriers=barriers))
    )


@with_arguments_of(graph)
def minimum_spanning_tree(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    plane: bool = False,
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The edges of least total distance that join all the sites. Sites that touch are joined at distance 0.

    It is the minimum spanning forest of the `relative_neighborhood` for the same arguments.

    >>> minimum_spanning_tree([[0, 0], [3, 0], [3, 4]]).distance.tolist()
    [3.0, 4.0]
    """
    options = skeleton_options("lune", True, max_distance, max_edges, engine)
    job = checked("graph", beta=2.0, lines=lines, plane=bool(plane), mst=True, **options)
    return Graph(
        **_skeleton(job, Layers(sites, Reading(by, lonlat, split, keep, threads), to=to, barriers=barriers)),
        _caption="Minimum spanning tree",
    )


@with_arguments_of(graph)
def spectrum(
    sites: Sites,
    min_beta: float = 1.0,
    *,
    precision: float = 1e-6,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    max_edges: int | None = None,
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Spectrum:
    """Every skeleton at once: the edges at `min_beta`, each with a proved bracket of where it vanishes.

    Args:
        min_beta: The least β of interest, from 1e-6 to 1e6.
        precision: How closely to find where an edge vanishes: `beta_high` is at most (1 + precision) times
            `beta_low`. From 1e-15 to 1.

    >>> found = spectrum([[0, 0], [2, 0], [1, 2]])
    >>> float(found.beta_high[0]), len(found.at(2).edges)
    (2.5, 1)
    """
    options = skeleton_options(shape, open, max_distance, max_edges)
    job = checked("spectrum", min_beta=float(min_beta), precision=float(precision), lines=lines, **options)
    return Spectrum(
        **_skeleton(job, Layers(sites, Reading(by, lonlat, split, keep, threads), to=to, barriers=barriers))
    )


@with_arguments_of(graph)
def contiguity(
    sites: Sites,
    *,
    rook: bool = False,
    tolerance: float = 0.0,
    connect: bool = False,
    max_edges: int | None = None,
    to: Sites | None = None,
    lines: Lines = "witness",
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Contiguity:
    """The pairs of sites that touch, or nearly do, with the length of their border. Nothing blocks.

    Args:
        rook: Leave out the pairs that meet only at a corner. With a tolerance T, a pair must share a wall, or stay
            within T for a stretch longer than 2T.
        tolerance: Also join the sites that are at most this far apart.
        connect: Join the islands of the graph by the shortest further edges, for which `bridge` is 1.
            It does not go with `to`.

    >>> contiguity([[0, 0, 5, 0], [2, 0, 9, 0], [9, 0, 9, 4]]).border.tolist()
    [3.0, 0.0]
    """
    rook, tolerance = bool(rook), float(tolerance)
    rule = {"rook": rook, "tolerance": tolerance, "connect": bool(connect)}
    job = checked("contiguity", lines=lines, **rule, **limits(max_edges=max_edges))
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads), to=to)
    return Contiguity(**layers.fields_of_edges(job, layers.run(job)), rook=rook, tolerance=tolerance)


def _skeleton(job: Job, layers: Layers) -> dict[str, Any]:
    """The fields of a graph or a spectrum."""
    options = options_of(job)
    beta = options["beta" if "graph" in job else "min_beta"]
    rule = {"beta": beta, "shape": options["shape"], "open": options["open"]}
    return layers.fields_of_edges(job, layers.run(job)) | rule
