"""The functions that divide the plane."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from ._arguments import limits, number, whole
from ._cells import EnclosedTessellation, Tessellation, Voronoi, cell_fields
from ._fields import Keep
from ._graphs import graph
from ._help import with_arguments_of
from ._jobs import Job, Layers, Reading, checked, points_of
from ._links import Delaunay, Lines
from ._scenes import By
from ._sites import Sites


@with_arguments_of(graph)
def voronoi(
    sites: Sites,
    order: int = 1,
    *,
    clip: Iterable[float] | None = None,
    tolerance: float | None = None,
    ties: Literal["earlier", "fair"] = "earlier",
    max_crossings: int | None = None,
    max_order: int | None = None,
    max_vertices: int | None = None,
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Voronoi:
    """The cells of the nearest sites, as valid polygons that tile a box.

    Args:
        order: How many nearest sites each cell is for.
        clip: The box, as xmin, ymin, xmax, ymax. The default is the sites', with a margin of a tenth.
            For any other polygon, see `tessellation`.
        tolerance: Curves are written as straight pieces. This is how far a piece may stray from its curve. The
            default is 1/256 of the curve's distance from the nearest outline.
        ties: Which site gets an area where several are equally near: the one in the "earlier" row, or
            with "fair", at order 1, the one that the geometry picks.
        max_crossings: Refuse an input in which more pairs of segments cross. The default is 5,000,000, plus 10
            for each segment.
        max_order: Refuse a higher order. The default is the cube root of 1e8 / segments, and at least 16.
        max_vertices: Refuse a result with more vertices. The default is 10,000,000, and more for a large input.

    >>> voronoi([[1, 1], [3, 1]], clip=(0, 0, 9, 2)).coordinates[:4].tolist()
    [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]
    """
    order = whole("order", order, 1)
    job = checked(
        "voronoi",
        order=order,
        clip=None if clip is None else _corners(clip),
        tolerance=number(tolerance),
        ties=ties,
        **limits(max_crossings=max_crossings, max_order=max_order, max_vertices=max_vertices),
    )
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads))
    found = layers.run(job)
    return Voronoi(**layers.fields_of_result(), **cell_fields(found), order=order)


@with_arguments_of(voronoi, graph)
def tessellation(
    sites: Sites,
    *,
    limit: Sites | None = None,
    buffer: float | None = None,
    barriers: Sites | None = None,
    enclosures: bool = False,
    min_share: float = 0.0,
    snap: float | None = None,
    tolerance: float | None = None,
    max_crossings: int | None = None,
    max_vertices: int | None = None,
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Tessellation:
    """A cell for each site: the places that are nearest to it, within a study area.

    Where two sites are equally near, the geometry decides between them, and not the order of the rows.

    A site that gets no cell has an empty row, and a warning names it. That is so if it is empty, repeated, covered by
    smaller sites, or nearest to no place of the area.

    Args:
        limit: A polygon, or several, that the cells stay within. Without it or a buffer they tile the sites'
            box, with a margin of a tenth. Where no barrier cuts the limit, a site outside it takes the land that is
            nearest to it too, unless there is a `min_share`.
        buffer: Keep each cell within this distance of its site.
        barriers: Streets or rivers. With the limit's outline they cut the area into enclosures, each of which is
            divided among the sites that reach into it. One without sites is left out.
        enclosures: Give a row for each site in each enclosure that it has a cell in, and a row without an id for the
            land of an enclosure that no cell takes. The result is then an `EnclosedTessellation`.
        min_share: Give a site a cell only in the enclosures that hold at least this part of its area, or of a line's
            length, and always in the one that holds most. With 0.05, an overhang claims no land across the street.
        snap: Close the gap where a barrier stops short of another barrier, or of the limit, by at most this distance.
            A gap that only rounding has left is always closed.

    >>> tessellation([[0, 0], [9, 0]], buffer=2)
    <Tessellation: 2 sites, 2 cells>
    """
    counts = limits(max_crossings=max_crossings, max_vertices=max_vertices)
    job = tessellation_job(buffer, enclosures, min_share, snap, tolerance, **counts)
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads), limit=limit, barriers=barriers)
    found = layers.run(job)
    index: Any = getattr(sites, "index", None)
    fields = layers.fields_of_result() | cell_fields(found)
    fields |= {
        "_index": index.copy() if hasattr(index, "names") and not split else None,
        "_limit": layers.inputs["limit"].source if limit is not None else None,
        "empty_enclosures": int(found["empty_enclosures"].sum()),
        "sites_outside": np.sort(found["outside"]),
        "closed_gaps": int(found["closed_gaps"].sum()),
    }
    if enclosures:
        return EnclosedTessellation(
            **fields, order=1, enclosure=found["enclosure"], _anchors=found["anchors"]
        )
    return Tessellation(**fields, order=1)


def tessellation_job(
    buffer: float | None,
    enclosures: bool,
    min_share: float,
    snap: float | None,
    tolerance: float | None,
    **counts: int | None,
) -> Job:
    lengths = {"buffer": number(buffer), "snap": number(snap), "tolerance": number(tolerance)}
    return checked(
        "tessellation", enclosures=bool(enclosures), min_share=float(min_share), **lengths, **counts
    )


@with_arguments_of(voronoi, graph)
def delaunay(
    sites: Sites,
    *,
    ties: Literal["earlier", "fair"] = "earlier",
    max_crossings: int | None = None,
    lines: Lines = "witness",
    by: By | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Delaunay:
    """The pairs of sites whose Voronoi cells share a border, and the triangles between them."""
    job = checked("delaunay", ties=ties, lines=lines, **limits(max_crossings=max_crossings))
    layers = Layers(sites, Reading(by, lonlat, split, keep, threads))
    found = layers.run(job)
    corners, in_plane = points_of(found, "corners", 3)
    return Delaunay(
        **layers.fields_of_edges(job, found),
        triangles=found["triangles"].reshape(-1, 3),
        triangle_points=corners,
        _triangles_in_plane=in_plane,
    )


def _corners(clip: Iterable[float]) -> list[float]:
    try:
        corners = [float(coordinate) for coordinate in clip]
    except (TypeError, ValueError):
        corners = []
    if len(corners) != 4:
        raise ValueError(
            "clip must be four numbers: xmin, ymin, xmax, ymax; for cells within a polygon, use tessellation(limit=)"
        )
    return corners
