"""`write`: choose the format, and put its files in place."""

import os
from collections.abc import Iterator
from pathlib import Path

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import within_memory
from nx_multiplex_gf.core.types import GraphLike
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.atomic import write_files
from nx_multiplex_gf.readwrite.formats.edges import write_edges
from nx_multiplex_gf.readwrite.formats.matrices.matlab import write_mat
from nx_multiplex_gf.readwrite.formats.mpx.writing import write_mpx
from nx_multiplex_gf.readwrite.formats.pajek.network import write_net
from nx_multiplex_gf.readwrite.formats.table import write_tab_table, write_table
from nx_multiplex_gf.readwrite.source import as_path, plain_path

WRITERS = {
    "csv": write_table,
    "tsv": write_tab_table,
    "edges": write_edges,
    "mpx": write_mpx,
    "mat": write_mat,
    "net": write_net,
}


@within_memory
def write(G: GraphLike, path: str | os.PathLike[str], *, format: str | None = None) -> None:
    """Write a multiplex to a file that `read` turns back into the same nodes, layers and edges.

    No format holds the coupling, ω or `aligned`: give them to `read` again. Node attributes are
    kept by `.mpx` and `.edges`. A write that fails leaves existing files as they were.

    Parameters
    ----------
    G
        A MultiplexGraph, or NetworkX, igraph or pymnet graphs.
    path
        Its suffix gives the format, and a further `.gz`, `.bz2` or `.xz` compresses it.
        `NAME.edges` and `NAME_multiplex.edges` also write `NAME_nodes.txt` and
        `NAME_layers.txt`.
    format
        `"csv"`, `"tsv"`, `"edges"`, `"mpx"`, `"mat"` or `"net"`, in place of the suffix.

    Raises
    ------
    MultiplexError
        If the format cannot hold a label, such as a tuple, or the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> G = mx.datasets.florentine_families()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mx.write(G, pathlib.Path(folder, "florence.mpx"))
    ...     mx.read(pathlib.Path(folder, "florence.mpx")) == G
    True
    """
    file = as_path(path)
    write_files(contents(as_multiplex(G), file, format))


def contents(graph: MultiplexGraph, path: Path, format: str | None) -> dict[Path, Iterator[bytes]]:
    """The bytes of each file that `write` makes."""
    return WRITERS[written_format(path, format)](graph, path)


def written_format(path: Path, format: str | None) -> str:
    name = str(plain_path(path).suffix if format is None else format).lower().lstrip(".")
    if name not in WRITERS:
        raise MultiplexError(
            f"{path} cannot be written as {name!r}; the formats are {listing(WRITERS)}"
        )
    return name
