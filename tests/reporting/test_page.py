"""The page in a real browser."""

import csv
import io
import math
import pickle
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import nx_multiplex_gf as mx
from nx_multiplex_gf.reporting import page as pages
from tests.explore.test_posterior import drifting
from tests.reporting.networks import BLUE, RED, cliques, club

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")


def text(page, selector):
    return " ".join(page.inner_text(selector).split())


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=f"Download {name}").click()
    return list(csv.reader(io.StringIO(download.value.path().read_bytes().decode(), newline="")))


def as_text(frame):
    return [list(frame), *([str(cell) for cell in row] for row in frame.itertuples(index=False))]


def test_a_search_shows_the_path_of_a_node(opened):
    page = opened(club())
    page.fill("#search", "zoe")
    assert text(page, "#path h3") == "Zoë moves in 2003"
    assert page.locator("#path th").all_inner_texts() == ["2001 – 2002", "2003 – 2004"]
    assert page.locator("#path .chip").all_inner_texts() == ["0", "1"]
    page.fill("#search", "Dee")
    assert text(page, "#path h3") == "Dee moves in 2004"
    assert page.locator(".trail.stop").count() == 3
    page.fill("#search", "nobody")
    assert (text(page, "#matches"), text(page, "#path")) == (
        "No node has “nobody” in its name.",
        "",
    )


