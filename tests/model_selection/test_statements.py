"""Each sentence of `methods()` against what really ran.

Spies count the calls, and keep what they returned. They never see the record. A sentence is read
for its claims, and one that no check knows fails the test.
"""

import math
import re
from collections import defaultdict
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
import scipy.stats

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from nx_multiplex_gf.inference.em import Fit
from nx_multiplex_gf.model_selection import candidates, select, validated
from nx_multiplex_gf.model_selection.cross_validation import CrossValidation
from nx_multiplex_gf.model_selection.held_out import HeldOut
from nx_multiplex_gf.solvers.leiden import driver
from nx_multiplex_gf.solvers.mbo import scheme
from nx_multiplex_gf.solvers.search.optimiser import Optimiser
from nx_multiplex_gf.solvers.search.starts import Starts
from nx_multiplex_gf.solvers.search.strategies import Solver
from tests.model_selection.test_auto import blocks, from_matrices, nested, planted
from tests.model_selection.test_shapes import carriers, guilds, market
from tests.model_selection.test_space import tissue
from tests.reporting.test_report import data_of

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")
MODEL = r"[Tt]he (degree-normalised|unnormalised|multilayer|model that)[a-z ]*?"
CHECKS = {}


@pytest.fixture
def calls(monkeypatch):
    """By function, each call's arguments and result. `searches` has those of each full search."""
    log = defaultdict(list)

    def spy(owner, name):
        function = getattr(owner, name)

        def spying(*arguments, **options):
            result = function(*arguments, **options)
            log[name].append(SimpleNamespace(given=arguments, result=result))
            return result

        monkeypatch.setattr(owner, name, spying)

    def solve(solver, supra, settings, solve=Solver.solve):
        before = {name: len(log[name]) for name in in_search}
        found = solve(solver, supra, settings)
        own = {name: log[name][before[name] :] for name in in_search}
        log["searches"].append(SimpleNamespace(settings=settings, found=found, **own))
        return found

    in_search = "_project", "labels", "crossover", "_iterate_compiled"
    for owner, name in zip((scheme, Starts, Optimiser, driver), in_search, strict=True):
        spy(owner, name)
    for owner, *names in (
        (CrossValidation, "evaluate", "rescore"),
        (candidates.Model, "signal"),
        (select, "Validated", "group_layers"),
        (HeldOut, "advantage", "score"),
        (Fit, "omega"),
        (validated, "fit_from"),
    ):
        for name in names:
            spy(owner, name)
    monkeypatch.setattr(Solver, "solve", solve)
    return log


class Truth:
    def __init__(self, G, options, found, calls):
        self.G, self.options, self.found, self.calls = G, options, found, calls
        self.search = next(
            each
            for each in calls["searches"]
            if np.allclose(each.settings.resolution, found.resolution)
        )
        self.models = {}
        for model in (call.result for call in calls["Validated"]):
            name = "degree-normalised" if model.model.normalised else "unnormalised"
            name = name if model.model.is_aggregate else "multilayer"
            later = [x.result for x in calls["evaluate"] if x.given[0] is model.folds]
            self.models[name] = [model.folds.first, *later]
        self.evaluations = [each for scan in self.models.values() for each in scan]

    def scan(self, name):
        return self.models["multilayer" if name == "model that" else name]

    def at(self, gamma):
        return [each for each in self.evaluations if each.resolution == float(gamma)]

    def all_scores(self):
        return self.evaluations + [x.result for x in self.calls["rescore"]]


def claim(pattern):
    return lambda check: CHECKS.setdefault(pattern, check)


def count(text):
    return int(text.replace(",", ""))


def is_rounded(text, value):
    """Whether `value` rounds to the figure in the text."""
    return abs(float(text) - value) <= 0.51 * 10.0 ** -len(text.partition(".")[2])


@claim(r"The network has (\S+) nodes? and (\S+) [a-z ]*edges? in (\S+) layers?\.")
def _(truth, *figures):
    graphs = truth.G.to_networkx()
    sizes = len(set().union(*graphs)), sum(g.number_of_edges() for g in graphs), len(graphs)
    assert tuple(map(count, figures)) == sizes


