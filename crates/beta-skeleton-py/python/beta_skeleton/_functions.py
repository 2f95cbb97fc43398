"""The functions that compute."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from typing import Any, Literal

from numpy.typing import NDArray

from . import _native
from ._cells import Voronoi
from ._fields import Keep
from ._links import Delaunay, Graph, Shape, Spectrum
from ._sites import Sites, read


def graph(
    sites: Sites,
    beta: float = 1.0,
    *,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The β-skeleton of some sites.

    Args:
        sites: An array of shape (n, 2), (n, 4) or (n, 2, 2), a sequence of shapely geometries, or a
            GeoSeries or GeoDataFrame, whose index gives the ids.
        beta: From 1e-6 to 1e6. A larger one leaves fewer edges.
        shape: The neighbourhood for β > 1: "lune" is the intersection of two discs, "circle" a union.
        open: Whether a point on the neighbourhood's boundary fails to block.
        max_distance: Keep only the edges whose sites are at most this far apart. Further sites still block.
        max_edges: Refuse a graph with more edges. The default is 2,000,000, and 25 more a segment.
        engine: "paper" finds the same edges by Kowaluk and Majewska's algorithms, far more slowly.
        lonlat: Whether coordinates are longitude and latitude. By default they are if the CRS says so.
            They are then projected to a plane around the data, and distances are in metres.
        split: Make each segment a site, with the id "ROW:N".
        keep: Columns of a GeoDataFrame for the result's frames and files to carry: on edges as
            `source_NAME` and `target_NAME`, and on cells as they are.
        threads: How many to use. The default is one a core, and the result is the same for any number.

    Raises:
        ValueError: If a row or an argument is bad, or there are too many edges.

    >>> graph([[0, 0], [2, 0], [1, 2]], beta=1.5).distance.round(3).tolist()
    [2.0, 2.236, 2.236]
    """
    choices = _choices(max_distance, max_edges, engine, None)
    return Graph(**_skeleton(sites, (beta, shape, open), choices, lonlat, split, keep, threads))


