"""A sweep over the EPSG register: each projected and geographic system in three formats, judged by PROJ.

pytest runs a seeded sample. `python .ci/test_register.py FOLDER` runs all of it, and keeps the inputs in the
folder for the next time. Both need `cargo build -p seg-io --example crs_requests`, which `cargo test` includes.
"""

import collections
import contextlib
import functools
import json
import os
import random
import re
import sqlite3
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio
import pyproj
import shapely

PROGRAM = Path(__file__).resolve().parents[1] / "target/debug/examples/crs_requests"
INPUTS = ("shp", "gpkg", "parquet")
OUTPUTS = ("gpkg", "geojson", "parquet")
SAMPLE = 30

#: In metres, how far a layer may be from PROJ's place if nothing is said of it.
UNSAID = 0.002
#: The same, if a warning says that a datum is not known.
UNKNOWN_DATUM = 5


def all_codes():
    kinds = ["PROJECTED_CRS", "GEOGRAPHIC_2D_CRS"]
    found = pyproj.database.query_crs_info("EPSG", kinds, allow_deprecated=True)
    return sorted({int(entry.code) for entry in found})


@functools.lru_cache(maxsize=256)
def system(text):
    return pyproj.CRS(text)


@functools.lru_cache(maxsize=64)
def transformer(source, target):
    return pyproj.Transformer.from_crs(system(source), system(target), always_xy=True)


def moved(places, source, target):
    """PROJ's places, which are infinite if it has none."""
    try:
        return np.column_stack(transformer(source, target).transform(*np.transpose(places)))
    except pyproj.exceptions.ProjError:
        return np.full(np.shape(places), np.inf)


def base_of(code):
    return system(code).geodetic_crs.to_json_dict().get("id", {}).get("code", code)


def places_in(code):
    """Three seeded places in a system's area of use, in its coordinates."""
    crs, rng = system(code), np.random.default_rng(code)
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (0, 0, 1, 1)
    shares = rng.uniform(0.05, 0.95, (3, 2))
    meridian = crs.prime_meridian.longitude * np.degrees(crs.prime_meridian.unit_conversion_factor)
    longitudes = (west + shares[:, 0] * ((east - west) % 360 or 360) - meridian + 180) % 360 - 180
    degrees = np.column_stack([longitudes, south + shares[:, 1] * (north - south)])
    angles = np.radians(degrees) / crs.geodetic_crs.axis_info[0].unit_conversion_factor
    places = moved(angles, base_of(code), code) if crs.is_projected else angles
    # PROJ lacks a few methods. Those systems can still be compared and written.
    return places if np.isfinite(places).all() else 1000 * shares


def write_inputs(folder, code):
    """A system's places as GDAL writes them, and as GeoPandas does to Parquet."""
    if (folder / f"{code}.parquet").exists():
        return
    points = shapely.to_wkb(shapely.points(places_in(code)))
    pyogrio.set_gdal_config_options({"OSR_USE_NON_DEPRECATED": "NO"})
    for suffix in ("shp", "gpkg"):
        with warnings.catch_warnings(action="ignore"):
            path, crs = str(folder / f"{code}.{suffix}"), f"EPSG:{code}"
            pyogrio.raw.write(path, points, [], [], geometry_type="Point", crs=crs, SPATIAL_INDEX="NO")
    pyogrio.set_gdal_config_options({"OSR_USE_NON_DEPRECATED": None})
    column = {"encoding": "WKB", "geometry_types": ["Point"], "crs": system(code).to_json_dict()}
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}}
    table = pyarrow.table({"geometry": points}, metadata={"geo": json.dumps(geo)})
    pyarrow.parquet.write_table(table, folder / f"{code}.parquet")


