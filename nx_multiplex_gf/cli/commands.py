"""What each command does."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nx_multiplex_gf import datasets, drawing
from nx_multiplex_gf.cli import files, reading
from nx_multiplex_gf.cli.console import say, show
from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.known_groups import known_groups
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import integer_seed, listing
from nx_multiplex_gf.core.errors import MultiplexError, TooLargeError, warn
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.core.words import counted
from nx_multiplex_gf.explore import sweeps
from nx_multiplex_gf.explore.posterior import posterior
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.readwrite.atomic import write_files
from nx_multiplex_gf.readwrite.source import as_path
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.labels import spreadsheet_text
from nx_multiplex_gf.readwrite.writing import (
    WITH_COMMUNITIES,
    contents,
    warn_of_losses,
    written_format,
)
from nx_multiplex_gf.reporting.page import page_of, report_path
from nx_multiplex_gf.reporting.repeat import command_recipe
from nx_multiplex_gf.segmentation.segments import segment_image

_MOST_LAYERS_SHOWN = 40
_MOST_NOTES_SHOWN = 20
_MOST_PANELS_IN_TIME = 12


def detect(given: Namespace) -> None:
    table, plot = files.table_path(given.output), _plot_path(given)
    page = None if given.report is None else report_path(given.report)
    if given.groups is not None and page is None:
        raise MultiplexError("--groups is for the report; add --report out.html")
    is_graph_file = table is not None and table.suffix.lower()[1:] in WITH_COMMUNITIES
    if is_graph_file and given.confidence:
        raise MultiplexError("--confidence is a column of the table; give -o a .csv or .tsv")
    has_omega = given.omega is not None
    given.omega = given.omega if has_omega else 1.0
    graph, inputs = reading.read_network(given)
    files.keep_apart(inputs, [table, plot, page])
    if given.groups is not None:
        known_groups(graph, given.groups)  # a slip should not wait for the search
    found = find_partition(
        graph,
        given.count,
        auto=given.auto,
        null_model=given.null_model,
        resolution=_by_layer_label(given.resolution, graph.layers),
        omega=graph.omega if has_omega else None,
        **_search_options(given),
    )
    confidence = posterior(found).confidence if given.confidence else None
    if table is not None and is_graph_file:
        write_files(contents(graph, table, None, found))
    else:
        files.deliver(table, _community_lines(found, confidence, files.separator_for(table)))
    say(_size(graph))
    if given.auto:
        say(str(found.choice))
    for doubt in found.choice.doubts if found.choice else ():
        say(f"doubt: {doubt}")
    untuned = not (given.auto or has_omega) and given.resolution is None
    say(_summary(found) + "; --auto would choose the resolution and omega" * untuned)
    if page is not None:
        names = ", ".join(Path(name).name for name in given.files[:3] if name != files.STANDARD)
        title = names and f"Communities in {names}{', …' * (len(given.files) > 3)}"
        _write_report(found, page, given, title, given.groups)
    if plot is not None:
        files.save_figure(_picture(found), plot)


def info(given: Namespace) -> None:
    graph, request = reading.read_with_request(given)
    supra = graph._supra
    show(_size(graph))
    show(f"{counted(supra.n_pairs, 'pair')}, {_coupling(graph)}, omega = {graph.omega:g}")
    show(f"nodes: {listing(graph.nodes, 5)}")
    if names := output.node_attribute_names(graph):
        show(f"node attributes: {listing(names)}")
    for note in list(request.notes)[:_MOST_NOTES_SHOWN]:
        show(note)
    _show_layers(graph)


def _coupling(graph: MultiplexGraph) -> str:
    coupling = graph._supra.coupling
    if rules := ",".join(f"{rule}:{weight:g}" for rule, weight in coupling.aspects):
        return f"coupling by aspect ({rules})"
    return "coupling by node" if coupling.kind == "by node" else f"{coupling.kind} coupling"


def _show_layers(graph: MultiplexGraph) -> None:
    supra, edges = graph._supra, output.edges_of(graph)
    weights = np.bincount(edges.layer, edges.weight, supra.n_layers)
    n_negative = np.bincount(edges.layer[edges.weight < 0], minlength=supra.n_layers)
    n_edges = np.bincount(edges.layer, minlength=supra.n_layers)
    n_active = np.bincount(supra.layer_of[supra.degree > 0], minlength=supra.n_layers)
    show()
    show(f"{'linked nodes':>12} {'edges':>11} {'weight':>12}  layer")
    for index, layer in enumerate(graph.layers[:_MOST_LAYERS_SHOWN]):
        marks = ["directed"] if supra.is_directed[index] else []
        marks += [f"{n_negative[index]:,} negative"] if n_negative[index] else []
        name = f"{layer} ({', '.join(marks)})" if marks else layer
        show(f"{n_active[index]:>12,} {n_edges[index]:>11,} {weights[index]:>12.8g}  {name}")
    if supra.n_layers > _MOST_LAYERS_SHOWN:
        show(f"and {counted(supra.n_layers - _MOST_LAYERS_SHOWN, 'more layer')}")


def convert(given: Namespace) -> None:
    path = files.output_path(given.output)
    format = written_format(path, given.to) if path else given.to or "csv"
    if path is None and format not in ("csv", "tsv", "mpx", "net"):
        raise MultiplexError(f"{format} cannot go to standard output; give a file name")
    graph, inputs = reading.read_network(given)
    written = contents(graph, path or as_path(files.STANDARD), format)
    if path is None:
        files.deliver(None, *written.values())
    else:
        files.keep_apart(inputs, written)
        write_files(written)
        say(f"wrote {_size(graph)} to {', '.join(map(str, written))}")
    _warn_of_losses(graph, format)


def sweep(given: Namespace) -> None:
    table, plot = files.table_path(given.output), _plot_path(given)
    graph, inputs = reading.read_network(given)
    files.keep_apart(inputs, [table, plot])
    options = _search_options(given) | {
        "n_communities": given.count,
        "null_model": given.null_model,
    }
    result = sweeps.sweep(graph, given.resolutions, given.omegas, **options)
    rows = result.to_frame().to_csv(
        sep=files.separator_for(table), index=False, lineterminator="\n"
    )
    files.deliver(table, [rows.encode()])
    widest, n_points = result.widest, len(result.resolutions) * len(result.omegas)
    say(_size(graph))
    say(
        f"widest region: {widest.partition._counted}, best at "
        f"{len(widest.points)} of {counted(n_points, 'point')}, around "
        f"--resolution {widest.resolution:g} --omega {widest.omega:g}; seed = {result.seed}"
    )
    if plot is not None:
        files.save_figure(drawing.draw_sweep(result), plot)


def segment(given: Namespace) -> None:
    image, path = as_path(given.image), files.output_path(given.output, formats=("png",))
    assert path is not None
    files.keep_apart([image], [path])
    options = _search_options(given)
    options.update(seed=integer_seed(given.seed), omega=given.omega)
    segments = segment_image(image, given.count, resolution=given.resolution, **options)
    files.save_segments(segments, path)
    height, width = segments.shape
    count = counted(int(segments.max()) + 1, "segment")
    say(f"wrote {count} of {width} x {height} pixels to {path}; seed = {options['seed']}")


def demo(given: Namespace) -> None:
    page = None if given.report is None else report_path(given.report)
    graph = datasets.florentine_families()
    show(f"Marriage and business ties of Florentine families: {_size(graph)}")
    show()
    found = find_partition(graph, seed=given.seed)
    for number, community in enumerate(found):
        show(f"{number}: {', '.join(_members(graph, community))}")
    show()
    show(_summary(found))
    show("For a network of your own, see nx-multiplex-gf --help")
    if page is not None:
        _write_report(found, page, given, "The families of Renaissance Florence", None)


def _write_report(
    found: Partition, path: Path, given: Namespace, title: str, groups: str | None
) -> None:
    typed = list(given.typed)
    if given.seed is None:
        typed[2:2] = "--seed", str(found.seed)  # before any "--", after which all are files
    recipe = command_recipe(found, shlex.join(typed))
    write_files({path: [page_of(found, groups, title, recipe).encode()]})
    say(f"wrote the report to {path}")


def _plot_path(given: Namespace) -> Any:
    path = files.output_path(given.plot, formats=files.PLOT_FORMATS)
    if path is not None and "matplotlib.pyplot" not in sys.modules:
        import matplotlib

        matplotlib.use("Agg")  # a command must not need a display
    return path


def _search_options(given: Namespace) -> dict[str, Any]:
    chosen = {"method": given.method, "strategy": given.strategy, "seed": given.seed}
    return chosen | {"n_runs": given.runs, "n_jobs": given.jobs}


def _by_layer_label(resolution: Any, layers: Sequence[Hashable]) -> Any:
    """On the command line, the layer 2020 can only be typed as text."""
    if not isinstance(resolution, dict):
        return resolution
    label = {str(layer): layer for layer in layers}
    return {label.get(name, name): value for name, value in resolution.items()}


def _community_lines(
    found: Partition, confidence: FloatArray | None, separator: str
) -> Iterator[bytes]:
    graph = found.graph
    columns = (
        (list(map(spreadsheet_text, graph.nodes)), graph._supra.node_of),
        (list(map(spreadsheet_text, graph.layers)), graph._supra.layer_of),
        (list(map(str, range(found.n_communities))), found.labels),
    )
    headings = ["node", "layer", "community"] + ["confidence"] * (confidence is not None)
    yield output.line(headings, separator)
    yield from output.lines(columns, None if confidence is None else confidence.round(4), separator)


def _picture(found: Partition) -> Any:
    """Many layers in a chain are a story of time, which a panel for each does not tell."""
    if timeline_of(found.graph) and len(found.graph.layers) > _MOST_PANELS_IN_TIME:
        return drawing.draw_membership(found.graph, found)
    try:
        return drawing.draw(found.graph, found)
    except TooLargeError:
        warn("the network is too large to draw, so the plot is a chart of nodes by layers")
        return drawing.draw_membership(found.graph, found)


def _warn_of_losses(graph: MultiplexGraph, format: str) -> None:
    kept = output.node_attribute_cells(graph) if format in ("mpx", "edges") else {}
    names = [name for name in output.node_attribute_names(graph) if name not in kept]
    names += {name: 0 for each in graph._attributes.values() for name in each.edge}
    if names:
        warn(f"{format} does not keep the attributes {listing(names)}")
    warn_of_losses(graph, format)


def _members(graph: MultiplexGraph, community: set[Any]) -> Iterator[str]:
    """Each node once, with its layers if it is not in the community in all of them."""
    for node in graph.nodes:
        layers = [str(layer) for layer in graph.layers if (node, layer) in community]
        if layers:
            yield str(node) if len(layers) == len(graph.layers) else f"{node} ({', '.join(layers)})"


def _size(graph: MultiplexGraph) -> str:
    counts = {"node": len(graph.nodes), "layer": len(graph.layers), "edge": graph.n_edges}
    sizes = ", ".join(counted(count, noun) for noun, count in counts.items())
    return sizes + ", directed" * graph.directed + ", signed" * graph.signed


def _summary(found: Partition) -> str:
    no_flow = "; no flow ran" * (not found._run.n_starts("flow"))
    return (
        f"{found._counted}, Q = {found.modularity:.6f}, seed = {found.seed} "
        f"({found.method}, {found.strategy}{no_flow})"
    )
