"""Times the contiguity of a WKT file's shapes beside libpysal's fastest builder, from a GeoSeries to weights."""

import sys
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path

import beta_skeleton
import geopandas
from libpysal.graph import Graph
from libpysal.weights import Queen, Rook

warnings.simplefilter("ignore")
shapes = geopandas.GeoSeries.from_wkt(Path(sys.argv[1]).read_text().splitlines())


def seconds(work: Callable[[], object], runs: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=runs))


def compare(rook: bool) -> None:
    frame = shapes.to_frame("geometry")
    peers: dict[str, Callable[[], object]] = {
        "`build_contiguity`": lambda: Graph.build_contiguity(shapes, rook=rook),
        "`build_contiguity`, strict": lambda: Graph.build_contiguity(shapes, rook=rook, strict=True),
        "`from_dataframe`": lambda: (Rook if rook else Queen).from_dataframe(frame, silence_warnings=True),
    }
    if not rook:
        peers["`build_fuzzy_contiguity`"] = lambda: Graph.build_fuzzy_contiguity(shapes)
    least, name = min((seconds(work, 1), name) for name, work in peers.items())
    ours = seconds(lambda: beta_skeleton.contiguity(shapes, rook=rook, threads=2).to_libpysal(), 3)
    work = f"{'Rook' if rook else 'Queen'} weights of {len(shapes):,} buildings"
    print(work, ours, f"libpysal's {name}", min(least, seconds(peers[name], 1)), sep="\t")


compare(rook=False)
compare(rook=True)
