"""The call that makes a report, and the page that it fills."""

import json
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from os import PathLike
from pathlib import Path
from string import Template
from typing import Any

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.version import __version__
from nx_multiplex_gf.readwrite.atomic import check_writable, write_files
from nx_multiplex_gf.readwrite.source import as_path, plain_path
from nx_multiplex_gf.reporting import content, roster
from nx_multiplex_gf.reporting.facts import Network
from nx_multiplex_gf.reporting.repeat import Recipe, python_recipe

_SCRIPTS = "parts", "data", "communities", "alluvial", "moves", "layers", "search", "main"
_MOST_BYTES = 14_000_000
_MOST_PAIRS = 5_000_000
"""A browser goes through this many in about a second."""


@dataclass(frozen=True, repr=False)
class Report:
    """A page, which a notebook shows in a frame of its own."""

    html: str

    def _repr_html_(self) -> str:
        return (
            '<iframe title="Report on the communities" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%;height:760px;border:0" srcdoc="{escape(self.html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<Report of {len(self.html.encode()) / 1e6:.2f} MB>"


def report(
    found: Partition,
    path: str | PathLike[str] | None = None,
    groups: Any = None,
    *,
    title: str | None = None,
) -> Report:
    """Write one HTML page that tells who is in each community, and who moved and when.

    The page opens offline, and makes no request. It holds the names of the nodes and their
    communities, but no edges. After `auto=True` it can switch among `found.choice.scales`.

    Parameters
    ----------
    found
        The result of `find_partition`.
    path
        The file to write, which ends in `.html`. Without it, nothing is written.
    groups
        Known groups to set beside the communities: a mapping by node or by `(node, layer)` pair,
        or the name of a node attribute. By default they are the first three node attributes that
        sort the nodes into a few groups. `{}` is none.
    title
        The heading of the page.

    Returns
    -------
    object
        A notebook shows it as the page. Its attribute `html` is the page's text.

    Notes
    -----
    An attribute counts as groups by default if it has 2 to 50 values, and at least twice as many
    nodes. Communities have the colours of `draw`. A node with no edge in a layer is absent there;
    only the table to download keeps such pairs.

    The paragraph for a methods section is that of `found.methods()`. It and the call that repeats
    the result come from the record of the run.

    The page describes the 500 largest communities, draws 24 of them apart, and compares 16 layers.
    A search finds every node. Above 5 million pairs or 14 MB, the charts, lists and downloads hold
    a random sample of the nodes, and the page says so. `python benchmarks/report.py` measures its
    size and opening time on 100,000 nodes.

    See Also
    --------
    draw_alluvial : The moves as a Matplotlib figure.
    posterior : The probabilities that the page shows.

    Examples
    --------
    >>> found = mx.find_partition(mx.datasets.florentine_families(), seed=0)
    >>> "Medici" in mx.report(found, title="Florence").html
    True
    """
    if not isinstance(found, Partition):
        raise TypeError(
            f"found must be the Partition that find_partition returns, not {type(found).__name__}"
        )
    if title is not None and not isinstance(title, str):
        raise TypeError(f"title must be text, not {type(title).__name__}")
    target = None if path is None else report_path(path)
    page = page_of(found, groups, title, python_recipe(found))
    if target is not None:
        write_files({target: [page.encode()]})
    return Report(page)


def report_path(name: Any) -> Path:
    """The checked path. Its suffix keeps a slip from replacing the data with a page."""
    path = as_path(name)
    if plain_path(path).suffix.lower() not in (".html", ".htm"):
        raise MultiplexError(f"a report is a web page, so {path} must end in .html")
    check_writable(path)
    return path


def page_of(found: Partition, groups: Any, title: str | None, recipe: Recipe) -> str:
    network = Network.of(found.graph, groups)
    scales, chosen = content.scales_of(found, network)
    told = content.told(scales, chosen, found.choice, recipe)
    share = min(1.0, _MOST_PAIRS / len(found.labels))
    while True:
        listed = roster.sample(network, share)
        data = _as_script(told | roster.packed(network, scales, listed))
        if len(data.encode()) <= _MOST_BYTES or len(listed) == 1:
            break
        share /= 2
    first = told["scales"][chosen]
    assets = files(__package__) / "assets"
    scripts = ((assets / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    page = Template((assets / "page.html").read_text("utf-8")).substitute(
        title=escape(title or "Communities of a network"),
        version=__version__,
        sentences="".join(f"<p>{escape(x)}</p>" for x in first["sentences"] + first["doubts"]),
        style=(assets / "page.css").read_text("utf-8"),
        script="\n".join(scripts),
        data=data,
    )
    return page.encode(errors="backslashreplace").decode()


def _as_script(data: dict[str, Any]) -> str:
    """JSON that no label can end early: it has no `<`, and no half of a surrogate pair."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", r"\u003c").encode(errors="backslashreplace").decode()
