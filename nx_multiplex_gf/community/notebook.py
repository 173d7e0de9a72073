"""What a notebook shows for a Partition."""

from collections.abc import Hashable, Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from nx_multiplex_gf.core.types import IntArray

if TYPE_CHECKING:
    from nx_multiplex_gf.community.partition import Partition

_MOST_ROWS = 10
_MOST_NAMES = 5
_LONGEST_NAME = 40
_LEFT = ' style="text-align:left"'
# Notebooks typeset whatever stands between dollar signs, except within these classes.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def summary_html(partition: "Partition") -> str:
    """The figures of the run, and a row for each of the largest communities."""
    count = partition.n_communities
    head = "<th>community</th><th>pairs</th><th>nodes</th>"
    head += f"<th{_LEFT}>members</th><th{_LEFT}>layers</th>"
    rows = "".join(_row(partition, community) for community in range(min(count, _MOST_ROWS)))
    if count > _MOST_ROWS:
        pairs = np.count_nonzero(partition.labels >= _MOST_ROWS)
        rows += (
            f'<tr><td>{count - _MOST_ROWS:,} more</td><td>{pairs:,}</td><td colspan="3"></td></tr>'
        )
    return (
        f'<div class="{_NO_MATH}"><p>{_headline(partition)}</p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def _headline(partition: "Partition") -> str:
    count, resolution = partition.n_communities, partition.resolution
    gamma = "by layer" if isinstance(resolution, tuple) else f"= {resolution:g}"
    return (
        f"<b>{count:,} {'community' if count == 1 else 'communities'}</b> "
        f"of {len(partition.labels):,} pairs, <b>Q = {partition.modularity:.5f}</b><br/>"
        f"γ {gamma}, ω = {partition.omega:g}, "
        f"{escape(partition.method)} ({escape(partition.strategy)}), seed {partition.seed}"
    )


def _row(partition: "Partition", community: int) -> str:
    """A community's size, its best-connected nodes, and the layers that hold most of it."""
    graph, supra = partition.graph, partition.graph._supra
    pairs = np.flatnonzero(partition.labels == community)
    nodes = _ranked(supra.node_of[pairs], supra.supra_degree[pairs])
    layers = _ranked(supra.layer_of[pairs], np.ones(len(pairs)))
    everywhere = len(layers) == len(graph.layers) > _MOST_NAMES
    where = f"all {len(layers):,}" if everywhere else _names(graph.layers, layers)
    return (
        f"<tr><td>{community}</td><td>{len(pairs):,}</td><td>{len(nodes):,}</td>"
        f"<td{_LEFT}>{_names(graph.nodes, nodes)}</td><td{_LEFT}>{where}</td></tr>"
    )


def _ranked(items: IntArray, weights: np.ndarray) -> IntArray:
    distinct, position = np.unique(items, return_inverse=True)
    return distinct[np.argsort(-np.bincount(position, weights), kind="stable")]


def _names(labels: Sequence[Hashable], positions: IntArray) -> str:
    texts = [str(labels[position]) for position in positions[:_MOST_NAMES]]
    short = (text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME]}…" for text in texts)
    rest = len(positions) - _MOST_NAMES
    return ", ".join(map(escape, short)) + (f" and {rest:,} more" if rest > 0 else "")