@claim(r"We found .* the (\w+) null model.* γ = ([\d.]+)(?:.* ω = (\S+))? \(random seed (\d+)\)\.")
def _(truth, null_model, gamma, omega, seed):
    found, settings = truth.found, truth.search.settings
    assert (null_model, int(seed)) == (settings.null_model, settings.seed)
    omega = found.omega if omega is None else float(omega.replace("∞", "inf"))
    graph = found.graph.with_coupling(omega=omega)
    Q = mx.modularity(graph, found, resolution=float(gamma), null_model=null_model)
    assert pytest.approx(found.modularity) == Q


@claim(r"The model was selected by cross-validation, .* into (\d) folds.*")
def _(truth, n_folds):
    assert max(len(each.partitions) for each in truth.evaluations) <= int(n_folds) == 4


@claim(r"Communities were found with the edges of one fold held out .*")
@claim(r"Their score is the information .*")
def _(truth):
    assert all(x.score == max(x.ari, 0) * x.information for x in truth.all_scores())


@claim(r"We evaluated (.*)\.")
def _(truth, text):
    said = re.findall(MODEL + r" at (\d+) values?(?: of γ)?(?: \(on (\d) of the folds)?", text)
    assert len(said) == len(truth.models)
    for name, n_values, n_folds in said:
        scan = truth.scan(name)
        assert int(n_values) == len({each.resolution for each in scan})
        assert int(n_folds or 4) == len(scan[0].partitions)


@claim(r"(.*) (?:was|were) not evaluated, because .*\(ARI ≥ (\S+)\).*")
def _(truth, names, least):
    assert not set(re.findall(MODEL, names)) & set(truth.models)
    assert max(x.ari for x in truth.scan("degree-normalised")) >= float(least)


@claim(r"The held-out edges of layer (\d) were not scored, .*")
def _(truth, layer):
    others = sum(a for at, a in enumerate(truth.found.graph.to_matrices()) if at != int(layer))
    held_out, partitions = truth.calls["score"][-1].given
    assert held_out._totals[0] == pytest.approx(others.sum() * len(partitions) / 4, rel=0.05)


@claim(r"(.*) not evaluated, because such scores would favour .*")
def _(truth, names):
    assert list(truth.models) == ["degree-normalised"] and len(re.findall(MODEL, names)) == 2


@claim(r"The layers were then multiplied by the given weights, (\S+) and (\S+)\.")
def _(truth, *weights):
    means = [layer.data.mean() for layer in truth.found.graph.to_matrices()]
    assert (
        list(map(float, weights)) == truth.options["layer_weights"] == pytest.approx(means, rel=0.1)
    )


@claim(MODEL + r" was (not )?preferred to " + MODEL + r": (.*)\.")
def _(truth, name, denied, other, why):
    assert truth.scan(name) and truth.scan(other)
    if name == "multilayer":
        assert (truth.found.null_model == "pooled") == bool(denied)
    figures = re.findall(r"\d[\d.]*(?:e-\d+)?", why)
    if "change community" in why:
        assert is_rounded(figures[0], truth.calls["advantage"][0].result)
    elif "turnover" in why:
        assert truth.G.coupling == "ordinal" or min(x.z_score for x in truth.scan(other)) < 3
    else:
        field = "n_missed" if "labels" in why else "information" if "bits" in why else "score"
        values = [getattr(each, field) for each in truth.all_scores()]
        for figure in figures[: 1 if "pooled" in why else 2]:
            assert any(is_rounded(figure, value) for value in values)
        is_ahead = (float(figures[0]) > float(figures[1])) != (field == "n_missed")
        assert is_ahead == (not denied or "margin" in why)


@claim(r"The multilayer model was used without a comparison, .* the given (.*)\.")
def _(truth, what):
    assert not truth.calls["advantage"] and truth.scan("multilayer")
    assert {"ω": "omega", "null model": "null_model"}[what] in truth.options


@claim(r"We removed (\S+) self-loops from layers in which every node had the same one.*")
def _(truth, n_loops):
    ours, given = (sp.block_diag(G.to_matrices()).diagonal() for G in (truth.found.graph, truth.G))
    assert np.count_nonzero(given) - np.count_nonzero(ours) == count(n_loops)


@claim(r"The final search used the (other )?edge weights as they were given\.")
def _(truth, without_loops):
    for ours, given in zip(truth.found.graph.to_matrices(), truth.G.to_matrices(), strict=True):
        assert (ours != given).nnz == bool(without_loops) * np.count_nonzero(given.diagonal())


