"""`read`: find the format of each file, and hand it to its reader."""

import os
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import partial
from typing import IO, Any, TypeAlias

from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.checks import flag, listing, one_of
from nx_multiplex_gf.core.coupling import checked_omega
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import CouplingLike, Symmetrize
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.edges import read_edges
from nx_multiplex_gf.readwrite.formats.excel import read_workbook
from nx_multiplex_gf.readwrite.formats.graphfiles import read_gexf, read_gml, read_graphml
from nx_multiplex_gf.readwrite.formats.matlab import read_mat
from nx_multiplex_gf.readwrite.formats.mpx.network import has_sections, is_plain_mpx, read_mpx
from nx_multiplex_gf.readwrite.formats.muxviz import is_config, read_config
from nx_multiplex_gf.readwrite.formats.table import find_dialect, read_table
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, plain_path
from nx_multiplex_gf.readwrite.stack import or_no_edges, stack
from nx_multiplex_gf.readwrite.text.columns import find_header, parse_columns
from nx_multiplex_gf.readwrite.text.labels import all_integers

File: TypeAlias = str | os.PathLike[str] | IO[Any]

READERS = {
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
}
_SIGNATURES = {b"PK\x03\x04": "xlsx", b"MATLAB ": "mat"}
_OPENINGS = {
    rb"\A\s*<[^\0]*<graphml|\A\s*<graphml": "graphml",
    rb"\A\s*<[^\0]*<gexf|\A\s*<gexf": "gexf",
    rb"(?m)^\s*graph\s*\[": "gml",
}


def read(
    path: File | Iterable[File] | Mapping[Hashable, File],
    *,
    format: str | None = None,
    columns: str | Sequence[str | int | None] | Mapping[str, str | int | None] | None = None,
    coupling: CouplingLike | None = None,
    omega: float = 1.0,
    aligned: bool = True,
    symmetrize: Symmetrize = None,
    key: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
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
        `"csv"`, `"tsv"`, `"xlsx"`, `"edges"`, `"muxviz"`, `"mpx"`, `"mat"`, `"graphml"`, `"gml"`
        or `"gexf"`. By default the suffix or the content gives it.
    columns
        Where the header does not say: the roles in the order of the columns, such as
        `["layer", "source", "target", "weight"]`, with None for a column to skip; or a mapping
        from role to header, edge attribute or position, such as `{"layer": "channel"}`, with None
        to do without the layer or the weight. Either may be one string, as on the command line:
        `"layer,source,target"` or `"layer=channel"`.
    coupling
        `"categorical"`, `"ordinal"` or a matrix. By default it is the file's own, which only an
        extended edge list has, and otherwise categorical.
    omega
        The coupling strength ω.
    aligned
        Whether every node is in every layer, or only in those where the file has it.
    symmetrize
        `"max"`, `"sum"` or `"mean"`: take each row as one direction, and join the two.
    key
        The sheet of a workbook or the variable of a `.mat` file, where several would do.
    encoding
        The encoding of text that is neither Unicode nor Windows-1252.
    decimal
        `"."` or `","`, where the weights leave it open, as `1,200` does.

    Raises
    ------
    MultiplexError
        If the file is missing, broken or ambiguous. It names the file, the line and the cause.

    Examples
    --------
    >>> import io
    >>> mx.read(io.StringIO("From;To;Type;Value\\nAda;Bo;work;1,5\\nBo;Cy;lunch;2"))
    <MultiplexGraph: 3 nodes, 2 layers, 6 pairs, 2 edges, categorical coupling, omega=1>
    >>> mx.read(io.StringIO("1 10 20\\n2 20 30"), columns=["layer", "source", "target"]).nodes
    (10, 20, 30)
    """
    options = Options("categorical" if coupling is None else coupling, omega, aligned, symmetrize)
    request = make_request(options, coupling is not None, format, columns, key, encoding, decimal)
    return read_files(path, request)


def make_request(
    options: Options,
    coupling_given: bool,
    format: str | None,
    columns: Any,
    key: str | None,
    encoding: str | None,
    decimal: str | None,
) -> Request:
    """Check the arguments before any file is read."""
    format = format.lower().lstrip(".") if isinstance(format, str) else format
    one_of(format, "format", (None, *READERS))
    one_of(decimal, "decimal", (None, ".", ","))
    one_of(options.symmetrize, "symmetrize", (None, "max", "sum", "mean"))
    checked_omega(options.omega)
    flag(options.aligned, "aligned")
    for name, value in (("key", key), ("encoding", encoding)):
        if not (value is None or isinstance(value, str)):
            raise TypeError(f"{name} must be a string, not {value!r}")
    return Request(options, format, parse_columns(columns), key, encoding, decimal, coupling_given)


def read_files(path: Any, request: Request) -> MultiplexGraph:
    if isinstance(path, str | bytes) or hasattr(path, "read") or not isinstance(path, Iterable):
        graph = _read_one(request.load(path), request)
    else:
        graph = _read_layers(path, request)
    layers: Any = graph.layers
    if graph._supra.coupling.kind == "ordinal" and all_integers(layers):
        in_order = sorted(layers) in (list(layers), list(layers)[::-1])
        if not in_order:
            warn(
                f"ordinal coupling chains the layers as they first appear: {listing(layers)}; "
                "sort the rows by layer, or use G.select(layers=sorted(G.layers))"
            )
    return graph


def _read_one(source: Source, request: Request) -> MultiplexGraph:
    try:
        return READERS[request.format or _format_of(source, request)](source, request)
    except MultiplexError as error:
        if not any(str(path) in str(error) for path in request.opened):
            error.args = (f"{source.name}: {error}",)
        raise


def _read_layers(files: Any, request: Request) -> MultiplexGraph:
    if isinstance(files, Set):
        raise TypeError("a set of files has no order; give a list, or a mapping from layer to file")
    each, parts, names = request.for_a_part(), [], []
    for file in files.values() if isinstance(files, Mapping) else files:
        source = request.load(file)
        names.append(source.name)
        parts.append(or_no_edges(partial(_read_one, source, each), source.name))
    if not parts:
        raise MultiplexError("there are no files; give one for each layer")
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


def _format_of(source: Source, request: Request) -> str:
    for signature, format in _SIGNATURES.items():
        if source.data.startswith(signature) and (
            format != "mat" or b"MAT-file" in source.data[:30]
        ):
            return format
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MultiplexError(f"{source.name} is an old or encrypted workbook; save it as .xlsx")
    suffix = plain_path(source.path).suffix.lower().lstrip(".")
    if suffix in READERS:
        return suffix
    text = request.text(source)
    for pattern, format in _OPENINGS.items():
        if re.search(pattern, text.data[:2000]):
            return format
    if has_sections(text):
        return "mpx"
    if request.columns or find_header(find_dialect(text, None)[1], None)[0]:
        return "csv"
    if is_config(text):
        return "muxviz"
    if is_plain_mpx(text):
        return "mpx"
    return "edges" if layer_name(source.name).lower().endswith("_multiplex") else "csv"
