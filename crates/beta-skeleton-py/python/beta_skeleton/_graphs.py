"""The functions that find neighbours."""

from __future__ import annotations

from typing import Any, Literal

from . import _native
from ._arguments import at_most, distance, kind_of_lines, links, skeleton_choices, thread_count
from ._fields import Keep, divide
from ._links import Contiguity, Graph, Lines, Shape, Spectrum
from ._sites import Sites, read, read_beside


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
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The β-skeleton of some sites.

    Args:
        sites: An array of shape (n, 2), (n, 4) or (n, 2, 2), a sequence of shapely geometries, or a
            GeoSeries or GeoDataFrame, whose index gives the ids.
        beta: From 1e-6 to 1e6, or 0 for who sees whom, or `math.inf` for the strip. A larger one leaves fewer edges.
        shape: The neighbourhood for β > 1: "lune" is the intersection of two discs, "circle" a union.
        open: Whether a point on the neighbourhood's boundary fails to block.
        max_distance: Keep only the edges whose sites are at most this far apart. Further sites still block.
        max_edges: Refuse a graph with more edges. The default is 2,000,000, and 25 more a segment.
        engine: "paper" finds the same edges by Kowaluk and Majewska's algorithms, far more slowly.
        to: A second layer. Only the edges from `sites` to it are kept, each end under its own layer's id.
        barriers: Streets, rivers or walls, which block as any third site does, and have no edges. A further
            layer is transformed to the CRS of `sites`.
        lines: What each edge's `points` are: its "witness", the "shortest" line between its sites, or the line
            between their "centres", which are inside them.
        lonlat: Whether coordinates are longitude and latitude. By default they are if the CRS says so.
            They are then projected to a plane around the data, and distances are in metres.
        split: Make each segment a site, with the id "ROW:N".
        keep: Columns of a GeoDataFrame for the result's frames and files to carry: on edges as
            `source_NAME` and `target_NAME`, and on cells as they are. With `to`, each layer gives those that
            it has.
        threads: How many to use. The default is one a core, and the result is the same for any number.

    Raises:
        ValueError: If a row or an argument is bad, or there are too many edges.

    >>> graph([[0, 0], [2, 0], [1, 2]], beta=1.5).distance.round(3).tolist()
    [2.0, 2.236, 2.236]
    """
    choices = skeleton_choices(max_distance, max_edges, engine)
    return Graph(
        **_skeleton((sites, to, barriers), (beta, shape, open), choices, lines, lonlat, split, keep, threads)
    )


def gabriel(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The Gabriel graph: the closed β = 1. The arguments are those of `graph`."""
    choices = skeleton_choices(max_distance, max_edges, engine)
    return Graph(
        **_skeleton((sites, to, barriers), (1.0, "lune", False), choices, lines, lonlat, split, keep, threads)
    )


def relative_neighborhood(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The relative neighbourhood graph: the open lune at β = 2. The arguments are those of `graph`."""
    choices = skeleton_choices(max_distance, max_edges, engine)
    return Graph(
        **_skeleton((sites, to, barriers), (2.0, "lune", True), choices, lines, lonlat, split, keep, threads)
    )


def minimum_spanning_tree(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    to: Sites | None = None,
    barriers: Sites | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The edges of least total distance that join all the sites, contacts included.

    The arguments are those of `graph`. It is the minimum spanning forest of the `relative_neighborhood` for them.

    >>> minimum_spanning_tree([[0, 0], [3, 0], [3, 4]]).distance.tolist()
    [3.0, 4.0]
    """
    choices = skeleton_choices(max_distance, max_edges, engine) | {"is_tree": True}
    fields = _skeleton(
        (sites, to, barriers), (2.0, "lune", True), choices, lines, lonlat, split, keep, threads
    )
    return Graph(**fields, _caption="Minimum spanning tree")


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
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Spectrum:
    """Every skeleton at once: the edges at `min_beta`, each with a proved bracket of where it vanishes.

    `precision`, from 1e-15 to 1, is the greatest width of a bracket as a part of its low end. The other
    arguments are those of `graph`.

    >>> found = spectrum([[0, 0], [2, 0], [1, 2]])
    >>> float(found.beta_high[0]), len(found.at(2).edges)
    (2.5, 1)
    """
    choices = skeleton_choices(max_distance, max_edges, "auto", float(precision))
    return Spectrum(
        **_skeleton(
            (sites, to, barriers), (min_beta, shape, open), choices, lines, lonlat, split, keep, threads
        )
    )


def contiguity(
    sites: Sites,
    *,
    rook: bool = False,
    tolerance: float = 0.0,
    max_edges: int | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Contiguity:
    """The pairs of sites that touch, or nearly do, with the length of their border. Nothing blocks.

    Args:
        rook: Leave out the pairs that meet only at points. With a tolerance, a pair must share a wall, or keep
            within it along a stretch whose ends are more than twice that apart.
        tolerance: Also join the sites that are at most this far apart.

    The other arguments are those of `graph`.

    >>> contiguity([[0, 0, 5, 0], [2, 0, 9, 0], [9, 0, 9, 4]]).border.tolist()
    [3.0, 0.0]
    """
    tolerance, lines = distance("tolerance", tolerance), kind_of_lines(lines)
    source, layer, ids = read(sites, lonlat, split, keep)
    found = _native.contiguity(
        layer, bool(rook), tolerance, at_most("max_edges", max_edges), thread_count(threads)
    )
    fields = links(found, (layer, None, None), lines, threads)
    return Contiguity(ids=ids, _source=source, rook=bool(rook), tolerance=tolerance, **fields)


def _skeleton(
    given: tuple[Sites, Sites | None, Sites | None],
    rule: tuple[float, str, bool],
    choices: dict[str, Any],
    lines: Lines,
    lonlat: bool | None,
    split: bool,
    keep: Keep,
    threads: int | None,
) -> dict[str, Any]:
    """The fields of a graph or a spectrum, from the sites, the targets and the barriers."""
    beta, shape, is_open, lines = float(rule[0]), rule[1], bool(rule[2]), kind_of_lines(lines)
    keep, keep_of_targets = divide(keep, given[0], given[1])
    first = read(given[0], lonlat, split, keep)
    targets = (
        None if given[1] is None else read_beside(first, "to", given[1], has_ids=True, keep=keep_of_targets)
    )
    barriers = None if given[2] is None else read_beside(first, "barriers", given[2])
    layers = (first.layer, targets.layer if targets else None, barriers.layer if barriers else None)
    found = _native.skeleton(layers, (beta, shape, is_open), choices, thread_count(threads))
    fields = links(found, layers, lines, threads)
    if targets:
        fields["edges"][:, 1] -= len(first.ids)
        fields |= {"target_ids": targets.ids, "_targets": targets.source}
    return {
        "ids": first.ids,
        "_source": first.source,
        "_barriers": barriers.source if barriers else None,
        "beta": beta,
        "shape": shape,
        "open": is_open,
        **fields,
    }
