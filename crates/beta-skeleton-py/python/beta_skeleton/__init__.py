"""Which buildings, streets or fractures are neighbours? Exact β-skeletons of points, lines and polygons.

Two sites are joined when they touch, or when a point of each has a neighbourhood that holds no point of
any third site. Sites may touch, cross, overlap and repeat, and no tolerance decides an edge.

>>> import beta_skeleton
>>> streets = [[0, 0, 9, 0], [0, 2, 9, 2], [0, 5, 9, 5]]
>>> beta_skeleton.gabriel(streets).edges.tolist()
[[0, 1], [1, 2]]

Every function takes its sites as one of these:

- an array of points, of shape (n, 2), or of segments, of shape (n, 4) or (n, 2, 2);
- a sequence of shapely geometries;
- a GeoSeries or a GeoDataFrame, whose index gives the ids.

A missing or empty geometry stays as an isolated site, with a warning. Bad input raises a `ValueError`
that names the row. The work releases the GIL, and Ctrl-C ends it.
"""

from ._cells import EnclosedTessellation, Tessellation, Voronoi
from ._centrelines import Centrelines, Transects, centreline
from ._diagrams import delaunay, tessellation, voronoi
from ._explain import Explanation, explain
from ._generators import Generators, generators
from ._graphs import contiguity, gabriel, graph, minimum_spanning_tree, relative_neighborhood, spectrum
from ._links import Contiguity, Delaunay, Graph, Spectrum
from ._moving import Meetings, moving
from ._native import VERSION as __version__
from ._near import Nearest, Within, nearest, within

__all__ = [
    "Centrelines",
    "Contiguity",
    "Delaunay",
    "EnclosedTessellation",
    "Explanation",
    "Generators",
    "Graph",
    "Meetings",
    "Nearest",
    "Spectrum",
    "Tessellation",
    "Transects",
    "Voronoi",
    "Within",
    "__version__",
    "centreline",
    "contiguity",
    "delaunay",
    "explain",
    "gabriel",
    "generators",
    "graph",
    "minimum_spanning_tree",
    "moving",
    "nearest",
    "relative_neighborhood",
    "spectrum",
    "tessellation",
    "voronoi",
    "within",
]
