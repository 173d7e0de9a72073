"""The four studies in examples/ run from the published files, and find what is known."""

import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import nx_multiplex_gf as mx

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def study(data_dir, tmp_path, monkeypatch):
    def run(name):
        names = runpy.run_path(str(EXAMPLES / f"{name}.py"))
        assert plt.imread(f"{name}.png").std() > 0
        return names

    monkeypatch.setenv("NX_MULTIPLEX_GF_DATA", str(data_dir))
    monkeypatch.chdir(tmp_path)
    yield run
    plt.close("all")


def test_football(study):
    names = study("football")
    sure = names["post"].changes().query("probability >= 0.9 and layer == 2024")
    assert {"Texas", "Oklahoma", "USC", "UCLA", "Stanford"} <= set(sure.node) and len(sure) < 20
    assert names["test"].p_value == 0.05


def test_brain_scans(study):
    names = study("brain_scans")
    assert len(names["found"]) == 12 and len({x.omega for x in names["found"].values()}) == 1
    assert names["test"].pvalue < 0.01 and names["table"].mean().idxmin() == "visual cortex"


def test_hosts_and_parasites(study):
    names = study("hosts_and_parasites")
    assert len(names["coupling"]) == 284  # as in the authors' own matrix
    assert names["found"].n_active_communities < 10 and names["test"].p_value <= 0.05


def test_starmap(study):
    names = study("starmap")
    assert mx.nmi(names["layer"], names["found"]) > 0.6 and names["test"].p_value == 0.05
