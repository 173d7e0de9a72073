"""The options that say how to read a network, and reading by them."""

import argparse
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from nx_multiplex_gf.cli import values
from nx_multiplex_gf.cli.files import STANDARD
from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.reading import READERS, make_request, read_files
from nx_multiplex_gf.readwrite.request import Request


def add_options(parser: argparse.ArgumentParser) -> None:
    summary = "a network, one file for each layer, or - for standard input"
    parser.add_argument("files", nargs="+", metavar="FILE", help=summary)
    add = parser.add_argument_group("reading").add_argument
    for add_some in (_add_layout_options, _add_meaning_options, _add_file_options):
        add_some(add)


def _add_layout_options(add: Callable[..., object]) -> None:
    add(
        "--format",
        choices=READERS,
        type=str.lower,
        help="the file format (default: recognised from the suffix or the content)",
    )
    add(
        "--columns",
        help="the roles of the columns, by position as in layer,source,target,weight, or by header "
        "as in source=A,target=B,layer=C. With layer=A,layer=B, two columns label the layer. With "
        "weight=A,weight=B, each of these columns is a layer. With time=D,end=E, each edge lasts "
        "for an interval",
    )
    add(
        "--coupling",
        type=values.coupling,
        help="which layers are linked: categorical (every two; the default) or ordinal (each to "
        "the next; the default with --window). If two columns label the layer, give a rule for "
        "each, such as ordinal:2,categorical. The rows of a matrix, such as '0,1;1,0', also work",
    )
    add(
        "--window",
        metavar="SPAN",
        help="make a layer from each window of time of this length, such as 3600, 1h, 1W or 1M",
    )
    add(
        "--step",
        metavar="SPAN",
        help="the time from the start of one window to the next (default: its length)",
    )
    add("--origin", metavar="TIME", help="a time at which a window starts, such as 5 or 2021-04-01")


def _add_meaning_options(add: Callable[..., object]) -> None:
    add("--directed", action="store_true", help="read the row u v as a directed edge from u to v")
    add(
        "--directed-layer",
        dest="directed_layers",
        action="append",
        default=[],
        metavar="LAYER",
        help="read only this layer as directed; the option may be repeated",
    )
    add(
        "--two-mode",
        action="store_true",
        help="take the rows and the columns of a matrix as different nodes",
    )
    add(
        "--missing",
        type=values.missing,
        metavar="CODES",
        help="read missing weights as no edge. With --missing=zero, NaN, NA and the like count as "
        "missing. With --missing=9,10,-99, those numbers do as well",
    )
    add("--signed", action="store_true", help="allow negative weights")
    add(
        "--negative-weight",
        type=lambda text: "asymmetric" if text.lower() == "asymmetric" else values.number(text),
        metavar="FACTOR",
        help="allow negative weights, and multiply them by this number. With the value "
        "asymmetric, the factor is the positive weight over the total absolute weight",
    )
    add(
        "--symmetrize",
        choices=("max", "sum", "mean"),
        help="make edges undirected, by combining their two weights in this way",
    )
    add(
        "--no-align",
        dest="aligned",
        action="store_false",
        help="keep a node only in the layers where the file has it",
    )


def _add_file_options(add: Callable[..., object]) -> None:
    add(
        "--key",
        help="the sheet of a workbook, the variable of a .mat or .npz, or the file in a zip",
    )
    add(
        "--node",
        metavar="ATTRIBUTE",
        help="the attribute or variable that labels the nodes in GraphML, GML, GEXF, .mat or .npz",
    )
    add("--encoding", help="the encoding of text that is neither Unicode nor Windows-1252")
    add(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal mark, for a file in which it is ambiguous, as in 1,234",
    )


def read_network(given: Namespace) -> tuple[MultiplexGraph, list[Path]]:
    """The graph, and all the files that it came from."""
    graph, request = read_with_request(given)
    return graph, request.opened


def read_with_request(given: Namespace) -> tuple[MultiplexGraph, Request]:
    directed = given.directed or dict.fromkeys(given.directed_layers, True)
    signed = given.signed or given.negative_weight is not None
    options = Options(
        given.coupling, given.omega, given.aligned, given.symmetrize, directed, signed
    )
    reading = given.format, given.columns, given.key, given.encoding, given.decimal, given.node
    request = make_request(
        options, *reading, given.window, given.step, given.origin, given.two_mode, given.missing
    )
    if STANDARD in given.files and sys.stdin is None:
        raise MultiplexError("standard input is closed")
    stdin = getattr(sys.stdin, "buffer", sys.stdin)
    files = [stdin if name == STANDARD else name for name in given.files]
    graph = read_files(files if len(files) > 1 else files[0], request)
    if given.negative_weight is not None:
        graph = graph.with_negative_weight(given.negative_weight)
    return graph, request
