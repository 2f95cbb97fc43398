"""Spectra of the public data in `../shared`, against the graph at single values of β."""

import random

import pytest
from conftest import SHARED, command, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize(
    "name", ["helsinki_buildings", "kb11_fractures", "geodanet_streets", "geodanet_crimes"]
)
@pytest.mark.parametrize("shape", ["lune", "circle"])
def test_filtering_gives_the_graph(name, shape):
    source = [SHARED / f"data/{name}.wkt", "--shape", shape]
    rows, _ = command("spectrum", *source, "--min-beta", "0.9")
    brackets = {
        (row["source"], row["target"]): (float(row["beta_low"]), float(row["beta_high"])) for row in rows
    }
    finite = [(low, high) for low, high in brackets.values() if high < 100]
    assert all(0.9 <= low < high <= low * (1 + 1e-6) for low, high in finite)
    ends = [end for bracket in random.Random(1).sample(finite, 3) for end in bracket]
    for beta in [0.9, 1, 1.5, 2, 30, *ends]:
        edges = {(row["source"], row["target"]) for row in command("graph", *source, "--beta", repr(beta))[0]}
        assert {pair for pair, (low, _) in brackets.items() if beta <= low} <= edges
        assert edges <= {pair for pair, (_, high) in brackets.items() if beta < high}
