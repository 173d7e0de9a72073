"""`read`: find the format of each file, and hand it to its reader."""

import os
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from functools import partial
from itertools import repeat
from typing import IO, Any, TypeAlias

from nx_multiplex_gf.convert.missing import checked_missing
from nx_multiplex_gf.convert.time.spans import checked_windows
from nx_multiplex_gf.convert.two_mode import MODES, plain_labels
from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.checks import flag, listing, one_of
from nx_multiplex_gf.core.coupling import checked_omega
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import adding_up, within_memory
from nx_multiplex_gf.core.types import CouplingLike, MissingLike, Span, Symmetrize
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.archive import read_zip
from nx_multiplex_gf.readwrite.formats.attributed import read_attributed
from nx_multiplex_gf.readwrite.formats.edges import read_edges
from nx_multiplex_gf.readwrite.formats.excel import read_workbook
from nx_multiplex_gf.readwrite.formats.graphs.gexf import read_gexf
from nx_multiplex_gf.readwrite.formats.graphs.gml import read_gml
from nx_multiplex_gf.readwrite.formats.graphs.graphml import read_graphml
from nx_multiplex_gf.readwrite.formats.matrices.arrays import read_npy, read_npz
from nx_multiplex_gf.readwrite.formats.matrices.market import read_market
from nx_multiplex_gf.readwrite.formats.matrices.matlab import read_mat
from nx_multiplex_gf.readwrite.formats.matrices.text import read_matrix
from nx_multiplex_gf.readwrite.formats.mpx.network import read_mpx
from nx_multiplex_gf.readwrite.formats.muxviz import read_config
from nx_multiplex_gf.readwrite.formats.pajek.network import read_net
from nx_multiplex_gf.readwrite.formats.parquet import read_parquet
from nx_multiplex_gf.readwrite.formats.table import read_table
from nx_multiplex_gf.readwrite.recognise import format_of
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source
from nx_multiplex_gf.readwrite.stack import or_no_edges, stack
from nx_multiplex_gf.readwrite.text.labels import typed
from nx_multiplex_gf.readwrite.text.roles import parse_columns

File: TypeAlias = str | os.PathLike[str] | IO[Any]

READERS: dict[str, Callable[[Source, Request], MultiplexGraph]] = {
    "csv": read_table,
    "tsv": read_table,
    "xlsx": read_workbook,
    "edges": read_edges,
    "muxviz": read_config,
    "mpx": read_mpx,
    "mat": read_mat,
    "graphml": read_graphml,
    "gml": read_gml,
    "gexf": read_gexf,
    "parquet": read_parquet,
    "networkx": read_attributed,
    "net": read_net,
    "matrix": read_matrix,
    "mtx": read_market,
    "npy": read_npy,
    "npz": read_npz,
    "zip": lambda source, request: read_zip(_read_one, source, request),
}
_WITH_EVENTS = ("csv", "tsv", "xlsx", "parquet", "networkx", "edges", "gexf", "net", "zip")
_WITH_TWO_MODES = ("csv", "tsv", "xlsx", "parquet", "matrix", "mtx", "npy", "npz", "mat", "zip")
_WITH_NODE_ATTRIBUTES = ("graphml", "gml", "gexf", "mat", "npz", "zip")
_WITHOUT_CELLS = ("graphml", "gml", "gexf", "mpx", "net")


