"""The published figures, and leidenalg's, on the paper's small networks."""

import pytest

import nx_multiplex_gf as mx
from benchmarks.common import PAPER, leidenalg_run, load, score

SMALL = ["danio", "florentine", "hepatitis", "herpes", "oryctolagus", "3sources", "webkb"]

pytestmark = pytest.mark.usefixtures("data_dir")


@pytest.mark.parametrize("method", ["mpbtv", "dgfm3"])
@pytest.mark.parametrize("name", SMALL)
def test_the_published_strategy_reaches_the_papers_q(name, method):
    setting, network = PAPER[name], load(name)
    # The paper's figures for hepatitis lie above an upper bound on Q.
    floor = 0.60 if name == "hepatitis" else getattr(setting, f"q_{method}") - 0.003
    options = setting.published_options(method)
    runs = (mx.find_partition(network.graph(), seed=seed, **options) for seed in range(5))
    assert any(score(network, found.labels) >= floor for found in runs)


@pytest.mark.parametrize("name", SMALL)
def test_the_default_call_reaches_leidenalg(name):
    network = load(name)
    peer = max(score(network, leidenalg_run(network, seed)[0]) for seed in range(5))
    for method in ("mpbtv", "dgfm3"):
        found = mx.find_partition(network.graph(), method=method, resolution=network.gamma, seed=0)
        assert score(network, found.labels) >= peer - 1e-4


@pytest.mark.parametrize("method", ["mpbtv", "dgfm3"])
def test_every_seed_gets_through_the_rugged_border_of_webkb(method):
    network = load("webkb")
    for seed in range(10):
        found = mx.find_partition(network.graph(), method=method, resolution=0.6, seed=seed)
        assert found.modularity >= 0.48233 - 1e-4  # leidenalg's best of 20
