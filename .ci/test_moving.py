"""Moving points, against brute force in exact fractions, and from the files of other programs."""

import bisect
import csv
import math
import random
from fractions import Fraction

import geopandas
import pandas
import pytest
from conftest import SHARED, command, failure, needs_shared, validate

#: For the flags of each rule: whether a point blocks, given the ways a and b from it to the generators.
RULES = {
    "--gabriel": lambda a, b: dot(a, b) <= 0,
    "--rng": lambda a, b: max(dot(a, a), dot(b, b)) < dot(a, a) + dot(b, b) - 2 * dot(a, b),
    "--beta 0.5": lambda a, b: dot(a, b) <= 0 and dot(a, b) ** 2 >= 3 * cross(a, b) ** 2,
    "--beta 2 --shape circle": lambda a, b: dot(a, b) <= 0 or dot(a, b) ** 2 <= 3 * cross(a, b) ** 2,
    "--beta 0": lambda a, b: cross(a, b) == 0 and dot(a, b) < 0,
    "--beta inf": lambda a, b: dot(a, b) <= min(dot(a, a), dot(b, b)),
}


def dot(a, b):
    return a[0] * b[0] + a[1] * b[1]


def cross(a, b):
    return a[0] * b[1] - a[1] * b[0]


def read_tracks(path):
    """For each id, the times and the places of its fixes, as the exact values of their floats."""
    tracks = {}
    with open(path) as file:
        for name, *numbers in list(csv.reader(file))[1:]:
            tracks.setdefault(name, []).append(tuple(map(float, numbers)))
    return {name: sorted(fixes) for name, fixes in tracks.items()}


def places_at(tracks, time):
    """The places of the tracks that are present, as whole multiples of one fraction."""
    places = {}
    for name, fixes in tracks.items():
        after = bisect.bisect(fixes, (time,))
        if 0 < after < len(fixes):
            (start, *first), (end, *last) = (map(Fraction, fix) for fix in fixes[after - 1 : after + 1])
            share = (time - start) / (end - start)
            places[name] = [a + (b - a) * share for a, b in zip(first, last, strict=True)]
    scale = math.lcm(*(value.denominator for place in places.values() for value in place))
    return {name: (int(x * scale), int(y * scale)) for name, (x, y) in places.items()}


def is_edge(places, pair, blocks):
    if not all(name in places for name in pair):
        return False
    v, w = (places[name] for name in pair)
    thirds = (p for p in places.values() if p not in (v, w))
    return v == w or not any(blocks((v[0] - x, v[1] - y), (w[0] - x, w[1] - y)) for x, y in thirds)


def assert_law(path, rule, random_times, rng):
    """Checks all pairs at some random times, and each row's pair just to each side of its ends."""
    tracks, blocks = read_tracks(path), RULES[rule]
    rows, _ = command("moving", path, "--id", "id", "--time", "frame", *rule.split())
    periods = {}
    for row in rows:
        periods.setdefault((row["source"], row["target"]), []).append(
            (float(row["start"]), float(row["end"]))
        )

    def check(pairs, time):
        places = places_at(tracks, time)
        for pair in pairs:
            has_row = any(start < time < end for start, end in periods.get(pair, ()))
            assert has_row == is_edge(places, pair, blocks), (rule, pair, float(time))

    names, last = list(tracks), max(fixes[-1][0] for fixes in tracks.values())
    all_pairs = [(first, second) for at, first in enumerate(names) for second in names[at + 1 :]]
    for _ in range(random_times):
        check(all_pairs, Fraction(rng.uniform(0, last)))
    for pair, of_pair in periods.items():
        for end in {end for period in of_pair for end in period}:
            # The true end is within half a step. Two thirds of a step is no float, and so no other end.
            step = Fraction(math.ulp(end or 1e-20)) * 2 / 3
            check([pair], Fraction(end) - step)
            check([pair], Fraction(end) + step)
    return len(rows)


@pytest.mark.parametrize("rule", RULES)
def test_the_law_on_small_grids(rule, tmp_path):
    row_count = 0
    for seed in range(25):
        rng, lines = random.Random(seed), ["id,frame,x,y"]
        for name in range(rng.randint(3, 7)):
            place = None
            for time in sorted(rng.sample(range(12), rng.randint(2, 6))):
                place = place if place and rng.random() < 0.3 else (rng.randint(0, 3), rng.randint(0, 3))
                lines.append(f"{name},{time},{place[0]},{place[1]}")
        (tmp_path / "tracks.csv").write_text("\n".join(lines) + "\n")
        row_count += assert_law(tmp_path / "tracks.csv", rule, 10, rng)
    assert row_count > 100


@needs_shared
@pytest.mark.parametrize("rule", ["--gabriel", "--rng"])
def test_the_law_in_the_bottleneck(rule):
    assert assert_law(SHARED / "data/bottleneck_tracks.csv", rule, 15, random.Random(1)) > 500


@needs_shared
def test_the_ships_need_only_a_choice_among_their_repeats():
    line = ["moving", SHARED / "data/suez_ships.csv", "--id", "ID", "--time", "ais_pos_timestamp"]
    assert "line 14 and line 15" in failure(*line)
    rows, _ = command(*line, "--repeats", "first")
    assert len(rows) > 1000
    assert all("2021-03-20" < row["start"] <= row["end"] < "2021-03-25" for row in rows)


@pytest.mark.parametrize("zone", [None, "UTC"])
@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb", "parquet", "shp"])
def test_each_format_gives_its_own_dates(suffix, zone, tmp_path):
    walkers = pandas.read_csv("fixtures/walkers.csv")
    # Whole days, since a Shapefile has no time of day.
    seen = pandas.Timestamp("2021-01-01", tz=zone) + pandas.to_timedelta(
        (10 * walkers.second).round(), unit="D"
    )
    walkers.assign(seen=seen).to_csv(tmp_path / "walkers.csv", index=False)
    points = geopandas.points_from_xy(walkers.x, walkers.y)
    frame = geopandas.GeoDataFrame({"person": walkers.person, "seen": seen}, geometry=points, crs=3067)
    path = tmp_path / f"walkers.{suffix}"
    if suffix == "parquet":
        frame.to_parquet(path)
    else:
        frame.to_file(path)

    def meetings(path):
        rows, _ = command("moving", path, "--id", "person", "--time", "seen")
        return sorted((*sorted([row["source"], row["target"]]), row["start"], row["end"]) for row in rows)

    assert meetings(path) == meetings(tmp_path / "walkers.csv") != []
    command("moving", path, "--id", "person", "--time", "seen", "-o", tmp_path / "meetings.gpkg")
    validate(tmp_path / "meetings.gpkg")
    assert sorted(geopandas.read_file(tmp_path / "meetings.gpkg").start) == sorted(
        row[2] for row in meetings(path)
    )
