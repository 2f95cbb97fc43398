"""Moving points, from frames and arrays."""

import datetime
import pickle

import beta_skeleton as bs
import geopandas
import numpy as np
import pandas
import pytest


@pytest.fixture
def walkers():
    return pandas.read_csv("fixtures/walkers.csv")


def pairs(graph):
    return {frozenset(pair) for pair in zip(graph.source, graph.target, strict=True)}


def test_a_frame_a_geodataframe_and_arrays_give_the_same(walkers):
    found = bs.moving(walkers, id="person", time="second")
    assert repr(found).startswith("<Meetings: 12 tracks, ")
    points = geopandas.points_from_xy(walkers.x, walkers.y)
    others = [
        bs.moving(
            geopandas.GeoDataFrame(walkers, geometry=points).set_index("person"), id="person", time="second"
        ),
        bs.moving(walkers[["x", "y"]].to_numpy(), id=walkers.person.to_numpy(), time=list(walkers.second)),
        bs.moving(
            walkers.rename(columns={"x": "a", "y": "b"}), id="person", time="second", columns=("a", "b")
        ),
        pickle.loads(pickle.dumps(found)),
    ]
    for other in others:
        pandas.testing.assert_frame_equal(other.to_dataframe(), found.to_dataframe())


@pytest.mark.parametrize("beta", [0.5, 1, 2])
def test_the_graph_at_a_time_is_that_of_the_points_then(walkers, beta):
    found = bs.moving(walkers, beta, id="person", time="second", keep="x")
    for time in (-1, 3.33, 17.77, 41.11):
        places = {
            name: [np.interp(time, rows.second, rows[axis]) for axis in "xy"]
            for name, rows in walkers.groupby("person")
            if rows.second.min() <= time <= rows.second.max()
        }
        still = bs.graph(pandas.DataFrame.from_dict(places, orient="index", columns=["x", "y"]), beta)
        graph = found.at(time)
        assert (set(graph.ids), pairs(graph)) == (set(places), pairs(still))
        assert sorted(graph.distance) == pytest.approx(sorted(still.distance))
        assert len(graph.to_geodataframe().source_x) == len(graph.edges)
    assert len(pickle.loads(pickle.dumps(found)).at(17.77).edges) > 0


def test_totals_sum_up_each_pair(walkers):
    found = bs.moving(walkers, id="person", time="second", keep="x")
    rows = found.to_dataframe().assign(time=found.end - found.start).groupby(["source", "target"], sort=False)
    expected = rows.agg(time=("time", "sum"), meetings=("time", "size"), distance=("distance", "min"))
    totals = found.totals().set_index(["source", "target"])
    pandas.testing.assert_frame_equal(totals[expected.columns], expected)
    assert totals.meetings.max() > 1

    network = found.to_networkx()
    assert network.number_of_edges() == len(totals) == found.degree.sum() / 2
    assert network.edges[totals.index[0]] == totals.iloc[0].to_dict()
    assert found.to_scipy("time").sum() == pytest.approx(2 * totals.time.sum())
    assert found.to_libpysal().n_edges == 2 * len(totals)


@pytest.mark.parametrize("zone", [None, "Europe/Helsinki"])
def test_dates_come_back_as_dates(walkers, zone, tmp_path):
    noon = pandas.Timestamp("2021-03-20 12:00", tz=zone)
    ticks = (walkers.second * 10).round()
    dated = walkers.assign(seen=noon + pandas.to_timedelta(ticks, unit="s"), tick=ticks)
    found = bs.moving(dated, id="person", time="seen", max_gap=datetime.timedelta(seconds=28))
    plain = bs.moving(dated, id="person", time="tick", max_gap=28)
    frame = found.to_geodataframe()
    assert (frame.start - noon).dt.total_seconds().to_numpy() == pytest.approx(plain.start, abs=6e-7)
    assert found.totals().time.to_numpy() == pytest.approx(plain.totals().time.to_numpy())
    later = noon + pandas.Timedelta(seconds=200.5)
    for time in (later, later.isoformat(), later.to_pydatetime(), later.to_datetime64()):
        assert pairs(found.at(time)) == pairs(plain.at(200.5)) != set()
    with pytest.raises(ValueError, match="the time must be a date"):
        found.at(200.5)

    found.to_file(tmp_path / "meetings.parquet")
    assert (geopandas.read_parquet(tmp_path / "meetings.parquet").end == frame.end).all()


def test_degrees_and_scenes(walkers, tmp_path):
    in_degrees = pandas.DataFrame(
        {"who": walkers.person, "t": walkers.second, "lat": walkers.y / 111_000, "lon": walkers.x / 111_000}
    )
    both = pandas.concat([in_degrees.assign(town="A"), in_degrees.assign(town="B", lon=in_degrees.lon + 90)])
    found, planar = (
        bs.moving(both, id="who", time="t", by="town"),
        bs.moving(walkers, id="person", time="second"),
    )
    assert list(found.scenes) == 12 * ["A"] + 12 * ["B"]
    graph = found.at(17.77)
    assert graph.distance == pytest.approx(np.tile(planar.at(17.77).distance, 2), rel=0.01)
    graph.to_file(tmp_path / "then.csv")
    written = pandas.read_csv(tmp_path / "then.csv")
    assert written[["x1", "y1"]].to_numpy() == pytest.approx(graph.points[:, 0], abs=1e-9)


def test_no_meetings(walkers):
    for table in (walkers[:0], walkers[:5]):
        found = bs.moving(table, id="person", time="second")
        assert len(found.to_dataframe()) == len(found.totals()) == len(found.at(1).edges) == 0


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"person": None}, {}, 'row 3: its id, in the field "person", is missing'),
        ({"second": np.nan}, {}, 'row 3: its time, in the field "second", is missing'),
        ({"x": np.inf}, {}, "row 3: the coordinate inf"),
        ({"person": "Ben", "second": 1e60}, {}, "row 3: the time"),
        ({}, {"time": "minute"}, "time: there is no single column 'minute'"),
        ({}, {"id": [1, 2]}, "2 ids"),
        ({}, {"columns": ("x", "z")}, "no columns"),
        ({}, {"max_gap": datetime.timedelta(seconds=3)}, "max_gap must be a number"),
        ({}, {"repeats": "last"}, "repeats must be"),
    ],
)
def test_bad_input_is_named(walkers, change, options, message):
    for column, value in change.items():
        walkers.loc[3, column] = value
    with pytest.raises(ValueError, match=message):
        bs.moving(walkers, **{"id": "person", "time": "second", **options})
