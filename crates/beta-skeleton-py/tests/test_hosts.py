"""Every job with every option, through the command and through Python: the same files, warnings and refusals."""

import inspect
import math
import os
import re
import subprocess
import warnings

import beta_skeleton as bs
import geopandas
import numpy as np
import pytest
import shapely

pytestmark = pytest.mark.skipif("BETA_SKELETON" not in os.environ, reason="BETA_SKELETON names no command")

FURTHER = ("to", "barriers", "limit")
SKELETON = [
    {"shape": "circle", "open": True, "max_distance": 9},
    {"barriers": "streets"},
    {"max_edges": 3},
    {"max_distance": -1},
]
RULE = [*SKELETON, {"beta": 1.4, "shape": "circle", "engine": "paper"}, {"beta": 0, "open": True}]
EDGES = [
    {"lines": "shortest", "weight": "inverse-distance"},
    {"lines": "centres", "weight": "distance", "format": "gwt"},
    {"weight": "border"},
    {"weight": "distance", "format": "gal"},
    {"format": "graphml", "keep": "note"},
    {"measures": True, "keep": "note", "weight": "one", "format": "geojson"},
]
READING = [{}, {"split": True, "threads": 1}, {"keep": "note"}, {"lonlat": False}]
CELLS = [{"tolerance": 0.5}, {"tolerance": 0}, {"max_vertices": 20}, {"max_crossings": 0, "split": True}]

#: For each job, the options that it is run with. A further layer is named by its key in the fixture `layers`.
JOBS = {
    "graph": [
        *READING,
        *RULE,
        *EDGES,
        {"beta": math.inf},
        {"to": "streets", "keep": "note"},
        {"to": "wells"},
        {"mst": True},
        {"plane": True},
        {"plane": True, "lines": "shortest"},
        {"plane": True, "weight": "one", "sites": "wells"},
    ],
    "spectrum": [
        *READING,
        *SKELETON,
        *EDGES,
        {"min_beta": 0.8, "precision": 0.01},
        {"precision": 0},
        {"to": "wells"},
    ],
    "contiguity": [
        *READING,
        *EDGES,
        {"rook": True, "tolerance": 4},
        {"tolerance": -1},
        {"max_edges": 0},
        {"rook": True, "connect": True, "format": "geojson"},
        {"to": "streets", "tolerance": 4},
        {"to": "streets", "connect": True},
    ],
    "nearest": [
        *READING,
        *EDGES,
        {"k": 3, "ties": "all", "max_distance": 9, "format": "geojson"},
        {"k": 2, "format": "gal"},
        {"to": "streets", "keep": "note", "measures": True},
        {"k": 0},
        {"k": 99, "max_edges": 50},
    ],
    "within": [
        {"distance": 8} | options
        for options in (
            *READING,
            *EDGES,
            {"connect": True},
            {"to": "wells"},
            {"distance": -1},
            {"max_edges": 0},
        )
    ],
    "delaunay": [*READING, *EDGES, {"ties": "fair"}, {"max_crossings": 0}],
    "voronoi": [
        *READING,
        *CELLS,
        {"order": 2, "keep": "note"},
        {"order": 2, "ties": "fair"},
        {"order": 3, "max_order": 2},
        {"ties": "fair", "clip": (24.9, 60.1, 25.0, 60.2)},
        {"clip": (1, 0, 0, 1)},
    ],
    "tessellation": [
        *READING,
        *CELLS,
        {"buffer": 6, "barriers": "streets"},
        {"buffer": 6, "barriers": "streets", "enclosures": True, "keep": "note", "measures": True},
        {"limit": "area", "barriers": "streets", "snap": 2, "min_share": 0.4, "format": "geojson"},
        {"min_share": 2},
        {"snap": 1},
        {"buffer": -1},
        {"limit": "area"},
        {"limit": "streets"},
    ],
    "centreline": [
        *(options for options in (*READING, *CELLS) if "split" not in options),
        {"threads": 1, "max_crossings": 0, "min_branch": 0, "format": "geojson"},
        {"min_branch": -1},
        {"main": True, "extend": True, "keep": "note"},
        {"transects": 1.5},
    ],
    "generators": [{"sites": "wells"} | options for options in (*READING, *RULE, {"budget": 1000})],
    "moving": [
        {"sites": "walks", "id": "who", "time": "when"} | options
        for options in (
            *(options for options in READING if "split" not in options),
            *SKELETON,
            {"beta": 1.4, "shape": "circle", "threads": 1},
            {"beta": 0, "open": True},
            {"max_gap": 100, "repeats": "first"},
            {"max_gap": -1},
            {"time_format": "%d/%m/%Y %H:%M", "format": "graphml", "keep": "note"},
            {"time_format": "%Y"},
        )
    ],
    "explain": [
        options
        for options in (*RULE, {"lonlat": False}, {"split": True}, {"to": "wells"})
        if "max_edges" not in options
    ],
}

#: The flags that choose files, or that stand for other flags. Python has frames and functions for those.
ONLY_FLAGS = {
    *("output", "output_layer", "format", "quiet", "help", "id", "layer", "columns", "decimal", "encoding"),
    *("to_id", "to_layer", "barriers_layer", "limit_layer", "same_crs", "planar", "gabriel", "rng"),
}


