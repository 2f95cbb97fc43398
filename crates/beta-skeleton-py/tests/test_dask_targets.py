"""Edges to a second layer on Dask."""

import beta_skeleton
import beta_skeleton.dask as large
import dask_geopandas
import numpy as np
import pytest
from partitioned import along_curve, check, cut, lanes, streets, town

pytestmark = pytest.mark.usefixtures("small_blocks")


@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ((1, 1), {}),
        ((6, 2), {"keep": ["is_paved", "floors"]}),
        ((3, 9), {"beta": 2, "open": True, "barriers": streets()}),
        ((7, 1), {"beta": 0.5, "max_distance": 3, "lines": "centres"}),
    ],
)
def test_edges_to_a_second_layer_are_those_of_one_process(counts, options):
    frame, targets = along_curve(town()), lanes()
    found = large.graph(cut(frame, counts[0]), to=cut(targets, counts[1]), **options)
    wanted = beta_skeleton.graph(frame, to=targets, **options)
    check(found, wanted)
    assert found.compute().target.dtype == np.int64 and len(wanted.edges) > 100


@pytest.mark.parametrize(("crs", "other"), [(4326, 4326), (4326, 32631), (32631, 4326), (32631, 32632)])
def test_a_second_layer_comes_into_the_plane_of_the_first(crs, other, tmp_path):
    frame, targets = (
        layer.set_geometry(layer.translate(5e5, 5e6)).set_crs(32631).to_crs(code)
        for layer, code in ((town(), crs), (lanes(), other))
    )
    cut(targets, 3).to_parquet(tmp_path)
    found = large.gabriel(cut(frame, 5), to=dask_geopandas.read_parquet(tmp_path)).compute()
    wanted = beta_skeleton.gabriel(frame, to=targets).to_geodataframe()
    found, wanted = (edges.set_index(["source", "target"]).sort_index() for edges in (found, wanted))
    assert found.index.tolist() == wanted.index.tolist() and found.crs == wanted.crs
    assert np.allclose(found["distance"], wanted["distance"], rtol=0, atol=1e-6)


def test_each_layer_has_its_own_ids():
    frame, targets = (layer.assign(key=np.arange(len(layer))) for layer in (town(), lanes()))
    sites = frame.set_index("key")
    found = large.gabriel(cut(frame, 4), id="key", to=targets)
    check(found, beta_skeleton.gabriel(sites, to=targets.set_index("key")))
    found = large.gabriel(cut(sites, 4), to=targets, to_id="floors")
    check(found, beta_skeleton.gabriel(sites, to=targets.set_index("floors")))
    for first, second in ((frame, targets[:0]), (frame[:0], targets), (frame[:0], targets[:0])):
        assert len(large.gabriel(cut(first, 2), to=second, keep="floors").compute()) == 0
    for options, message in [
        ({"to": targets, "to_id": "is_paved"}, "to: the id .* more than one row.* to_id="),
        ({"to": targets, "to_id": "nope"}, "to_id: there is no column 'nope'"),
        ({"to": targets.set_crs(3067)}, "the targets have a CRS, but the sites have none"),
        ({"to_id": "key"}, "which is not given"),
    ]:
        with pytest.raises(ValueError, match=message):
            large.gabriel(cut(frame, 2), **options)