@claim(r"For the final search, each edge weight was divided by the (geometric )?mean .*")
def _(truth, is_normalised):
    for ours, given in zip(truth.found.graph.to_matrices(), truth.G.to_matrices(), strict=True):
        ours, given = ours.toarray(), given.toarray()
        np.fill_diagonal(given, given.diagonal() * (ours.diagonal() != 0))
        strength = (abs(given).sum(axis=0) + abs(given).sum(axis=1)) / 2
        divisor = np.sqrt(np.outer(strength, strength)) if is_normalised else 1
        factors = (ours * divisor)[given > 0] / given[given > 0]
        assert factors == pytest.approx(factors[0], rel=1e-4)


@claim(r"Negative weights were then multiplied by (\S+)\.")
def _(truth, factor):
    ours, given = (G.to_matrices()[0].toarray() for G in (truth.found.graph, truth.G))
    ratio = ours * np.sqrt(np.outer(*[abs(given).sum(axis=0)] * 2)) / np.where(given, given, 1)
    assert ratio[given < 0] == pytest.approx(float(factor) * ratio[given > 0][0], rel=1e-4)


@claim(r"The weights of layers? (.*) were multiplied by (\S+), as .*")
def _(truth, layers, factor):
    noise = np.flatnonzero(truth.calls["group_layers"][0].result.is_noise)
    assert layers == ", ".join(map(str, noise))
    means = [layer.data.mean() for layer in truth.found.graph.to_matrices()]
    assert means[noise[0]] / max(means) == pytest.approx(float(factor), rel=0.2)


@claim(r"All weights were then scaled to their original total\.")
def _(truth):
    totals = [sum(abs(a).sum() for a in G.to_matrices()) for G in (truth.found.graph, truth.G)]
    assert totals[0] == pytest.approx(totals[1])


@claim(r"The parameters refer to these rescaled weights\.")
def _(truth):
    assert truth.found.graph.to_edgelist().weight.tolist() != truth.G.to_edgelist().weight.tolist()


@claim(r"The layers fell into (\d+) dissimilar groups, .*")
def _(truth, n_groups):
    links = nx.from_numpy_array(truth.found.graph.coupling_matrix)
    assert nx.number_connected_components(links) == int(n_groups)


@claim(r"The (?:coupling ω|resolution γ) = (\S+) was given\.")
def _(truth, value):
    assert float(value) in (truth.options.get("omega"), truth.options.get("resolution"))


@claim(r"Letting nodes change community did not .* \(z = (\S+)\)\.")
def _(truth, z):
    assert is_rounded(z, truth.calls["advantage"][0].result) and truth.found.omega == math.inf


@claim(r".* one community(?: in all layers \(ω = ∞\), and the null model .* (summed) .*)?\.")
def _(truth, pools):
    assert (truth.found.omega, truth.found.null_model == "pooled") == (math.inf, bool(pools))


@claim(r"The coupling ω = (\S+) was derived from a planted-partition model .*")
def _(truth, omega):
    fitted = [call.result for call in truth.calls["omega"] if call.result][-1]
    assert float(omega) == truth.found.omega == pytest.approx(fitted, rel=0.006)


@claim(r"No finite estimate of the coupling was found, .*")
def _(truth):
    assert not any(call.result for call in truth.calls["omega"])


@claim(
    r"We rejected γ = (\S+), at which .* was (\S+) on the whole network, but (\S+) in the folds\."
)
def _(truth, gamma, whole, folds):
    search = next(x for x in truth.calls["searches"] if x.settings.resolution[0] == float(gamma))
    assert is_rounded(whole, math.exp(scipy.stats.entropy(np.bincount(search.found.labels))))
    assert any(is_rounded(folds, math.exp(each.entropy)) for each in truth.at(gamma))