@pytest.fixture(scope="module", params=[3067, 4326])
def layers(request, tmp_path_factory):
    """Each layer as a frame and as a file. The houses have a twin, a row without geometry, and two that cross."""
    rng, folder = np.random.default_rng(1), tmp_path_factory.mktemp("layers")
    corners = 10.0 * np.array([[x, y] for x in range(4) for y in range(3)]) + 3 * rng.random((12, 2))
    houses = [*shapely.box(*corners.T, *(corners + 4).T), None]
    houses += [houses[1], shapely.box(*(corners[0] + 2), *(corners[0] + 5))]
    shapes = {
        "houses": houses,
        "wells": shapely.points(40 * rng.random((8, 2))),
        "walks": shapely.points(40 * rng.random((30, 2))),
        "streets": [shapely.LineString([(-9, 18), (50, 19)]), shapely.LineString([(18, -9), (19, 50)])],
        "area": [shapely.box(-5, -5, 45, 24)],
    }
    made = {}
    for name, geometry in shapes.items():
        rows = np.arange(len(geometry))
        frame = geopandas.GeoDataFrame(
            {"note": [f"={row}" for row in rows]}, geometry=list(geometry), crs=3067
        )
        frame.geometry = frame.translate(385_000, 6_672_000)
        if name == "walks":
            frame["who"] = [f"walker {row % 6}" for row in rows]
            frame["when"] = [f"20/03/2021 00:{minute:02}" for minute in rng.permutation(60)[: len(rows)]]
        if name in ("houses", "wells", "walks"):
            frame["town"] = np.where(rows % 2, "Oulu", "Turku")
        frame = frame.to_crs(request.param)
        frame.to_file(folder / f"{name}.gpkg")
        made[name] = (frame, folder / f"{name}.gpkg")
    return made


def in_python(job, options, layers, path):
    options = {name: layers[value][0] if name in FURTHER else value for name, value in options.items()}
    sites = layers[options.pop("sites", "houses")][0]
    added = {name: options.pop(name) for name in ("weight", "measures") if name in options}
    function = bs.minimum_spanning_tree if options.pop("mst", False) else getattr(bs, job)
    pair = [f"{id}:0" if options.get("split") else id for id in (0, 4)] if job == "explain" else []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            function(sites, *pair, **options).to_file(path, **added)
        except ValueError as error:
            return "refused", str(error)
    return path.read_bytes(), sorted(str(warning.message) for warning in caught)


def in_command(job, options, layers, path):
    line = [
        os.environ["BETA_SKELETON"],
        job,
        layers[options.get("sites", "houses")][1],
        "--quiet",
        "-o",
        path,
    ]
    line += [f"{id}:0" if options.get("split") else str(id) for id in (0, 4)] if job == "explain" else []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in FURTHER:
            line += [flag, layers[value][1]]
        elif isinstance(value, bool):
            line += [flag if value else {"lonlat": "--planar"}[name]]
        elif name != "sites":
            line += [flag, ",".join(map(str, value)) if isinstance(value, tuple) else str(value)]
    done = subprocess.run(line, capture_output=True, text=True, check=False)

    def as_python_says_it(text):
        for role in ("sites", *FURTHER):
            if file := layers.get(options.get(role, "houses" if role == "sites" else None)):
                text = text.replace(str(file[1]), role)
        text = re.sub(r"\bfeature (\d+):", r"row \1:", text)
        text = text.replace("--planar", "lonlat=False")
        return re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), text)

    if done.returncode != 0:
        return "refused", as_python_says_it(done.stderr.split("error: ")[1].splitlines()[0])
    texts = [as_python_says_it(line).removeprefix("warning: ") for line in done.stderr.splitlines()]
    # A file of weights names its input.
    content = re.sub(rb"\A(0 \d+) \w+ id", rb"\1 sites id", path.read_bytes())
    return content, sorted(text.removeprefix("sites: ") for text in texts)


@pytest.mark.parametrize("job", JOBS)
def test_both_hosts_give_the_same(job, layers, tmp_path):
    outcomes = set()
    for given in JOBS[job]:
        for by in [{}] if job == "explain" else [{}, {"by": "town"}]:
            options = {name: value for name, value in given.items() if name != "format"} | by
            suffix = "svg" if job == "explain" else given.get("format", "csv")
            ours = in_python(job, options, layers, tmp_path / f"python.{suffix}")
            theirs = in_command(job, options, layers, tmp_path / f"command.{suffix}")
            assert ours == theirs, options
            outcomes.add(ours[0] == "refused")
    assert outcomes == {True, False}


@pytest.mark.parametrize("job", JOBS)
def test_the_table_has_every_option_of_both_hosts(job):
    text = subprocess.run(
        [os.environ["BETA_SKELETON"], job, "-h"], capture_output=True, text=True, check=True
    ).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", text, re.MULTILINE)}
    keywords = set(inspect.signature(getattr(bs, job)).parameters) - {"sites", "a", "b", "edges"}
    tried = {name for options in JOBS[job] for name in options} - {"sites", "format"}
    tried |= set() if job == "explain" else {"by"}
    if job == "moving":
        # Here Python too reads columns by their names.
        keywords, tried = keywords - {"fixes", "id", "columns"}, tried - {"id"}
    assert flags - ONLY_FLAGS - ({"threads"} if job == "explain" else set()) == tried
    assert keywords == tried - {"weight", "measures", "mst"}
