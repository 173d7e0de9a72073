"""`write`: choose the format, and put its files in place."""

import datetime
import os
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from numbers import Real
from pathlib import Path

import numpy as np

from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import within_memory
from nx_multiplex_gf.core.types import CommunitiesLike, GraphLike
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.atomic import write_files
from nx_multiplex_gf.readwrite.formats.edges import write_edges
from nx_multiplex_gf.readwrite.formats.graphs.times import times_of
from nx_multiplex_gf.readwrite.formats.graphs.writing import Extras, write_gexf, write_graphml
from nx_multiplex_gf.readwrite.formats.matrices.matlab import write_mat
from nx_multiplex_gf.readwrite.formats.mpx.writing import write_mpx
from nx_multiplex_gf.readwrite.formats.pajek.network import write_net
from nx_multiplex_gf.readwrite.formats.table import write_table
from nx_multiplex_gf.readwrite.source import as_path, plain_path
from nx_multiplex_gf.readwrite.text.labels import all_integers
from nx_multiplex_gf.readwrite.text.output import lists_couplings

WRITERS: dict[str, Callable[..., dict[Path, Iterator[bytes]]]] = {
    "csv": write_table,
    "tsv": partial(write_table, separator="\t"),
    "edges": write_edges,
    "mpx": write_mpx,
    "mat": write_mat,
    "net": write_net,
    "graphml": write_graphml,
    "gexf": write_gexf,
}
WITH_COMMUNITIES = "graphml", "gexf"
_TIMES = datetime.date | datetime.timedelta | np.datetime64
_WITH_DIRECTIONS = ("mpx", "mat", "net", "graphml", "gexf")
_WITH_COUPLINGS = ("csv", "tsv", "edges", "net")


@within_memory
def write(
    G: GraphLike,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    communities: CommunitiesLike = None,
) -> None:
    """Write a multiplex to a file that `read` turns back into the same nodes, layers and edges.

    A coupling matrix, or couplings by node, become rows across layers, times ω, in tables, `.edges`
    and `.net`. A direction or a coupling that the file does not keep gives a warning. Give
    `signed`, `aligned` and the ω of a named coupling to `read` again. Node attributes are kept by
    `.mpx`, `.edges`, GraphML and GEXF. Windows of time that are no integers read back as text, in
    their order. A write that fails leaves existing files as they were.

    Parameters
    ----------
    G
        A MultiplexGraph, or NetworkX, igraph or pymnet graphs.
    path
        Its suffix gives the format, and a further `.gz`, `.bz2` or `.xz` compresses it.
        `NAME.edges` and `NAME_multiplex.edges` also write `NAME_nodes.txt` and
        `NAME_layers.txt`.
    format
        `"csv"`, `"tsv"`, `"edges"`, `"mpx"`, `"mat"`, `"net"`, `"graphml"` or `"gexf"`, in place
        of the suffix.
    communities
        For GraphML and GEXF, which Gephi opens: a partition in any form. Each node gets the
        attribute `community`, which is that of most of its layers, and `community in LAYER` for
        each layer. On a chain, GEXF is dynamic: `community` then changes with time, and the usual
        one is `main community`. Such a file is for a figure, so a lost coupling gives no warning,
        and a label such as a tuple is written as text.

    Raises
    ------
    MultiplexError
        If the format cannot hold a label, such as a tuple, or the file cannot be written.

    Notes
    -----
    Give `"ordinal"` to `read` again too; a warning says so. In a table, a label that starts with
    `=`, `+`, `-` or `@` is written behind an apostrophe, so that a spreadsheet does not run it, and
    `read` takes that off. `.mpx` warns of what multinet itself would change or refuse: a label with
    a blank, a comma or a quote, and any letter outside ASCII.

    See Also
    --------
    read : The reverse.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> G = mx.datasets.florentine_families()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mx.write(G, pathlib.Path(folder, "florence.mpx"))
    ...     mx.read(pathlib.Path(folder, "florence.mpx")) == G
    True
    """
    file, graph = as_path(path), as_multiplex(G)
    write_files(contents(graph, file, format, communities))
    if communities is None:  # else the file is for a figure
        warn_of_losses(graph, written_format(file, format))