def read(
    path: File | Iterable[File] | Mapping[Hashable, File],
    *,
    format: str | None = None,
    columns: str | Sequence[str | int | None] | Mapping[str, Any] | None = None,
    coupling: CouplingLike | None = None,
    omega: float = 1.0,
    aligned: bool = True,
    symmetrize: Symmetrize = None,
    directed: bool | Mapping[Any, bool] = False,
    signed: bool = False,
    two_mode: bool = False,
    missing: MissingLike = None,
    window: Span | None = None,
    step: Span | None = None,
    origin: Any = None,
    key: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    node: str | None = None,
) -> MultiplexGraph:
    """Read a multiplex from a file, or from one file for each layer.

    Labels are integers if all of them spell one, and otherwise text: `NA` and `007` stay as they
    are. Rows `u v` and `v u` of equal weight are one edge, and a repeated row of a table adds up.

    Parameters
    ----------
    path
        A path or an open file, which may be compressed; a list of them, whose names label the
        layers; or a mapping from layer label to file.
    format
        `"csv"`, `"tsv"`, `"xlsx"`, `"parquet"`, `"networkx"`, `"edges"`, `"muxviz"`, `"zip"`,
        `"mpx"`, `"net"`, `"matrix"`, `"mtx"`, `"mat"`, `"npy"`, `"npz"`, `"graphml"`, `"gml"` or
        `"gexf"`. By default the content or the suffix gives it.
    columns
        Where the header does not say: the roles in the order of the columns, such as
        `["layer", "source", "target", "weight"]`, with None for a column to skip; or a mapping
        from role to header, edge attribute or position, such as `{"layer": "channel"}`, with None
        to do without the layer or the weight. Either may be one string, as on the command line:
        `"layer,source,target"` or `"layer=channel"`. Several columns give tuples as layers:
        `{"layer": ["year", "good"]}` or `"layer=year,layer=good"`. A list of weights, as in
        `{"weight": ["friend", "advice"]}`, gives a layer for each of these columns. Where each
        layer has its own file, a file needs only one of them.
    coupling
        As in `MultiplexGraph.from_networkx`. By default it is the file's own, which only rows
        across layers give, and otherwise categorical. `"ordinal"` chains the layers of a
        column in the order of their labels, and a list of files as it is given.
    omega
        The coupling strength ω.
    aligned
        Whether every node is in every layer, or only in those where the file has it.
    symmetrize
        `"max"`, `"sum"` or `"mean"`: take each row as one direction, and join the two.
    directed
        Whether the row `u v`, or entry (u, v), is the arc from u to v: one flag, or a mapping that
        names some layers. A layer that its file declares directed or undirected stays so.
    signed
        Whether negative weights are allowed.
    two_mode
        Whether a matrix's rows and columns are different nodes, as in
        `MultiplexGraph.from_matrices`; or a table's sources and targets.
    missing
        `"zero"` reads a missing weight of a table or a matrix as no edge: NaN, an empty cell, or a
        mark such as `NA`, `n/a` or `.`. A list, such as `[9, 10]`, does so for these codes too.
    window, step, origin
        Take the rows of a table as events, as `MultiplexGraph.from_events` does. `columns` then
        has the roles `time` and `end`, and the coupling is by default ordinal. GEXF and Pajek
        files give their own times.
    key
        The sheet of a workbook, the variable of a `.mat` or `.npz`, or the file in a zip, where
        several would do.
    encoding
        The encoding of text that is neither Unicode nor Windows-1252.
    decimal
        `"."` or `","`, where the weights leave it open, as `1,200` does.
    node
        What labels the nodes: an attribute in GraphML, GML or GEXF, or a variable in `.mat` or
        `.npz`.

    Returns
    -------
    MultiplexGraph

    Raises
    ------
    MultiplexError
        If the file is missing, broken or ambiguous. It names the file, the line and the cause.

    Notes
    -----
    - **Encodings.** UTF-8, UTF-16, UTF-32 and Windows-1252 are read as they are. Cyrillic and East
      Asian code pages are as a rule noticed and refused. A Latin one such as `cp1250` passes for
      Windows-1252, so give `encoding`.
    - **Separators** are commas, semicolons, tabs, `|` or blanks, with quoted values and any line
      ends. Empty rows, a title above the header and a repeated header are passed over.
    - **Numbers** may be such as `1.5`, `1,5`, `1.200,5`, `1 200` or `1e3`.
    - **Comments** start with `#`, `--` or `//` and a blank. A line that starts with `#` or `%` and
      is no whole row is one too, but `#a,#b,retweet` is a row of hashtags.
    - **Columns.** Positions count from 0. In a string, `_` skips a column, and `"weight="` or
      `"layer="` does without one. With `two_mode`, a table's sources are the rows.
    - **Times of GEXF and Pajek.** An edge counts once in each window that one of its spells meets.
      A spell's end belongs to it, except for GEXF's `endopen`, and a spell with no start or no end
      reaches the file's first or last time. An edge holds only while both its nodes do, and while
      it has a weight or a default, if that changes with time. Of several weights within a window,
      the largest in size is taken.

    See Also
    --------
    write : The reverse.
    MultiplexGraph.from_edgelist : The same for a table that is already in memory.

    Examples
    --------
    >>> import io
    >>> mx.read(io.StringIO("From;To;Type;Value\\nAda;Bo;work;1,5\\nBo;Cy;lunch;2"))
    <MultiplexGraph: 3 nodes, 2 layers, 6 pairs, 2 edges, categorical coupling, omega=1>
    >>> mx.read(io.StringIO("1 10 20\\n2 20 30"), columns=["layer", "source", "target"]).nodes
    (10, 20, 30)
    """
    options = Options(coupling, omega, aligned, symmetrize, directed, signed)  # type: ignore[arg-type]
    reading = format, columns, key, encoding, decimal, node
    return read_files(
        path, make_request(options, *reading, window, step, origin, two_mode, missing)
    )


def make_request(
    options: Options,
    format: str | None,
    columns: Any,
    key: str | None,
    encoding: str | None,
    decimal: str | None,
    node: str | None,
    window: Span | None,
    step: Span | None,
    origin: Any,
    two_mode: bool,
    missing: MissingLike,
) -> Request:
    """Check the arguments before any file is read. A coupling of None is the file's own."""
    format = format.lower().lstrip(".") if isinstance(format, str) else format
    one_of(format, "format", (None, *READERS))
    one_of(decimal, "decimal", (None, ".", ","))
    one_of(options.symmetrize, "symmetrize", (None, "max", "sum", "mean"))
    checked_omega(options.omega)
    flag(options.aligned, "aligned")
    for name, value in (("key", key), ("encoding", encoding), ("node", node)):
        if not (value is None or isinstance(value, str)):
            raise TypeError(f"{name} must be a string, not {value!r}")
    flag(options.signed, "signed")
    directed, given = options.directed, options.coupling is not None
    for each in directed.values() if isinstance(directed, Mapping) else [directed]:
        flag(each, "directed")
    if window is None and not (step is None and origin is None):
        raise MultiplexError(f"{'origin' if step is None else 'step'}= needs window=")
    windows = None if window is None else checked_windows(window, step, origin)
    chosen = parse_columns(columns, timed=windows is not None)
    options = options._replace(
        directed=False, coupling=options.coupling if given else "categorical"
    )
    return Request(
        options,
        format,
        chosen,
        key,
        encoding,
        decimal,
        node,
        given,
        directed,
        windows,
        flag(two_mode, "two_mode"),
        checked_missing(missing),
    )


