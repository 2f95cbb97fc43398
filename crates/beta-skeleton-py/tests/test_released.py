"""What a release has pickled still loads, and gives the table that it gave then."""

import pickle
from pathlib import Path

import pytest

PICKLES = sorted((Path(__file__).parents[3] / "fixtures/released").glob("*/*.pickle"))
assert {path.parent.name for path in PICKLES} >= {"78374d4", "6fa2927"}


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_released_pickles_load(path, tmp_path):
    found = pickle.loads(path.read_bytes())
    found.to_file(tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_text() == path.with_suffix(".csv").read_text()
    assert len(found.to_geodataframe()) > 0 and "site" in repr(found)
    graph = getattr(found, "graph", found)
    targets = getattr(graph, "target_ids", None)
    assert len(graph.to_networkx()) == len(graph.ids) + (0 if targets is None else len(targets))
    assert graph.by is None and found._repr_svg_()