def contents(
    graph: MultiplexGraph, path: Path, format: str | None, communities: CommunitiesLike = None
) -> dict[Path, Iterator[bytes]]:
    """The bytes of each file that `write` makes."""
    format = written_format(path, format)
    if format in WITH_COMMUNITIES:
        extras = Extras(graph._labels_of(communities), times_of(graph))
        graph = _with_times_as_text(graph)
        return WRITERS[format](graph if communities is None else _as_text(graph), path, extras)
    if communities is not None:
        raise MultiplexError(
            f"{format} cannot hold communities; write .gexf or .graphml, or use "
            "found.to_frame().to_csv()"
        )
    return WRITERS[format](_with_times_as_text(graph), path)


def _with_times_as_text(graph: MultiplexGraph) -> MultiplexGraph:
    """No format has a type for the start of a window, alone or with a kind of event."""
    labels = [layer if isinstance(layer, tuple) else (layer,) for layer in graph.layers]
    starts = [next(iter(label), None) for label in labels]
    is_chain = graph._supra.coupling.kind != "categorical" and not all_integers(graph.layers)
    if not all(isinstance(x, _TIMES) or (is_chain and isinstance(x, Real)) for x in starts):
        return graph
    texts: list[Hashable] = [" ".join(map(str, label)) for label in labels]
    if len(set(texts)) < len(texts):
        return graph
    attributes = {
        text: graph._attributes[layer]
        for text, layer in zip(texts, graph.layers, strict=True)
        if layer in graph._attributes
    }
    return MultiplexGraph._from_supra(graph.nodes, texts, graph._supra, attributes)


def _as_text(graph: MultiplexGraph) -> MultiplexGraph:
    """For a figure, a label that no file can hold, such as a tuple, may stand as its text."""

    def plain(labels: Sequence[Hashable]) -> dict[Hashable, Hashable]:
        texts = [" ".join(map(str, x)) if isinstance(x, tuple) else str(x) for x in labels]
        is_kept = all_integers(labels) or len(set(texts)) < len(texts)
        return dict(zip(labels, labels if is_kept else texts, strict=True))

    nodes, layers = plain(graph.nodes), plain(graph.layers)
    attributes = {
        layers[layer]: LayerAttributes(
            node={
                name: {nodes[v]: x for v, x in own.items() if v in nodes}
                for name, own in about.node.items()
            }
        )
        for layer, about in graph._attributes.items()
    }
    labels = list(nodes.values()), list(layers.values())
    return MultiplexGraph._from_supra(*labels, graph._supra, attributes)


def warn_of_losses(graph: MultiplexGraph, format: str) -> None:
    """Say what `read` must be told again, as it would otherwise give another network."""
    if graph.directed and format not in _WITH_DIRECTIONS:
        some = len(graph.directed_layers) < len(graph.layers)
        argument = dict.fromkeys(graph.directed_layers, True) if some else True
        warn(f"{format} does not say what is directed; give directed={argument} to read the file")
    if isinstance(first := graph.layers[0], tuple):
        text = _with_times_as_text(graph).layers[0]
        warn(f"{format} has no tuples, so the layer {first!r} reads back as {text!r}")
    is_plain = graph._supra.coupling.kind == "categorical" or len(graph.layers) == 1
    if not is_plain and not (format in _WITH_COUPLINGS and lists_couplings(graph)):
        given = "'ordinal'" * (graph._supra.coupling.kind == "ordinal")
        warn(f"{format} does not keep the coupling; give coupling={given} when you read the file")


def written_format(path: Path, format: str | None) -> str:
    name = str(plain_path(path).suffix if format is None else format).lower().lstrip(".")
    if name not in WRITERS:
        raise MultiplexError(
            f"{path} cannot be written as {name!r}; the formats are {listing(WRITERS)}"
        )
    return name