def gabriel(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The Gabriel graph: the closed β = 1. The arguments are those of `graph`."""
    choices = _choices(max_distance, max_edges, engine, None)
    return Graph(**_skeleton(sites, (1.0, "lune", False), choices, lonlat, split, keep, threads))


def relative_neighborhood(
    sites: Sites,
    *,
    max_distance: float | None = None,
    max_edges: int | None = None,
    engine: Literal["auto", "paper"] = "auto",
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Graph:
    """The relative neighbourhood graph: the open lune at β = 2. The arguments are those of `graph`."""
    choices = _choices(max_distance, max_edges, engine, None)
    return Graph(**_skeleton(sites, (2.0, "lune", True), choices, lonlat, split, keep, threads))


def spectrum(
    sites: Sites,
    min_beta: float = 1.0,
    *,
    precision: float = 1e-6,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    max_edges: int | None = None,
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
    choices = _choices(max_distance, max_edges, "auto", float(precision))
    return Spectrum(**_skeleton(sites, (min_beta, shape, open), choices, lonlat, split, keep, threads))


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
        tolerance: How far a straight piece may stray from a parabola. The default is 1/256 of its
            distance from the sites.
        ties: Which site gets an area where several are equally near: the one in the "earlier" row, or
            with "fair", at order 1, the one that the geometry picks.
        max_crossings, max_order, max_vertices: Raise the limits beyond which the work is refused.

    The other arguments are those of `graph`.

    >>> voronoi([[1, 1], [3, 1]], clip=(0, 0, 9, 2)).coordinates[:4].tolist()
    [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]
    """
    order, corners = _whole("order", order, 1), None if clip is None else [float(own) for own in clip]
    if corners is not None and len(corners) != 4:
        raise ValueError("clip must be four numbers: xmin, ymin, xmax, ymax")
    source, layer, ids = read(sites, lonlat, split, keep)
    choices = _diagram(ties, max_crossings, max_order, max_vertices)
    found = _native.voronoi(layer, order, corners, tolerance, choices, _threads(threads))
    count = len(found["cells"]) - 1
    coordinates, in_plane = _points(found, "coordinates")
    return Voronoi(
        ids=ids,
        _source=source,
        order=order,
        sites=found["sites"].reshape(count, -1 if count > 0 else 0),
        coordinates=coordinates,
        offsets=(found["rings"], found["polygons"], found["cells"]),
        _in_plane=(
            in_plane,
            *(found.get(f"{own}_in_plane", found[own]) for own in ("rings", "polygons", "cells")),
        ),
    )


def delaunay(
    sites: Sites,
    *,
    ties: Literal["earlier", "fair"] = "earlier",
    max_crossings: int | None = None,
    lonlat: bool | None = None,
    split: bool = False,
    keep: Keep = (),
    threads: int | None = None,
) -> Delaunay:
    """The pairs of sites whose Voronoi cells share a border, and the triangles between them.

    The arguments are those of `voronoi`.
    """
    source, layer, ids = read(sites, lonlat, split, keep)
    found = _native.delaunay(layer, _diagram(ties, max_crossings, None, None), _threads(threads))
    corners, in_plane = _points(found, "corners", 3)
    return Delaunay(
        ids=ids,
        _source=source,
        **_links(found),
        triangles=found["triangles"].reshape(-1, 3),
        triangle_points=corners,
        _triangles_in_plane=in_plane,
    )


def _whole(name: str, value: int, least: int, most: int = 2**63 - 1) -> int:
    if not least <= operator.index(value) <= most:
        raise ValueError(
            f"{name} must be at {f'least {least}' if value < least else f'most {most}'}, not {value}"
        )
    return operator.index(value)


def _threads(threads: int | None) -> int:
    return 0 if threads is None else _whole("threads", threads, 1, 1024)


def _choices(
    max_distance: float | None, max_edges: int | None, engine: str, precision: float | None
) -> dict[str, Any]:
    if max_distance is not None and not max_distance >= 0:
        raise ValueError(f"max_distance must be zero or more, not {max_distance}")
    return {
        "max_distance": math.inf if max_distance is None else max_distance,
        "max_edges": None if max_edges is None else _whole("max_edges", max_edges, 0),
        "engine": engine,
        "precision": precision,
    }


def _diagram(ties: str, crossings: int | None, order: int | None, vertices: int | None) -> dict[str, Any]:
    if ties not in ("earlier", "fair"):
        raise ValueError(f'ties must be "earlier" or "fair", not {ties!r}')
    limits = {"max_crossings": crossings, "max_order": order, "max_vertices": vertices}
    checked = {name: None if own is None else _whole(name, own, 0) for name, own in limits.items()}
    return {"is_fair": ties == "fair", **checked}


def _skeleton(
    sites: Sites,
    rule: tuple[float, str, bool],
    choices: dict[str, Any],
    lonlat: bool | None,
    split: bool,
    keep: Keep,
    threads: int | None,
) -> dict[str, Any]:
    """The fields of a graph or a spectrum."""
    beta, shape, is_open = float(rule[0]), rule[1], bool(rule[2])
    source, layer, ids = read(sites, lonlat, split, keep)
    found = _native.skeleton(layer, (beta, shape, is_open), choices, _threads(threads))
    columns: dict[str, Any] = {
        name: found[name] for name in ("distance", "is_contact", "beta_low", "beta_high") if name in found
    }
    return {
        "ids": ids,
        "_source": source,
        "beta": beta,
        "shape": shape,
        "open": is_open,
        **_links(found),
        **columns,
    }


def _links(found: dict[str, NDArray[Any]]) -> dict[str, Any]:
    points, in_plane = _points(found, "points", 2)
    return {"edges": found["edges"].reshape(-1, 2), "points": points, "_points_in_plane": in_plane}


def _points(found: dict[str, NDArray[Any]], name: str, *shape: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Points in the input's coordinates, and in the plane's."""
    return found[name].reshape(-1, *shape, 2), found.get(f"{name}_in_plane", found[name]).reshape(
        -1, *shape, 2
    )
