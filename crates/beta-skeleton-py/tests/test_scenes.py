"""Many scenes in one call, against a loop over them."""

import pickle

import beta_skeleton as bs
import geopandas
import networkx
import numpy as np
import pandas
import pytest
import shapely

JOBS = {
    "gabriel": bs.gabriel,
    "tree": bs.minimum_spanning_tree,
    "spectrum": lambda sites, **options: bs.spectrum(sites, **options).at(1.5),
    "contiguity": lambda sites, **options: bs.contiguity(sites, tolerance=300, **options),
    "delaunay": bs.delaunay,
    "voronoi": bs.voronoi,
    "order 2": lambda sites, **options: bs.voronoi(sites, 2, **options),
    "tessellation": lambda sites, **options: bs.tessellation(sites, buffer=200, **options),
    "generators": bs.generators,
}


@pytest.fixture(params=["metres", "degrees"])
def towns(request):
    """Mixed rows of three towns, whose ids repeat. One town has one site."""
    rng, sizes = np.random.default_rng(0), {"Oulu": 9, "Lima": 6, "Nuuk": 1}
    frame = pandas.DataFrame(
        [(town, id) for town, size in sizes.items() for id in range(size)], columns=["town", "id"]
    )
    places = 1000 * rng.random((len(frame), 2))
    if request.param == "degrees":
        places = places / 1e5 + [
            {"Oulu": (25, 65), "Lima": (-77, -12), "Nuuk": (-51, 64)}[town] for town in frame.town
        ]
    crs = 4326 if request.param == "degrees" else None
    return (
        geopandas.GeoDataFrame(frame, geometry=shapely.points(places), crs=crs)
        .set_index("id")
        .sample(frac=1, random_state=1)
    )


@pytest.mark.parametrize("name", JOBS)
def test_each_scene_has_the_frame_and_the_network_that_it_has_alone(name, towns):
    found = pickle.loads(pickle.dumps(JOBS[name](towns, by="town")))
    frame = found.to_geodataframe()
    assert frame.columns[0] == "town" and frame.crs == towns.crs and "3 scenes" in repr(found)
    for town, rows in towns.groupby("town"):
        alone = JOBS[name](rows)
        ours, theirs = frame[frame.town == town].drop(columns="town"), alone.to_geodataframe()
        assert ours.to_wkb().to_numpy().tolist() == theirs.to_wkb().to_numpy().tolist()
        if name != "generators":
            network = found.to_networkx()
            part = network.subgraph(node for node in network if node[0] == town)
            assert networkx.utils.graphs_equal(
                networkx.relabel_nodes(part, lambda node: node[1]), alone.to_networkx()
            )


@pytest.mark.parametrize("job", [bs.gabriel, bs.delaunay])
def test_weights_are_those_of_each_scene_alone(job, towns):
    towns = pandas.concat([towns, towns[towns.town == "Lima"].iloc[:1].rename(index=lambda _: 99)])
    matrix = job(towns, by="town").to_scipy("inverse-distance").toarray()
    for town, rows in towns.groupby("town"):
        inside = (towns.town == town).to_numpy()
        assert np.array_equal(matrix[inside][:, inside], job(rows).to_scipy("inverse-distance").toarray())
        assert not matrix[inside][:, ~inside].any()


def test_scenes_come_from_an_array_or_a_level_of_the_index(towns):
    found = bs.gabriel([[0, 0], [5, 5], [3, 4]], by=[7, 8, 7])
    assert (found.by, found.scenes.tolist(), found.edges.tolist()) == ("scene", [7, 8, 7], [[0, 2]])
    assert found.to_libpysal().isolates.tolist() == [(8, 1)] and found._repr_svg_() is None
    by_level = bs.gabriel(towns.set_index("town", append=True), by="town").to_geodataframe()
    assert by_level.equals(bs.gabriel(towns, by="town").to_geodataframe())
    assert bs.gabriel([[0, 0]]).by is None


def test_times_name_scenes(tmp_path):
    times = np.array(["2024-01-01T12:00", "2024-01-01T12:00", "2024-01-01T12:01"], dtype="datetime64[s]")
    for by in (times, pandas.Series(times, name="scene")):
        bs.gabriel([[0, 0], [3, 4], [1, 1]], by=by).to_file(tmp_path / "edges.parquet")
        assert pandas.read_parquet(tmp_path / "edges.parquet").scene.tolist() == [times[0]]


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ("town", "no single column 'town'"),
        ([1, 2], "3 rows, but there are 2 values"),
        ([[1], [2], [3]], "one value for each row"),
        (["a", None, "b"], "row 1: its scene"),
        ([1.0, 1.0, np.nan], "row 2: its scene"),
        (pandas.Series([1, None, 2], dtype="Int64"), "row 1: its scene"),
        (np.ma.masked_equal([1, 0, 2], 0), "row 1: its scene"),
        (np.array(["2024", "NaT", "2024"], dtype="datetime64[Y]"), "row 1: its scene"),
    ],
)
def test_bad_scenes_are_refused(by, message):
    with pytest.raises(ValueError, match=message):
        bs.gabriel([[0, 0], [1, 1], [2, 2]], by=by)


def test_an_id_may_not_repeat_within_a_scene(towns):
    with pytest.raises(ValueError, match=r'in the scene "Nuuk": sites, row 16 .*also that of row'):
        bs.gabriel(pandas.concat([towns, towns[towns.town == "Nuuk"]]), by="town")


def test_a_scene_without_generators_spoils_no_other():
    sites = [[5, 5, 5, 5], [0, 0, 8, 0], [0, 2, 0, 2], [4, 1, 4, 1], [8, 2, 8, 2]]
    found = bs.generators(sites, by=list("abbbb"))
    assert found.status == "none" and found.conflict[0] == (("b", 1), ("b", 2))
    assert found.points[0].tolist() == [5, 5] and np.isnan(found.points[1:]).all()