@within_memory
def read_files(path: Any, request: Request) -> MultiplexGraph:
    with adding_up():
        if isinstance(path, str | bytes) or hasattr(path, "read") or not isinstance(path, Iterable):
            graph = _read_one(request.load(path), request)
        else:
            graph = _read_layers(path, request)
    _check_directed(graph, request)
    return _without_modes(graph) if request.two_mode else graph


def _without_modes(graph: MultiplexGraph) -> MultiplexGraph:
    """The rows and then the columns, under their own labels as far as those tell them apart."""
    graph = graph.select(nodes=sorted(graph.nodes, key=lambda node: str(node).startswith(MODES[1])))
    modes, labels = zip(*(str(node).split(" ", 1) for node in graph.nodes), strict=True)
    own = (
        typed(labels) if len(set(zip(modes, typed(labels), strict=True))) == len(labels) else labels
    )
    nodes = plain_labels(list(zip(modes, own, strict=True)))
    return MultiplexGraph._from_supra(nodes, graph.layers, graph._supra)


def _check_directed(graph: MultiplexGraph, request: Request) -> None:
    known = set(map(str, graph.layers))
    named = request.directed if isinstance(request.directed, Mapping) else ()
    if unknown := [layer for layer in named if str(layer) not in known]:
        raise MultiplexError(
            f"directed names {listing(unknown)}, but the layers are {listing(graph.layers)}"
        )
    if any(request.asks_arcs(graph.layers)) and not (graph.directed or request.options.symmetrize):
        warn("the file declares its edges undirected, so directed=True changes nothing")


def _read_one(source: Source, request: Request) -> MultiplexGraph:
    try:
        format = format_of(source, request)
        request.note(f"format: {format}")
        if request.node is not None and format not in _WITH_NODE_ATTRIBUTES:
            raise MultiplexError(
                f"node= is for GraphML, GML, GEXF, .mat and .npz, and the format is {format}"
            )
        if request.missing is not None and format in _WITHOUT_CELLS:
            raise MultiplexError(f"missing= is for tables and matrices, and the format is {format}")
        if request.windows is not None and format not in _WITH_EVENTS:
            raise MultiplexError(
                f"window= is for tables, GEXF and Pajek, and the format is {format}"
            )
        if request.two_mode and format not in _WITH_TWO_MODES:
            raise MultiplexError(
                f"two_mode=True is for matrices and tables, and the format is {format}"
            )
        return READERS[format](source, request)
    except MultiplexError as error:
        if not any(str(path) in str(error) for path in request.opened):
            error.args = (f"{source.name}: {error}",)
        raise


def _read_layers(files: Any, request: Request) -> MultiplexGraph:
    if isinstance(files, Set):
        raise TypeError("a set of files has no order; give a list, or a mapping from layer to file")
    if isinstance(files, Mapping) and request.windows is not None:
        raise MultiplexError("under window=, the times label the layers; give the files as a list")
    if request.windows is not None and request.windows.starts_with_times:
        raise MultiplexError("each file would have its own first time; give that time as origin=")
    parts, names = [], []
    for label, file in files.items() if isinstance(files, Mapping) else zip(repeat(None), files):
        source, each = request.load(file), request.for_a_part(label)
        names.append(source.name)
        parts.append(or_no_edges(partial(_read_one, source, each), source.name))
    if not parts:
        raise MultiplexError("there are no files; give one for each layer")
    if request.windows is not None:
        filled = [part for part in parts if part.nodes] or parts
        return stack(filled, [layer for part in filled for layer in part.layers], request)
    if not isinstance(files, Mapping):
        return stack(parts, _layer_labels(parts, names), request)
    for name, part in zip(names, parts, strict=True):
        if len(part.layers) > 1:
            raise MultiplexError(
                f"{name} has the layers {listing(part.layers)}, but is given as one; give the "
                "files as a list, or columns={'layer': None} to merge the layers of each"
            )
    return stack(parts, list(files), request)


def _layer_labels(parts: list[MultiplexGraph], names: list[str]) -> list[Hashable]:
    """Each file's own labels. Files of one name, in different folders, go by their paths."""
    labels = [layer for part in parts for layer in part.layers]
    if len(set(labels)) < len(labels) and labels == list(map(layer_name, names)):
        labels = list(names)
    for label, times in Counter(labels).items():
        if times > 1:
            raise MultiplexError(
                f"{times} of the files have a layer {label!r}; join them, or give a mapping "
                "from layer label to file"
            )
    return labels
