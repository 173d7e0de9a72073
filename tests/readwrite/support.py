"""What the tests of the readers share."""

import pytest

import nx_multiplex_gf as mx


def edge_weights(graph):
    """`{(layer, {u, v}): weight}`, from the public matrices."""
    found = {}
    for layer, matrix in zip(graph.layers, graph.to_matrices(), strict=True):
        for (u, v), weight in matrix.todok().items():
            ends = frozenset((graph.nodes[u], graph.nodes[v]))
            found[layer, ends] = weight / 2 if u == v else weight
    return found


def arcs(graph):
    """The rows `(u, v, layer, weight)` of the public matrices; an edge is there both ways."""
    return {
        (graph.nodes[u], graph.nodes[v], layer, weight)
        for layer, matrix in zip(graph.layers, graph.to_matrices(), strict=True)
        for (u, v), weight in matrix.todok().items()
    }


def expected(*rows):
    """The same from rows `(u, v, layer, weight)`."""
    return {(layer, frozenset((u, v))): weight for u, v, layer, weight in rows}


def saved(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def refusal(path, **options):
    """The message with which `read` refuses a file."""
    with pytest.raises(mx.MultiplexError) as caught:
        mx.read(path, **options)
    return str(caught.value)
