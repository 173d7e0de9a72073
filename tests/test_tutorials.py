"""The tutorials run from the published files, print what they show, and find what is known."""

import ast
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import nx_multiplex_gf as mx
from docs.tutorials.make import FOLDER, STEP, run, script_of


def first_words(printed):
    """Without the numbers, whose last digits may differ between installations."""
    return re.findall(r"[^\W\d]+", printed.partition("\n")[0])[:6]


@pytest.fixture
def tutorial(data_dir, tmp_path, monkeypatch):
    def follow(name):
        names = {}
        for code, shown in STEP.findall((FOLDER / f"{name}.md").read_text("utf-8")):
            printed = run(code, names)
            assert (bool(printed), first_words(printed)) == (bool(shown), first_words(shown))
        assert plt.imread(f"{name}.png").std() > 0
        return names

    monkeypatch.chdir(tmp_path)
    yield follow
    plt.close("all")


@pytest.mark.parametrize("page", sorted(FOLDER.glob("*.md")), ids=lambda page: page.stem)
def test_the_script_in_examples_is_the_code_of_the_tutorial(page):
    script = Path(__file__).parents[1] / "examples" / f"{page.stem}.py"
    assert ast.dump(ast.parse(script.read_text("utf-8"))) == ast.dump(ast.parse(script_of(page)))


def test_football(tutorial):
    names = tutorial("football")
    movers = set(names["sure"].node)
    assert {"Texas", "Oklahoma", "USC", "UCLA", "Stanford"} <= movers and len(movers) < 20
    assert names["test"].p_value == 0.05


def test_school(tutorial):
    names = tutorial("school")
    assert names["found"].changes().empty and len(names["share"]) == 41
    assert mx.accuracy(names["classes"], names["found"]) > 0.98


def test_brain_scans(tutorial):
    names = tutorial("brain_scans")
    assert len(names["found"]) == 12 and len({x.omega for x in names["found"].values()}) == 1
    assert names["test"].pvalue < 0.01 and names["table"].mean().idxmin() == "visual cortex"


def test_hosts_and_parasites(tutorial):
    names = tutorial("hosts_and_parasites")
    assert len(names["coupling"]) == 284  # as in the authors' own matrix
    assert names["found"].n_active_communities < 10 and names["test"].p_value <= 0.05


def test_starmap(tutorial):
    names = tutorial("starmap")
    assert mx.nmi(names["labelled"], names["found"]) > 0.6 and names["test"].p_value == 0.05
