"""The paragraph for a methods section, and its references, from the record of a run."""

import math
from collections.abc import Iterator

import numpy as np

from nx_multiplex_gf.community.assignment import Assignment
from nx_multiplex_gf.community.run import Run
from nx_multiplex_gf.core.words import communities, counted, joined, number
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.model_selection.text import describe

_REFERENCES = {
    "Bergermann and Stoll, 2024": "K. Bergermann and M. Stoll, Gradient flow-based modularity "
    "maximization for community detection in multiplex networks. arXiv:2408.15003 (2024).",
    "Mucha et al., 2010": "P. J. Mucha, T. Richardson, K. Macon, M. A. Porter and J.-P. Onnela, "
    "Community structure in time-dependent, multiscale, and multiplex networks. Science 328, 876 "
    "(2010).",
    "Pamfil et al., 2019": "A. R. Pamfil, S. D. Howison, R. Lambiotte and M. A. Porter, Relating "
    "modularity maximization and stochastic block models in multilayer networks. SIAM Journal on "
    "Mathematics of Data Science 1, 667 (2019).",
    "Traag et al., 2019": "V. A. Traag, L. Waltman and N. J. van Eck, From Louvain to Leiden: "
    "guaranteeing well-connected communities. Scientific Reports 9, 5233 (2019).",
    "Weir et al., 2017": "W. H. Weir, S. Emmons, R. Gibson, D. Taylor and P. J. Mucha, "
    "Post-processing partitions to identify domains of modularity optimization. Algorithms 10, 93 "
    "(2017).",
}
_FLOWS = {
    "mpbtv": "the multiplex balanced total variation (MPBTV) gradient flow",
    "dgfm3": "the direct gradient flow of multiplex modularity (DGFM3)",
}
_COUPLINGS = {
    "ordinal": "ordinal coupling",
    "categorical": "categorical coupling",
    "by node": "a coupling given node by node",
}


def paragraph(found: Assignment, run: Run) -> str:
    selection = describe(run.selection, found.graph.layers) if run.selection else ()
    n_removed = run.selection.n_loops_removed if run.selection else 0
    sentences = [
        f"The network has {size(found.graph, n_removed)}.",
        _of_objective(found.graph, run),
        *selection,
        *_of_search(run),
        run.context,
        outcome(found),
    ]
    return " ".join(filter(None, sentences))


def references(text: str) -> list[str]:
    """Those that a paragraph cites."""
    return [reference for citation, reference in _REFERENCES.items() if citation in text]


def size(graph: MultiplexGraph, n_removed: int = 0) -> str:
    kind = "signed " * graph.signed + "directed " * graph.directed
    nodes, edges = (
        counted(len(graph.nodes), "node"),
        counted(graph.n_edges + n_removed, f"{kind}edge"),
    )
    return f"{nodes} and {edges} in {counted(len(graph.layers), 'layer')}"


def outcome(found: Assignment) -> str:
    """The communities that have an edge, and the nodes that are in none of those."""
    supra, labels = found.graph._supra, found.labels
    has_edge = np.bincount(labels, supra.degree) > 0
    quality = "" if math.isnan(found.modularity) else f", with Q = {found.modularity:.3f}"
    text = f"This gave {communities(int(has_edge.sum()))}{quality}"
    if n_empty := int(np.count_nonzero(~has_edge)):
        nodes = counted(len(np.unique(supra.node_of[~has_edge[labels]])), "node")
        return f"{text}, not counting {n_empty:,} more for {nodes} with no edge there."
    return f"{text}."


def _of_objective(graph: MultiplexGraph, run: Run) -> str:
    given = run.arguments
    software = f"nx-multiplex-gf {run.version or '(a release before 0.4.0)'}"
    gamma = given["resolution"]
    terms = [f"the {given['null_model']} null model"]
    if isinstance(gamma, tuple):
        terms.append(f"a resolution for each layer (γ from {min(gamma):g} to {max(gamma):g})")
    else:
        terms.append(f"resolution γ = {gamma:g}")
    if len(graph.layers) > 1:
        kind = _COUPLINGS.get(graph._supra.coupling.kind, "a custom coupling between the layers")
        terms.append(f"{kind} of strength ω = {number(given['omega'])}")
    return (
        f"We found communities by maximising multilayer modularity Q (Mucha et al., 2010) with "
        f"{software}, using {joined(terms)} (random seed {given['seed']})."
    )


def _of_search(run: Run) -> Iterator[str]:
    given = run.arguments
    flow = f"{_FLOWS[given['method']]} (Bergermann and Stoll, 2024)"
    if run.starts is None:
        yield f"The partition descends from {_start(run.start, flow)}."
        yield "That release did not record the call or its other steps."
    elif not run.starts:
        yield "The network has neither edges nor coupling, so no search was run."
    elif given["strategy"] == "published":
        yield (
            f"We ran {flow} as published, {counted(run.n_starts(), 'time')} from random labels, "
            "and kept the run with the highest Q, which used "
            f"{counted(run.n_eigenpairs or 0, 'eigenpair')}."
        )
    else:
        yield from _of_refined_search(run, flow)
    if count := given.get("n_communities"):
        bound = "limited to at most" if given["strategy"] == "published" else "fixed at"
        yield f"The number of communities was {bound} {count:,}."
    if run.n_fixed:
        yield f"The labels of {counted(run.n_fixed, 'node-layer pair')} were given and held fixed."


def _start(kind: str, flow: str) -> str:
    if "flow" in kind:
        return flow
    return "a given partition" if kind == "initial" else "singleton communities"


def _of_refined_search(run: Run, flow: str) -> Iterator[str]:
    flow = f"a degree-weighted form of {flow}"
    counts = {_start(word, flow): run.n_starts(word) for word in ("flow", "singletons", "initial")}
    origins = [f"{count:,} from {origin}" for origin, count in counts.items() if count]
    if len(origins) == 1:
        origin = max(counts, key=counts.__getitem__)
        yield f"The search made {counted(run.n_starts(), 'start')}, from {origin}."
    else:
        yield f"The search made {run.n_starts():,} starts: {joined(origins)}."
    if not run.n_starts("flow"):
        yield "It ran no gradient flow."
    steps = ["the Leiden algorithm (Traag et al., 2019)" if run.n_iterations else "local moves"]
    steps += [f"{counted(run.n_crossovers, 'crossover')} between partitions"] * (
        run.n_crossovers > 0
    )
    if run.n_starts() == 1:
        yield f"That start was improved by {joined(steps)}."
    else:
        yield f"The starts were improved by {joined(steps)}, and the best result was kept."