def test_a_ribbon_names_its_nodes_to_the_pointer_and_to_the_keyboard(opened):
    page = opened(club())
    page.locator(".move").first.hover()
    assert text(page, "#tip").startswith("1 node moves in 2003 from 0 Bob · Cai · Ann to 1")
    assert text(page, "#tip").endswith("Zoë (≥99%)")
    page.mouse.move(0, 0)
    page.focus("#alluvial")
    for key in ("ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    assert text(page, "#tip").endswith("Dee (≥99%)")
    for key in ("Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    assert text(page, "#path h3") == "Dee moves in 2004"


def test_improbable_moves_are_set_aside_until_they_are_asked_for(opened):
    found = mx.find_partition(drifting()[0], seed=0)
    post = mx.posterior(found)
    own = post.changes().merge(found.changes())
    n_probable = (own.probability >= 0.5).sum()
    page = opened(found)
    assert 0 < n_probable < len(own) - 20
    assert f"support {n_probable} of the partition's {len(own)} moves" in text(page, "#sentences")
    assert text(page, "#move-list h3").startswith(f"{n_probable} probable moves")
    page.check("#improbable")
    assert text(page, "#move-list h3").startswith(f"{len(own)} moves")
    heights = page.locator("#rate .rate").evaluate_all("bars => bars.map(x => x.getBBox().height)")
    rates = post.change_rate().dropna().to_numpy()
    np.testing.assert_allclose(np.divide(heights, max(heights)), rates / rates.max(), atol=0.01)


def test_a_period_has_only_its_own_moves(opened):
    page = opened(club())
    assert page.locator(".moves .node").all_inner_texts() == ["Zoë≥99%", "Dee≥99%"]
    page.get_by_label("to", exact=True).select_option("2003")
    assert page.locator(".moves .node").all_inner_texts() == ["Zoë≥99%"]
    assert page.locator(".move").count() == 1


def test_a_community_opens_to_its_members_and_groups_and_keeps_its_colour(opened):
    page = opened(club(), groups=dict.fromkeys(RED, "red") | dict.fromkeys(BLUE, "blue"))
    page.locator("summary").nth(1).press("Enter")
    members = page.locator("details[open] .node").all_text_contents()
    assert members == ["Eve", "Fay", "Gus", "Zoëfrom 2003", "Dee2004"]
    # Of its 15 pairs, 12 are all of blue's, and 3 are among red's 19.
    assert text(page, "details[open] tbody") == "blue 80% 100% red 20% 16%"
    chips = page.locator(".chip", has_text="1").evaluate_all(
        "chips => chips.map(chip => getComputedStyle(chip).backgroundColor)"
    )
    assert set(chips) == {"rgb(230, 159, 0)"}
    assert page.locator('.bars[fill="#e69f00"]').count() == 1


def test_the_downloads_are_the_tables_of_the_result(opened):
    found = club()
    page = opened(found)
    assert downloaded(page, "communities") == as_text(found.to_frame())
    assert downloaded(page, "changes") == as_text(found.changes().assign(probability=0.99))


def test_layers_with_no_order_show_who_differs(opened):
    page = opened(club("categorical"))
    assert page.locator("#alluvial").count() == 0
    assert "2 nodes differ between layers" in text(page, "#change")
    cell = page.get_by_label("2 of 8 nodes differ between 2001 and 2004")
    assert cell.inner_text() == "75%"
    cell.click()
    assert page.locator("#names .node").all_inner_texts() == ["Dee", "Zoë"]


def test_one_control_switches_the_whole_page(opened):
    node = np.arange(160)
    chance = sum(p * (node // n == node[:, None] // n) for n, p in ((40, 0.2), (10, 0.7))) + 0.005
    layers = np.triu(np.random.default_rng(0).random((3, 160, 160)) < chance, 1)
    G = mx.MultiplexGraph.from_matrices([a + a.T for a in layers], coupling="ordinal")
    found = mx.find_partition(G, auto=True, seed=0)
    doubtful = replace(found.choice, doubts=("Another scale is as good.",)).partition
    page = opened(doubtful)
    assert "Another scale is as good." in text(page, "#doubts")
    assert len(found.choice.scales) > 1
    page.fill("#search", "159")
    for index, scale in enumerate(found.choice.scales):
        page.get_by_label("Scale", exact=True).select_option(str(index))
        page.wait_for_selector(f"#scales li:nth-child({index + 1}) [aria-pressed=true]")
        assert text(page, "#figures dd") == str(len(scale))
        assert text(page, "#path tr:last-child .chip") == str(scale.membership[159, 2])
        assert downloaded(page, "communities") == as_text(scale.to_frame())
        assert ("not the scale that was chosen" in text(page, "#doubts")) == (scale != found)
        assert (f"scales[{index}]" in text(page, "#call")) == (scale != found)


def test_labels_stay_text(opened):
    odd = ["</script><script>alert(1)</script>", "<!--<script>", "=1+1", '<img src=x>, "$data"']
    odd += ["a\nb\u2028", "x" * 500]
    found = club(names=dict(zip(RED + BLUE, odd, strict=False)))
    page = opened(found, groups={odd[0]: "<b>"}, title="</title><i>")
    assert page.title() == text(page, "h1") == "</title><i>"
    page.fill("#search", odd[0])
    assert text(page, "#path h3") == f"{odd[0]} stays in community 0"
    page.locator("summary").first.click()
    assert (page.locator("script").count(), page.locator("img, i").count()) == (2, 0)
    cells = {row[0] for row in downloaded(page, "communities")[1:]}
    assert cells == {*odd, "'=1+1", "Fay", "Gus"} - {"=1+1"}


def test_a_notebook_shows_the_page_in_a_frame(page):
    page.set_content(mx.report(club())._repr_html_())
    frame = page.frame_locator("iframe")
    frame.get_by_role("link", name="Moves").click()
    frame.locator("#search").fill("Zoë")
    assert frame.locator("#path h3").inner_text() == "Zoë moves in 2003"


def test_a_network_too_large_for_a_page_is_sampled_and_that_is_said(opened, monkeypatch):
    monkeypatch.setattr(pages, "_MOST_BYTES", 20_000)
    g = nx.relabel_nodes(nx.ring_of_cliques(4, 50), lambda node: f"{node:0>100}")
    page = opened(mx.find_partition(g, seed=0))
    assert "200 nodes form 4 communities of 50 members" in text(page, "#sentences")
    assert "a random sample of 100 nodes" in text(page, "#doubts")
    assert len(downloaded(page, "communities-sample")) == 101


def test_a_hundred_thousand_nodes_are_summarised(opened, tmp_path):
    node = np.arange(100_000)
    dyads = sp.csr_array((np.ones(len(node)), (node, node ^ 1)))
    G = mx.MultiplexGraph.from_matrices([dyads] * 3, coupling="ordinal")
    labels = np.concatenate([node // 100, node // 100, (node + 2) // 100 % 1000])
    page = opened(replace(club(), graph=G, labels=labels))
    assert (tmp_path / "report.html").stat().st_size < 15e6
    assert "2,000 nodes probably change community (2%)" in text(page, "#sentences")
    assert "500 smaller communities are not listed" in text(page, "#communities")
    assert page.locator("*").count() < 5000
    page.fill("#search", "99999")
    assert page.locator("#path .chip").all_inner_texts() == ["999", "0"]


def events():
    rows = [
        (u, v, t, kind)
        for t, kind in ((0, "call"), (1, "sms"), (2, "call"))
        for u, v in ("ab", "cd")
    ]
    table = pd.DataFrame(rows, columns=["source", "target", "time", "kind"])
    return mx.MultiplexGraph.from_events(
        table.assign(time=10**9 + 60 * table.time), 60, layer="kind"
    )


SHAPES = {
    "one layer": lambda: nx.karate_club_graph(),
    "no edges": lambda: [nx.empty_graph(2)] * 2,
    "tied": lambda: club().graph.with_coupling(omega=math.inf),
    "two aspects": events,
    "an empty layer": lambda: mx.MultiplexGraph.from_networkx(
        [cliques("ab"), nx.empty_graph("ab"), nx.empty_graph("c")], coupling="ordinal"
    ),
    "signed arcs": lambda: mx.MultiplexGraph.from_edgelist(
        [((0, 1), "\ud800", "x", -1), (2.5, (0, 1), "y", 1)],
        directed=True,
        signed=True,
        aligned=False,
    ),
    "many long names": lambda: {f"{n} " + "long" * 40: cliques(["w" * 90, "b"]) for n in range(25)},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_any_shape_fits_a_narrow_screen(opened, page, shape):
    page.set_viewport_size({"width": 360, "height": 700})
    found = mx.find_partition(SHAPES[shape](), seed=0)
    opened(found).locator("summary").first.click()
    page.locator("details[open] .node").first.click()
    assert f"{page.input_value('#search')} " in text(page, "#path h3")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert not {"NaN", "undefined", "null", "nan"} & set(
        text(page, "main").replace("null model", "").split()
    )
    assert len(downloaded(page, "communities")) == len(found.labels) + 1


@pytest.mark.parametrize(("release", "key"), [("0.1.0", "partition"), ("0.2.0", "auto")])
def test_results_of_earlier_releases_give_reports(opened, release, key):
    stored = pickle.loads((Path(__file__).parents[1] / "stored" / f"{release}.pickle").read_bytes())
    assert "6 nodes form 2 communities of 3 members" in text(opened(stored[key]), "#sentences")


def test_nebraska_moves_in_2011(opened, data_dir):
    games = pd.read_csv(data_dir / "football" / "games.csv")
    G = mx.MultiplexGraph.from_edgelist(games, layer="season", coupling="ordinal")
    conferences = pd.read_csv(data_dir / "football" / "conferences.csv")
    groups = conferences.set_index(["team", "season"])["conference"]
    page = opened(mx.find_partition(G, resolution=2.5, seed=0), groups=groups)
    page.fill("#search", "Nebraska")
    assert text(page, "#path h3") == "Nebraska moves in 2011"
    assert text(page, "#path tr:last-child").endswith("Big Ten")


def test_the_list_of_names_closes_in_a_notebook(page):
    page.set_content(mx.report(club())._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("#names").evaluate("dialog => dialog.showModal()")
    frame.get_by_role("button", name="Close").click()
    assert not frame.locator("#names").is_visible()


def test_a_long_name_is_found_and_a_carriage_return_stays_in_its_row(opened):
    long, broken = "On the origin, " * 12 + 'of "species"', "two\rlines"
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), {0: long, 5: broken})
    found = mx.find_partition([G, G], seed=0)
    page = opened(found)
    assert downloaded(page, "communities") == as_text(found.to_frame())
    for wanted in long, 'of "Species':
        page.fill("#search", wanted)
        assert text(page, "#path h3").startswith("On the origin")
