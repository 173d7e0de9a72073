"""Which format a file has: first by its own marks, then by its name, and last by its shape."""

import re

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.formats import attributed
from nx_multiplex_gf.readwrite.formats.matrices import market
from nx_multiplex_gf.readwrite.formats.matrices.grid import grid_of_text
from nx_multiplex_gf.readwrite.formats.mpx.network import has_sections, is_plain_mpx
from nx_multiplex_gf.readwrite.formats.muxviz import is_config
from nx_multiplex_gf.readwrite.formats.pajek import network as pajek
from nx_multiplex_gf.readwrite.formats.table import is_edge_table
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, open_zip, plain_path
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.header import find_dialect, find_header
from nx_multiplex_gf.readwrite.text.headerless import EDGE_SUFFIXES

_SIGNATURES = {rb"MATLAB .{0,15}MAT-file": "mat", rb"\x93NUMPY": "npy", rb"PAR1\x15": "parquet"}
_ZIPS = ("xlsx", "npz", "zip")
_DECISIVE_SUFFIXES = (*_ZIPS, "mat", "npy", "parquet", "graphml", "gml", "gexf")
_OPENINGS = {
    market.BANNER: "mtx",
    pajek.OPENING: "net",
    attributed.OPENING: "networkx",
    re.compile(rb"\s*(?:<[^\0]{0,2000}?)?<graphml"): "graphml",
    re.compile(rb"\s*(?:<[^\0]{0,2000}?)?<gexf"): "gexf",
    re.compile(
        rb"(?:(?:[#\s]|Creator|Version|comment )[^\0]{0,2000}?\n)?\s{0,80}graph\s*\["
    ): "gml",
}
_FOREIGN_SIGNATURES = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted workbook; save it as .xlsx",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded, as it can run code",
    rb"ARROW1|FEA1": "a Feather file; give its table to MultiplexGraph.from_edgelist",
    rb"RD[AX][23]\n|X\n\0\0\0": "a data file of R; save the network with write.csv",
    rb"(?s).{257}ustar[\0 ]|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive; unpack it",
}
_FOREIGN_OPENINGS = {
    rb"(?i)\s*dl[\s,]+(?:n[rcm]?\s*=|n\s+\d|format\b)": "UCINET's DL",
    rb"(?i)\s*\*(?:node|tie) data": "NetDraw's VNA",
    rb"(?i)\s*nodedef>": "GDF",
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n{]{0,80}\s*\{": "Graphviz's DOT",
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON",
    rb"\s*LEDA\.GRAPH": "LEDA",
    rb"(?:c(?: .*)?\n)*+p (?:edge|sp|max|col) \d+ \d+": "DIMACS",
    rb"#.*\n# GMT .*\n# ": "NetworkX's adjacency list",
    rb"(?i)\s*<(?:!doctype html|html)": "HTML",
}
_FOREIGN_SUFFIXES = {
    ".dl": "UCINET's DL",
    ".adjlist": "adjacency list",
    ".tgf": "TGF",
    ".lgl": "LGL",
}


def format_of(source: Source, request: Request) -> str:
    """The caller's format holds, and for a zip it is that of the file within."""
    if source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return request.format if request.format in _ZIPS else _kind_of_zip(source)
    if request.format is not None:
        return request.format
    for signature, format in _SIGNATURES.items():
        if re.match(signature, source.data):
            return format
    for signature, kind in _FOREIGN_SIGNATURES.items():
        if re.match(signature, source.data):
            raise MultiplexError(f"{source.name} is {kind}")
    suffix = plain_path(source.path).suffix.lower()
    if suffix[1:] in _DECISIVE_SUFFIXES:
        return suffix[1:]
    text = request.text(source)
    by_position = request.columns is not None and request.columns.listed
    for opening, format in _OPENINGS.items():
        if opening.match(text.data) and not (by_position and format == "networkx"):
            return format
    if request.columns is None:
        _refuse_foreign(text, suffix)
    return _unmarked_format(text, suffix, request)


def _kind_of_zip(source: Source) -> str:
    with open_zip(source) as archive:
        names = archive.namelist()
    if "xl/workbook.bin" in names or {"mimetype", "content.xml"} <= set(names):
        raise MultiplexError(f"{source.name} is an .ods or .xlsb workbook; save it as .xlsx")
    if "[Content_Types].xml" in names:
        return "xlsx"
    return "npz" if names and all(name.endswith(".npy") for name in names) else "zip"


def _refuse_foreign(text: Text, suffix: str) -> None:
    kinds = (kind for opening, kind in _FOREIGN_OPENINGS.items() if re.match(opening, text.data))
    if kind := next(kinds, _FOREIGN_SUFFIXES.get(suffix)):
        raise MultiplexError(
            f"{text.name} is in a format that cannot be read, {kind}; save it as an edge "
            "table, as Pajek or as GraphML"
        )


def _unmarked_format(text: Text, suffix: str, request: Request) -> str:
    if suffix in (".mtx", ".mpx", ".muxviz"):
        return suffix[1:]
    if request.two_mode:
        return "csv" if is_edge_table(find_dialect(text, None)[1], request) else "matrix"
    is_multiplex = layer_name(text.name).lower().endswith("_multiplex")
    is_list = request.columns or is_multiplex or suffix in EDGE_SUFFIXES
    if not is_list and _is_matrix(text, request):
        return "matrix"
    if suffix in (".csv", ".tsv", ".edges"):
        return suffix[1:]
    if has_sections(text):
        return "mpx"
    if request.columns or find_header(find_dialect(text, None)[1], None):
        return "csv"
    if is_config(text, request):
        return "muxviz"
    if is_plain_mpx(text):
        return "mpx"
    return "edges" if is_multiplex else "csv"


def _is_matrix(text: Text, request: Request) -> bool:
    grid = grid_of_text(text, request.missing)
    if grid is not None and grid.sure is None:
        raise MultiplexError(
            f"{text.name} could be an adjacency matrix with no labels, or something else; give "
            "format='matrix' if it is one, or columns='source,target,weight' if the rows are "
            "edges, or empty the first cell if the first row and column are labels"
        )
    return grid is not None and bool(grid.sure)
