"""The paper's definitions as plain loops over NetworkX graphs, with none of the package's code."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.testing import couplings, networkx_layers, partitions, resolutions


@dataclass
class Case:
    """What a user would hand over."""

    layers: dict
    coupling: object
    omega: float
    aligned: bool
    resolution: object = 1.0
    communities: list | None = None

    @cached_property
    def graph(self):
        options = {"coupling": self.coupling, "omega": self.omega, "aligned": self.aligned}
        return mx.MultiplexGraph.from_networkx(self.layers, **options)

    @cached_property
    def pairs(self):
        nodes = dict.fromkeys(node for graph in self.layers.values() for node in graph)
        return [
            (node, layer)
            for layer, graph in self.layers.items()
            for node in nodes
            if self.aligned or node in graph
        ]

    def gamma(self, layer):
        if isinstance(self.resolution, list):
            return self.resolution[list(self.layers).index(layer)]
        return self.resolution[layer] if isinstance(self.resolution, dict) else self.resolution

    def link(self, one, other):
        s, r = list(self.layers).index(one), list(self.layers).index(other)
        if not isinstance(self.coupling, str):
            return self.omega * self.coupling[s][r]
        return self.omega * (s != r if self.coupling == "categorical" else abs(s - r) == 1)

    def adjacency(self, first, second):
        (i, s), (j, r) = first, second
        if s != r:
            return self.link(s, r) if i == j else 0.0
        weight = self.layers[s].get_edge_data(i, j, {"weight": 0.0})["weight"]
        return 2 * weight if i == j else weight

    def expected(self, first, second):
        """γ·dᵢdⱼ/2m within a layer."""
        (i, s), (j, r) = first, second
        graph = self.layers[s]
        if s != r or i not in graph or j not in graph or not graph.edges:
            return 0.0
        degree = graph.degree(weight="weight")
        return self.gamma(s) * degree[i] * degree[j] / (2 * graph.size("weight"))

    def dense(self, entry):
        return np.array([[entry(first, second) for second in self.pairs] for first in self.pairs])

    def indicator(self):
        """U."""
        return np.array([[pair in c for c in self.communities] for pair in self.pairs], float)

    def strength(self):
        return sum(self.adjacency(first, second) for first in self.pairs for second in self.pairs)

    def modularity(self):
        """The sum form."""
        total = 0.0
        for community in self.communities:
            for first in community:
                for second in community:
                    total += self.adjacency(first, second) - self.expected(first, second)
        return total / self.strength()

    def sum_of_cuts(self):
        return sum(
            self.adjacency(inside, outside)
            for community in self.communities
            for inside in community
            for outside in self.pairs
            if outside not in community
        )


@st.composite
def cases(draw, **sizes):
    layers = draw(networkx_layers(**sizes))
    omega = draw(st.sampled_from([0.0, 1.0]) | st.floats(0.01, 10))
    case = Case(layers, draw(couplings(len(layers))), omega, draw(st.booleans()))
    case.resolution = draw(resolutions(case.graph))
    case.communities = draw(partitions(case.graph))
    return case