@claim(r"In (the rest of )?the scan of " + MODEL + r" from γ = (\S+) to (\S+), (.*)\.")
def _(truth, has_rejected, name, low, high, what):
    scan = truth.scan(name)
    values = [each.resolution for each in scan]
    assert (float(low), float(high)) == (min(values), max(values))
    searched = [each.settings.resolution[0] for each in truth.calls["searches"][:-1]]
    scan = [x for x in scan if not (has_rejected and x.resolution in searched)]
    gamma, *figures = re.findall(r"\d[\d.]*\d|\d", what)
    own = next(each for each in scan if each.resolution == float(gamma))
    if "highest score" in what:
        assert own.score == max(each.score for each in scan) and is_rounded(figures[0], own.score)
    elif "labels" in what:
        best = own.n_labels - min(each.n_missed for each in scan)
        assert all(map(is_rounded, figures, (own.n_labels - own.n_missed, own.n_labels, best)))
    elif "constraints" in what:
        assert is_rounded(figures[0], own.n_sizeable)
    else:
        assert "chance" in what and max(each.z_score for each in scan) < 3


@claim(r"Among the values .* we took γ = (\S+) \(score (\S+)\), as ties .* nearest .*")
def _(truth, gamma, score):
    assert float(gamma) == truth.found.resolution
    assert any(is_rounded(score, each.score) for each in truth.at(gamma))


@claim(
    r"As moves make .* the typical γ = (\S+), which gained (\S+) .* against (\S+) at γ = (\S+)\."
)
def _(truth, gamma, own, theirs, other):
    assert float(gamma) == truth.found.resolution == 1 and len(truth.found.changes())
    for value, figure in (gamma, own), (other, theirs):
        assert any(is_rounded(figure, each.information) for each in truth.at(value))


@claim(
    r"As moves make .* at γ = (\S+), .* of (\S+) communities, and took γ = (\S+), .* had (\S+)\."
)
def _(truth, start, fitted, gamma, folds):
    (call,) = truth.calls["fit_from"]
    assert any(call.given[2] is each.partitions[0] for each in truth.at(start))
    assert is_rounded(fitted, math.exp(scipy.stats.entropy(np.bincount(call.result.labels))))
    assert float(gamma) == truth.found.resolution
    assert any(is_rounded(folds, math.exp(each.entropy)) for each in truth.at(gamma))


@claim(
    r"At γ = (\S+), .* mean ARI of (\S+), and gained (\S+) bits per held-out edge \(z = (\S+)\)\."
)
def _(truth, gamma, *figures):
    assert any(all(map(is_rounded, figures, each[3:6])) for each in truth.at(gamma))


@claim(r"On the whole network, .* raised to γ = (\S+)\.")
def _(truth, gamma):
    assert (
        truth.calls["searches"][0].settings.resolution[0] < float(gamma) == truth.found.resolution
    )


@claim(r"The search made (\d+) starts?[:,] (.*)\.")
def _(truth, n_starts, origins):
    kinds = [call.result[1] for call in truth.search.labels]
    assert int(n_starts) == len(kinds)
    assert ("gradient flow" in origins or "DGFM3" in origins) == bool(truth.search._project)
    assert (truth.found.method.upper() in origins) == bool(truth.search._project)
    for word, kind in ("a degree", "flow"), ("singleton", "singletons"), ("a given", "initial"):
        said = re.search(rf"(\d+ )?from {word}", origins)
        assert (int(said[1] or n_starts) if said else 0) == sum(kind in each for each in kinds)


@claim(r"It ran no gradient flow\.")
def _(truth):
    assert not truth.search._project


@claim(r"Th\w+ starts? w\w+ improved by (the Leiden|local moves)(?:.* (\d+) crossover)?.*")
def _(truth, how, n_crossovers):
    assert ("Leiden" in how) == bool(truth.search._iterate_compiled)
    assert int(n_crossovers or 0) == len(truth.search.crossover)


@claim(r"We ran .* as published, (\S+) times? from random labels, .* used (\d+) eigenpairs?\.")
def _(truth, n_runs, k):
    assert count(n_runs) == len(truth.search._project) and not truth.search._iterate_compiled
    assert int(k) in {call.given[1].sums.shape[1] for call in truth.search._project}


@claim(r"The number of communities was (fixed at|limited to at most) (\d+)\.")
def _(truth, bound, number):
    assert truth.found.n_communities <= int(number) == truth.options["n_communities"]
    assert truth.found.n_communities == int(number) or "most" in bound


@claim(r"The labels of (\d+) node-layer pairs? were given and held fixed\.")
def _(truth, n_pairs):
    assert int(n_pairs) == len(truth.options["fixed"]) * len(truth.G.layers)


