"""What a notebook shows for a Partition."""

from collections.abc import Hashable, Sequence
from html import escape

import numpy as np

from nx_multiplex_gf.community.assignment import Assignment
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph

_MOST_ROWS = 10
_MOST_NAMES = 5
_LONGEST_NAME = 40
_LEFT = ' style="text-align:left"'
# Notebooks typeset whatever stands between dollar signs, except within these classes.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def summary_html(found: Assignment, run: str) -> str:
    """The figures of the run, and a row for each of the largest communities that have edges."""
    graph, labels = found.graph, found.labels
    headline = (
        f"<b>{found._counted}</b> "
        f"of {len(labels):,} pairs, <b>Q = {found.modularity:.5f}</b><br/>{escape(run)}"
    )
    head = "<th>community</th><th>pairs</th><th>nodes</th>"
    head += f"<th{_LEFT}>members</th><th{_LEFT}>layers</th>"
    active = np.flatnonzero(np.bincount(labels, graph._supra.degree))
    rows = "".join(_row(graph, labels, community) for community in active[:_MOST_ROWS])
    if len(rest := active[_MOST_ROWS:]):
        pairs = np.bincount(labels)[rest].sum()
        rows += f'<tr><td>{len(rest):,} more</td><td>{pairs:,}</td><td colspan="3"></td></tr>'
    return (
        f'<div class="{_NO_MATH}"><p>{headline}</p>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def _row(graph: MultiplexGraph, labels: IntArray, community: int) -> str:
    """A community's size, its best-connected nodes, and the layers that hold most of it."""
    supra = graph._supra
    pairs = np.flatnonzero(labels == community)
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