def write_geojson(path, places, code):
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": list(xy)}} for xy in places]
    crs = {"type": "name", "properties": {"name": f"EPSG:{code}"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return path


def stated(path, *, as_text=False):
    """The CRS that a file states. GDAL takes a code if there is one, and otherwise the text."""
    if path.suffix == ".shp":
        return path.with_suffix(".prj").read_text()
    if path.suffix == ".parquet":
        geo = json.loads(pyarrow.parquet.read_metadata(path).metadata[b"geo"])
        return json.dumps(geo["columns"]["geometry"]["crs"])
    if path.suffix == ".geojson":
        name = json.loads(path.read_text()).get("crs", {"properties": {"name": "EPSG:4326"}})
        name = name["properties"]["name"]
        return int(name.rpartition(":")[2]) if re.fullmatch(r"[\w:]+:\d+", name) else name
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        query = "SELECT * FROM gpkg_spatial_ref_sys JOIN gpkg_contents USING (srs_id)"
        row = dict(database.execute(query).fetchone())
    if row["organization"] == "EPSG" and not as_text:
        return row["organization_coordsys_id"]
    return row["definition_12_063"] if row["definition"] == "undefined" else row["definition"]


def east_first(crs):
    """The same system with its axes in the order that files have, since a Shapefile states none."""
    definition = crs.to_2d().to_json_dict()
    axes = definition.get("coordinate_system", {}).get("axis", [])
    if axes and (axes[0]["name"] == "Northing" or [axis["direction"] for axis in axes] == ["north", "east"]):
        axes.reverse()
    return pyproj.CRS.from_json_dict(definition)


@functools.lru_cache(maxsize=64)
def are_equal(first, second, in_any_order):
    if first == second:
        return True
    try:
        first, second = system(first), system(second)
    except pyproj.exceptions.CRSError:
        return False
    return first == second or (in_any_order and east_first(first).equals(east_first(second), True))


def metres_between(ours, theirs, code):
    crs, steps = system(code), np.asarray(ours) - theirs
    steps = steps * crs.axis_info[0].unit_conversion_factor
    if crs.is_geographic:
        steps[:, 0] = (steps[:, 0] + np.pi) % (2 * np.pi) - np.pi
        steps[:, 0] *= np.cos(np.asarray(ours)[:, 1] * crs.axis_info[0].unit_conversion_factor)
        steps *= crs.ellipsoid.semi_major_metre
    return np.hypot(*steps.T).max()


def metres_from_proj(ours, places, source, target):
    theirs = places if source == target else moved(places, source, target)
    if not np.isfinite(theirs).all():
        # Between some frames that move with time, PROJ has only the way through WGS 84.
        theirs = moved(moved(places, source, 4326), 4326, target)
    if not np.isfinite(theirs).all():
        return np.inf
    off = metres_between(ours, theirs, target)
    if off > UNSAID and system(target).is_projected:
        # Far from its area a map has any scale, so it is the distance on the ground that counts.
        base = system(target).geodetic_crs.to_wkt()
        return min(off, metres_between(moved(ours, target, base), moved(theirs, target, base), base))
    return off


class Sweep:
    """Asks the program, and keeps a row for each answer: the check, the outcome, the two files and a detail."""

    def __init__(self, folder, program):
        self.folder, self.program, self.rows = folder, program, []

    def ask(self, *request):
        print(*request, sep="\t", file=self.program.stdin, flush=True)
        return json.loads(self.program.stdout.readline())

    def place(self, check, first, further, places, source, target):
        """Puts a file with some places in the system `source` beside one in the system `target`."""
        answer = self.ask("beside", first, further)
        if "error" in answer:
            self.rows.append((check, "refused", first.name, further.name, answer["error"]))
            return
        notes = answer["notes"]
        distance = re.search(r"([\d.]+) m\b", notes.rpartition(",")[2])
        allowed = float(distance[1]) if distance else UNKNOWN_DATUM if "not known" in notes else UNSAID
        off = metres_from_proj(answer["places"], places, source, target)
        outcome = "transformed" if notes else "same"
        if not off <= allowed:
            # GDAL cannot write every system in Esri's dialect. What counts then is how PROJ reads the file.
            source = stated(further) if further.suffix == ".shp" else source
            target = stated(first) if first.suffix == ".shp" else target
            off = metres_from_proj(answer["places"], places, source, target)
            outcome = "as its text" if off <= allowed else "WRONG"
        self.rows.append((check, outcome, first.name, further.name, f"{off:.4f} {notes}"))

    def write(self, source, suffix, code):
        output = self.folder / f"output.{suffix}"
        answer = self.ask("write", source, output)
        if "error" in answer:
            self.rows.append(("output", "CHANGED", source.name, suffix, answer["error"]))
            return
        written, is_shapefile = stated(output), source.suffix == ".shp"
        if are_equal(written, code, is_shapefile):
            outcome = "equal"
        elif are_equal(written, stated(source, as_text=True), is_shapefile):
            # GDAL and pyproj may have different editions of the register.
            outcome = "as its text"
        else:
            outcome = "warned" if answer["notes"] else "CHANGED"
        self.rows.append(("output", outcome, source.name, suffix, f"{answer['notes']} {written}"))
        again = self.ask("beside", source, output)
        is_same = again.get("notes") == ""
        outcome = "same" if is_same else "warned" if answer["notes"] else "CHANGED"
        self.rows.append(("output beside input", outcome, source.name, suffix, "" if is_same else str(again)))

    def check(self, code, neighbour):
        for each in (code, neighbour):
            write_inputs(self.folder, each)
        files = [self.folder / f"{code}.{suffix}" for suffix in INPUTS]
        # Esri's dialect cannot state every system, and GDAL then writes none.
        files = files if files[0].with_suffix(".prj").exists() else files[1:]
        places, base = places_in(code), base_of(code)
        on_base = write_geojson(self.folder / f"base-{base}.geojson", [[0, 0]], base)
        degrees = moved(places, code, base)
        has_degrees = np.isfinite(degrees).all() and np.abs(degrees[:, 1]).max() <= 90
        degrees = degrees if has_degrees else np.zeros((3, 2))
        on_wgs_84 = write_geojson(self.folder / f"wgs84-{code}.geojson", degrees, 4326)
        named = write_geojson(self.folder / f"named-{code}.geojson", places, code)
        self.place("to its degrees", on_base, named, places, code, base)
        for position, file in enumerate(files):
            self.place("another notation", files[position - 1], file, places, code, code)
            self.place("to its degrees", on_base, file, places, code, base)
            self.place("from WGS 84", file, on_wgs_84, degrees, 4326, code)
            self.place("to the next code", self.folder / f"{neighbour}.gpkg", file, places, code, neighbour)
            for suffix in OUTPUTS:
                self.write(file, suffix, code)


def sweep(folder, codes):
    known = all_codes()
    following = dict(zip(known, known[1:] + known[:1], strict=True))
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [os.environ.get("CRS_REQUESTS", PROGRAM)], stdin=pipe, stdout=pipe, text=True
    ) as program:
        done = Sweep(folder, program)
        for code in codes:
            done.check(code, following[code])
    return done.rows


def faults(rows):
    return [row for row in rows if row[1] in ("WRONG", "CHANGED")]


def test_a_sample_of_the_register_agrees_with_proj(tmp_path):
    rows = sweep(tmp_path, random.Random(1).sample(all_codes(), SAMPLE))
    assert faults(rows) == []
    counts = collections.Counter(row[:2] for row in rows)
    # To refuse everything would be no way to pass.
    assert counts["another notation", "same"] > 2.8 * SAMPLE
    assert counts["to its degrees", "transformed"] > 2 * SAMPLE
    assert counts["from WGS 84", "transformed"] > SAMPLE
    assert counts["output", "equal"] > 8.5 * SAMPLE


if __name__ == "__main__":
    kept = Path(sys.argv[1])
    kept.mkdir(exist_ok=True)
    found = sweep(kept, [int(code) for code in sys.argv[2:]] or all_codes())
    (kept / "rows.json").write_text(json.dumps(found))
    for fault in faults(found):
        print(*(part[:200] for part in fault), sep=" | ")
    for (check, outcome), count in sorted(collections.Counter(row[:2] for row in found).items()):
        print(f"{check:20} {outcome:12} {count:6}")
    sys.exit(bool(faults(found)))