@claim(r"The network has no positive edge, .*")
def _(truth):
    assert not truth.calls["evaluate"] and max(a.max() for a in truth.G.to_matrices()) <= 0


@claim(r"This gave (\d+) communit\w+, with Q = (-?[\d.]+\d)(?:, not counting (\d+) more .*)?\.")
def _(truth, n_communities, Q, n_more):
    assert int(n_communities) + int(n_more or 0) == len(set(truth.search.found.labels))
    assert is_rounded(Q, truth.found.modularity)


def check(text, truth):
    """Returns the patterns that the sentences had."""
    used = set()
    for sentence in re.split(r"(?<!et al)(?<=\.) (?=[A-Z])", text):
        pattern = next((x for x in CHECKS if re.fullmatch(x, sentence)), None)
        assert pattern, f"nothing checks {sentence!r}"
        CHECKS[pattern](truth, *re.fullmatch(pattern, sentence).groups())
        used.add(pattern)
    return used


def views(n=400):
    rng, group = np.random.default_rng(0), np.arange(n) % 4
    points = [4 * np.eye(4)[group] + rng.normal(size=(n, 4)) for _ in range(2)]
    return mx.MultiplexGraph.from_features(points, 10, metric="euclidean")


def rings():
    return mx.MultiplexGraph.from_networkx([nx.ring_of_cliques(12, 5)] * 2)


def with_noise():
    group = np.arange(200) % 4
    return from_matrices(
        [blocks(group, s, *([0.15, 0.01] if s < 2 else [0.05] * 2)) for s in range(4)]
    )


