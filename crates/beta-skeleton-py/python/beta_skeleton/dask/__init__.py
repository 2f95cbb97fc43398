"""The same neighbours and cells for sets that are too large for one process, on Dask.

Each function takes a dask-geopandas frame and gives one, with the columns of `to_geodataframe` in one process.
The call itself reads the input a few times, to settle the sites along the partitions' seams. The rest is lazy. It
runs on Dask's local default, or on the `distributed` client that is active.

>>> import dask_geopandas, geopandas
>>> points = geopandas.GeoSeries.from_xy([0, 1, 2, 9], [0, 0, 0, 0], index=list("abcd"))
>>> edges = gabriel(dask_geopandas.from_geopandas(points, npartitions=2)).compute()
>>> sorted(edges.source + edges.target)
['ab', 'bc', 'cd']
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import _centrelines as _in_one_process
from .. import _diagrams, _graphs, _near
from .._arguments import limits, skeleton_options
from .._fields import Keep
from .._help import with_arguments_of
from .._jobs import checked
from .._links import Lines, Shape
from .._near import NearestTies, nearest_job

try:
    import dask_geopandas
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'beta_skeleton.dask needs dask-geopandas: pip install "beta-skeleton[dask]"', name=error.name
    ) from error

from ._centrelines import centrelines
from ._edge_jobs import EdgeJob, NearestJob
from ._layers import open_layers
from ._rounds import run
from ._tessellation_job import TessellationJob

if TYPE_CHECKING:
    import geopandas

__all__ = [
    "centreline",
    "contiguity",
    "gabriel",
    "graph",
    "nearest",
    "relative_neighborhood",
    "tessellation",
    "within",
]


@with_arguments_of(_graphs.graph)
def graph(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries,
    beta: float = 1.0,
    *,
    id: str | None = None,
    shape: Shape = "lune",
    open: bool = False,
    max_distance: float | None = None,
    max_edges: int | None = None,
    to: dask_geopandas.GeoDataFrame | geopandas.GeoDataFrame | None = None,
    to_id: str | None = None,
    barriers: dask_geopandas.GeoDataFrame | geopandas.GeoDataFrame | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    keep: Keep = (),
) -> dask_geopandas.GeoDataFrame:
    """The β-skeleton, with a row for each edge: `source`, `target`, `distance` and its line.

    Args:
        sites: A dask-geopandas frame. Partitions that are not spatial are shuffled first.
        id: The column that has the ids. The default is the index. No id may repeat.
        max_edges: The limit for each partition.
        to: A second layer, as a frame of dask-geopandas or of GeoPandas. The two are shuffled together.
        to_id: The column that has its ids. The default is the column `id` if it has that, and otherwise its index.
        barriers: A frame of either kind.

    `source` is the earlier row, as it is in one process.

    Raises:
        ValueError: If a row or an argument is bad, an id repeats, or only one of two layers has a CRS.
    """
    options = skeleton_options(shape, open, max_distance, max_edges)
    job = EdgeJob(checked("graph", beta=float(beta), lines=lines, **options))
    return run(job, open_layers(job.reaches, sites, id, keep, lonlat, barriers=barriers, to=to, to_id=to_id))


@with_arguments_of(graph)
def gabriel(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries, **options: Any
) -> dask_geopandas.GeoDataFrame:
    """The Gabriel graph: the closed β = 1. The other options are those of `graph`."""
    return graph(sites, 1.0, shape="lune", open=False, **options)


@with_arguments_of(graph)
def relative_neighborhood(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries, **options: Any
) -> dask_geopandas.GeoDataFrame:
    """The relative neighbourhood graph: the open lune at β = 2. The other options are those of `graph`."""
    return graph(sites, 2.0, shape="lune", open=True, **options)


@with_arguments_of(graph, _graphs.contiguity)
def contiguity(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries,
    *,
    id: str | None = None,
    rook: bool = False,
    tolerance: float = 0.0,
    max_edges: int | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    keep: Keep = (),
) -> dask_geopandas.GeoDataFrame:
    """The pairs that touch, or nearly do, with their `border`."""
    options = {"rook": bool(rook), "tolerance": float(tolerance), **limits(max_edges=max_edges)}
    job = EdgeJob(checked("contiguity", lines=lines, **options))
    return run(job, open_layers(job.reaches, sites, id, keep, lonlat))


@with_arguments_of(graph, _near.nearest)
def nearest(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries,
    k: int = 1,
    *,
    id: str | None = None,
    ties: NearestTies = "earlier",
    max_distance: float | None = None,
    max_edges: int | None = None,
    to: dask_geopandas.GeoDataFrame | geopandas.GeoDataFrame | None = None,
    to_id: str | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    keep: Keep = (),
) -> dask_geopandas.GeoDataFrame:
    """For each site, the `k` others at the least distance, with their `rank`. A row is in its source's partition.

    Args:
        max_distance: Leave out the sites that are further away than this.
    """
    job = NearestJob(nearest_job(k, ties, max_distance, max_edges, lines))
    return run(job, open_layers(job.reaches, sites, id, keep, lonlat, to=to, to_id=to_id))


@with_arguments_of(graph, _near.within)
def within(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries,
    distance: float,
    *,
    id: str | None = None,
    max_edges: int | None = None,
    to: dask_geopandas.GeoDataFrame | geopandas.GeoDataFrame | None = None,
    to_id: str | None = None,
    lines: Lines = "witness",
    lonlat: bool | None = None,
    keep: Keep = (),
) -> dask_geopandas.GeoDataFrame:
    """Each pair of sites whose shapes are at most some distance apart."""
    job = EdgeJob(checked("within", distance=float(distance), lines=lines, **limits(max_edges=max_edges)))
    return run(job, open_layers(job.reaches, sites, id, keep, lonlat, to=to, to_id=to_id))


@with_arguments_of(graph, _diagrams.tessellation)
def tessellation(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries,
    *,
    buffer: float,
    id: str | None = None,
    barriers: dask_geopandas.GeoDataFrame | geopandas.GeoDataFrame | None = None,
    enclosures: bool = False,
    min_share: float = 0.0,
    snap: float | None = None,
    tolerance: float | None = None,
    lonlat: bool | None = None,
    keep: Keep = (),
) -> dask_geopandas.GeoDataFrame:
    """A cell for each site, within `buffer` of it, under its id. A site without a cell has an empty row.

    Neighbours share their vertices exactly, also between partitions.

    Args:
        barriers: Streets or rivers. One task holds all the barriers, since any of them may close a block.
        enclosures: Give a row for each site in each enclosure that it has a cell in, with the columns `id` and
            `enclosure`. The land that no cell takes has rows without an id, in a last partition.
        tolerance: How far a straight piece may stray from a curve. The default is 1/256 of the buffer.
    """
    if snap is not None and barriers is None:
        raise ValueError("snap needs barriers")
    job = TessellationJob(_diagrams.tessellation_job(buffer, enclosures, min_share, snap, tolerance))
    return run(job, open_layers(job.reaches, sites, id, keep, lonlat, barriers=barriers))


@with_arguments_of(graph, _in_one_process.centreline)
def centreline(
    sites: dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries,
    *,
    id: str | None = None,
    min_branch: float | None = None,
    main: bool = False,
    extend: bool = False,
    transects: float | None = None,
    tolerance: float | None = None,
    max_crossings: int | None = None,
    max_vertices: int | None = None,
    lonlat: bool | None = None,
    keep: Keep = (),
) -> dask_geopandas.GeoDataFrame:
    """The branches of each polygon's centreline, or its transects. A row is in its polygon's partition.

    Args:
        sites: A dask-geopandas frame. Its partitions need not be spatial.
        transects: Give the lines across the polygon instead, this far apart along each branch.
        max_vertices: The limit for each partition.
    """
    counts = {"max_crossings": max_crossings, "max_vertices": max_vertices}
    job = _in_one_process.centreline_job(min_branch, main, extend, transects, tolerance, **counts)
    return centrelines(job, open_layers(None, sites, id, keep, lonlat))
