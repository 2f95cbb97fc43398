"""The functions that divide the plane."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from numpy.typing import NDArray

from . import _native
from ._arguments import at_most, kind_of_lines, links, points_of, thread_count, whole
from ._cells import Tessellation, Voronoi
from ._fields import Keep
from ._links import Delaunay, Lines
from ._result import counted, plain
from ._sites import Sites, read, read_beside, warn

#: How many sites without a cell the warning names.
_NAMED = 5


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
        tolerance: How far a straight piece may stray from a parabola. The default is 1/256 of its
            distance from the sites.
        ties: Which site gets an area where several are equally near: the one in the "earlier" row, or
            with "fair", at order 1, the one that the geometry picks.
        max_crossings, max_order, max_vertices: Raise the limits beyond which the work is refused.

    The other arguments are those of `graph`.

    >>> voronoi([[1, 1], [3, 1]], clip=(0, 0, 9, 2)).coordinates[:4].tolist()
    [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]
    """
    order, corners = whole("order", order, 1), None if clip is None else _corners(clip)
    source, layer, ids = read(sites, lonlat, split, keep)
    choices = diagram_choices(ties, max_crossings, max_order, max_vertices)
    found = _native.voronoi(layer, order, corners, tolerance, choices, thread_count(threads))
    if order == 1:
        _warn_of_sites_without_cells(ids[found["without"]])
    return Voronoi(ids=ids, _source=source, order=order, **cell_fields(found))


def tessellation(
    sites: Sites,
    *,
    limit: Sites | None = None,
    buffer: float | None = None,
    barriers: Sites | None = None,
    tolerance: float | None = None,
    max_crossings: int | None = None,
    max_vertices: int | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Tessellation:
    """A cell for each site: the places that are nearest to it, with fair ties, within a study area.

    A site that is empty, repeated, covered or out of the area has an empty row, and a warning names it.

    Args:
        limit: A polygon, or several, that the cells stay within. Without it or a buffer they tile the sites'
            box, with a margin of a tenth.
        buffer: Keep each cell within this distance of its site.
        barriers: Streets or rivers. With the limit's outline they cut the area into enclosures, each of which is
            divided among the sites that reach into it. One without sites is left out.

    The other arguments are those of `voronoi`.

    >>> tessellation([[0, 0], [9, 0]], buffer=2)
    <Tessellation: 2 sites, 2 cells>
    """
    if buffer is not None and not buffer > 0:
        raise ValueError(f"buffer must be above zero, not {buffer}")
    first = read(sites, lonlat, split, keep)
    area = None if limit is None else read_beside(first, "limit", limit).layer
    streets = None if barriers is None else read_beside(first, "barriers", barriers)
    layers, choices = (
        (first.layer, None, streets.layer if streets else None),
        diagram_choices("fair", max_crossings, None, max_vertices),
    )
    found = _native.tessellation(layers, area, buffer, tolerance, choices, thread_count(threads))
    _warn_of_sites_without_cells(first.ids[found["without"]])
    index: Any = getattr(sites, "index", None)
    return Tessellation(
        ids=first.ids,
        _source=first.source,
        _barriers=streets.source if streets else None,
        _index=index.copy() if hasattr(index, "names") and not split else None,
        order=1,
        empty_enclosures=int(found["empty_enclosures"][0]),
        **cell_fields(found),
    )


def delaunay(
    sites: Sites,
    *,
    ties: Literal["earlier", "fair"] = "earlier",
    max_crossings: int | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Delaunay:
    """The pairs of sites whose Voronoi cells share a border, and the triangles between them.

    The arguments are those of `voronoi` and `graph`.
    """
    lines, (source, layer, ids) = kind_of_lines(lines), read(sites, lonlat, split, keep)
    found = _native.delaunay(layer, diagram_choices(ties, max_crossings, None, None), thread_count(threads))
    corners, in_plane = points_of(found, "corners", 3)
    return Delaunay(
        ids=ids,
        _source=source,
        **links(found, (layer, None, None), lines, threads),
        triangles=found["triangles"].reshape(-1, 3),
        triangle_points=corners,
        _triangles_in_plane=in_plane,
    )


def _corners(clip: Iterable[float]) -> list[float]:
    try:
        corners = [float(own) for own in clip]
    except (TypeError, ValueError):
        corners = []
    if len(corners) != 4:
        raise ValueError(
            "clip must be four numbers: xmin, ymin, xmax, ymax; for cells within a polygon, use tessellation(limit=)"
        )
    return corners


def diagram_choices(
    ties: str, crossings: int | None, order: int | None, vertices: int | None
) -> dict[str, Any]:
    if ties not in ("earlier", "fair"):
        raise ValueError(f'ties must be "earlier" or "fair", not {ties!r}')
    limits = {"max_crossings": crossings, "max_order": order, "max_vertices": vertices}
    return {"is_fair": ties == "fair", **{name: at_most(name, own) for name, own in limits.items()}}


def cell_fields(found: dict[str, NDArray[Any]]) -> dict[str, Any]:
    """The fields of a result with cells."""
    count, names = len(found["cells"]) - 1, ("rings", "polygons", "cells")
    coordinates, in_plane = points_of(found, "coordinates")
    return {
        "sites": found["sites"].reshape(count, -1 if count > 0 else 0),
        "coordinates": coordinates,
        "offsets": tuple(found[own] for own in names),
        "_in_plane": (in_plane, *(found.get(f"{own}_in_plane", found[own]) for own in names)),
    }


def _warn_of_sites_without_cells(ids: NDArray[Any]) -> None:
    if len(ids) > 0:
        names = ", ".join(map(repr, plain(ids[:_NAMED]))) + (", …" if len(ids) > _NAMED else "")
        warn(
            f"{counted(len(ids), 'site')} without a cell, for being empty, repeated, covered or out of the area: {names}"
        )