def two_kinds():
    groups = [np.arange(160) % 4, np.arange(160) // 40] * 2
    return from_matrices([blocks(group, seed, 0.2) for seed, group in enumerate(groups)])


def drifting():
    return planted(150, 6, 4, mixing=0.2, persistence=0.8, coupling="ordinal", seed=1)[0]


def signed():
    returns = market(24, 4, 0, sector=1)[0]
    return mx.MultiplexGraph.from_time_series(returns.sub(returns.mean(axis=1), axis=0), 200)


AUTO = {"auto": True}
CASES = {
    "default": (nested, {}),
    "one run, which has no flow": (rings, {"n_runs": 1}),
    "one run of a flow": (lambda: planted(3000, 2, 4, mixing=0.3, seed=0)[0], {"n_runs": 1}),
    "published": (rings, {"strategy": "published", "n_communities": 6, "method": "dgfm3"}),
    "initial": (nested, {"initial": {0: "a", 1: "a"}, "n_runs": 4, "method": "dgfm3"}),
    "equal scores": (lambda: planted(150, 3, 4, persistence=0.8, seed=1)[0], AUTO),
    "change": (drifting, AUTO),
    "no change": (lambda: from_matrices(nested().to_matrices() * 2, coupling="ordinal"), AUTO),
    "views": (views, AUTO),
    "only in the sum": (carriers, AUTO),
    "two modes": (guilds, AUTO),
    "noise": (with_noise, AUTO),
    "two kinds": (two_kinds, AUTO),
    "signed": (signed, AUTO),
    "a diagonal": (lambda: from_matrices([blocks(np.arange(90) % 3, 0, 0.3) + np.eye(90)]), AUTO),
    "one layer": (lambda: mx.MultiplexGraph.from_networkx([nx.karate_club_graph()]), AUTO),
    "chance": (lambda: from_matrices([blocks(np.zeros(150), 0, 0.05)] * 2), AUTO),
    "components": (lambda: from_matrices([blocks(np.arange(90) % 3, 0, 0.3, 0)] * 3), AUTO),
    "no positive edge": (lambda: from_matrices([np.eye(4) - 1] * 2, signed=True), AUTO),
    "space": (lambda: tissue()[0], AUTO),
    "weights": (views, AUTO | {"layer_weights": [3, 0.5]}),
    "given ω": (views, AUTO | {"omega": 2}),
    "given γ": (drifting, AUTO | {"resolution": 1.3}),
    "given null model": (drifting, AUTO | {"null_model": "constant"}),
    "given count": (nested, AUTO | {"n_communities": 16}),
    "given labels": (nested, AUTO | {"fixed": {v: v // 80 for v in range(0, 320, 5)}}),
}


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", CASES)
def test_every_sentence_is_true(name, seed, calls):
    make, options = CASES[name]
    found = mx.find_partition(G := make(), seed=seed, **options)
    text, blank, *references = found.methods().split("\n")
    truth = Truth(G, options, found, calls)
    check(text, truth)
    if found.choice:
        check(str(found.choice), truth)
    cited = set(re.findall(r"\((\w+) (?:et al\.|and \w+), (\d{4})\)", text))
    listed = {re.match(r"(?:\w\. )+(\w+).*\((\d{4})\)", each).groups() for each in references}
    assert (blank, cited) == ("", listed)


def test_models_that_a_clear_network_skips_are_not_said_to_lose(calls):
    found = mx.find_partition(G := views(2400), auto=True, seed=0)
    truth = Truth(G, AUTO, found, calls)
    assert list(truth.models) == ["degree-normalised"]
    assert any("not evaluated" in each for each in check(str(found.choice), truth))
    assert "preferred" not in found.methods()


def test_a_resolution_at_which_the_whole_network_collapses_is_rejected(calls, monkeypatch):
    solve, G = Solver.solve, nested()
    best = mx.find_partition(G, auto=True, seed=0).resolution
    calls.clear()

    def collapsing(solver, supra, settings):
        found = solve(solver, supra, settings)
        found.labels[:] *= settings.resolution[0] != best
        return found

    monkeypatch.setattr(Solver, "solve", collapsing)
    found = mx.find_partition(G, auto=True, seed=0)
    assert found.resolution != best and found.n_communities in (4, 16)
    assert any("rejected" in x for x in check(str(found.choice), Truth(G, AUTO, found, calls)))
    given = mx.find_partition(G, auto=True, resolution=best, seed=0)
    assert any("was 1.0 on the whole network" in doubt for doubt in given.choice.doubts)


def test_a_chain_does_not_merge_communities_for_their_stability(calls, monkeypatch):
    score = CrossValidation._score

    def stable_if_coarse(*arguments):
        own = score(*arguments)
        return own._replace(ari=own.ari * (1 if own.resolution < 1 else 0.3))

    monkeypatch.setattr(CrossValidation, "_score", stable_if_coarse)
    found = mx.find_partition(G := drifting(), auto=True, seed=0)
    assert any("As moves" in x for x in check(str(found.choice), Truth(G, AUTO, found, calls)))
    assert (found.resolution, found.n_communities) == (1, 4)


def test_a_chain_takes_the_scale_that_the_posterior_model_keeps(calls, monkeypatch):
    """Twelve groups in four families, which are made to seem unstable."""
    score, group = CrossValidation._score, np.arange(240) // 20
    moved = np.where(np.arange(240) % 10, group, (group + 3) % 12)
    layers = [
        np.maximum(blocks(own, [t, 0], 0.5, 0), blocks(own // 3, [t, 1], 0.15, 0.01))
        for t, own in enumerate([group] * 3 + [moved] * 3)
    ]

    def stable_if_coarse(*arguments):
        own = score(*arguments)
        return own._replace(ari=own.ari * (0.7 if own.n_communities < 5 else 0.4))

    monkeypatch.setattr(CrossValidation, "_score", stable_if_coarse)
    found = mx.find_partition(G := from_matrices(layers, coupling="ordinal"), auto=True, seed=0)
    assert any(
        "communities, and took" in x for x in check(str(found.choice), Truth(G, AUTO, found, calls))
    )
    assert found.n_communities == 12


def test_the_report_of_the_football_seasons(data_dir, calls, tmp_path, capsys):
    path, page = data_dir / "football" / "games.csv", tmp_path / "out.html"
    options = ["--columns", "layer=season", "--coupling", "ordinal", "--auto", "--seed", "0"]
    assert main(["detect", str(path), *options, "--report", str(page)]) == 0
    data, G = (
        data_of(page.read_text("utf-8")),
        mx.read(path, columns={"layer": "season"}, coupling="ordinal"),
    )
    calls.clear()
    found = mx.find_partition(G, auto=True, seed=0)
    check(data["scales"][data["chosen"]]["methods"], Truth(G, AUTO, found, calls))
    assert str(found.choice) in capsys.readouterr().err
