"""The sentences of a report."""

import math
import re
from collections.abc import Iterator

import numpy as np

from nx_multiplex_gf.community.known_groups import KnownGroups
from nx_multiplex_gf.community.metrics import nmi
from nx_multiplex_gf.community.partition import Choice, Partition
from nx_multiplex_gf.core.words import communities, counted, joined, number
from nx_multiplex_gf.reporting.facts import Network, Scale

_MOST_NAMED = 4
_YEAR = r"(1[5-9]|20)\d\d"


def _percent(share: float) -> str:
    """Only all is 100%, and only none is 0%."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def parameters(found: Partition) -> str:
    gamma = "γ by layer" if isinstance(found.resolution, tuple) else f"γ = {found.resolution:g}"
    return gamma if len(found.graph.layers) == 1 else f"{gamma}, ω = {number(found.omega)}"


def match(scale: Scale, groups: KnownGroups) -> float | None:
    group, community = scale.beside(groups)
    return round(nmi(group, community), 4) if len(group) else None


def findings(scale: Scale) -> Iterator[str]:
    yield " ".join(_of_sizes(scale))
    if scale.network.timeline:
        yield " ".join(_of_moves(scale))
    elif scale.network.supra.n_layers > 1:
        yield _of_differences(scale)
    if matches := " ".join(_of_groups(scale)):
        by_layer = " Members count once in each layer." * (scale.network.supra.n_layers > 1)
        yield f"{matches} NMI is normalised mutual information: 1 is a perfect match.{by_layer}"


def _of_groups(scale: Scale) -> Iterator[str]:
    for title, groups in scale.network.groupings.items():
        if (score := match(scale, groups)) is not None:
            overlap = scale.overlap(groups)
            yield (
                f"By {f'the attribute “{title}”' if title else 'the known groups'}, "
                f"{_percent(overlap.max(axis=1).sum() / overlap.sum())} of the members are in "
                f"their community's main group (NMI {score:.2f})."
            )


def _of_sizes(scale: Scale) -> Iterator[str]:
    network, sizes = scale.network, [len(nodes) for nodes in scale.members if len(nodes)]
    least, most = min(sizes), max(sizes)
    span = counted(most, "member") if least == most else f"{least:,} to {most:,} members"
    nodes = "One node forms" if network.n_present == 1 else f"{network.n_present:,} nodes form"
    ever = ", counting all who ever belong" if sum(sizes) > network.n_present else ""
    yield f"{nodes} {communities(scale.count)} of {span}{ever}."
    within, whole = (each.sum() for each in scale.inside)
    if whole:
        weight = "positive weight" if network.graph.signed else "weight"
        selection = scale.found._run.selection
        is_rescaled = selection.weighting != "unchanged" if selection else scale.found.choice
        whose = f"the edges' {'rescaled ' if is_rescaled else ''}{weight}"
        yield f"They hold {_percent(within / whole)} of {whose}."
    if lone := network.supra.n_nodes - network.n_present:
        yield f"This leaves out {counted(lone, 'node')} with no edge in any layer."
    if empty := scale.found.n_communities - scale.count:
        yield f"The table to download also numbers {communities(empty)} with no edge at all."


def _of_moves(scale: Scale) -> Iterator[str]:
    network, labels, (before, after) = scale.network, scale.found.labels, scale.probable_moves
    n_improbable = len(scale.probability) - len(after)
    if len(after):
        yield (
            f"{counted(scale.n_movers, 'node probably changes', 'nodes probably change')} "
            f"community ({_percent(scale.n_movers / network.n_present)}), "
            f"in {counted(len(after), 'move')}."
        )
    if n_improbable:
        supported = f"{len(after):,}" if len(after) else "none"
        yield (
            f"The data support {supported} of the partition's "
            f"{counted(len(scale.probability), 'move')} with a probability of at least a half, and "
            f"this page sets {'the others' if len(after) else 'them'} aside."
        )
    elif len(after):
        yield "The data support each of these moves with a probability of at least a half."
    else:
        yield "No node changes community in this partition."
    if not len(after):
        return
    keys = np.column_stack([network.supra.layer_of[after], labels[before], labels[after]])
    shape = keys.max(axis=0) + 1
    codes = np.ravel_multi_index(tuple(keys.T), shape)
    distinct, counts = np.unique(codes, return_counts=True)
    together = np.flatnonzero(codes == distinct[counts.argmax()])
    if len(together) > 1 or len(after) == 1:
        layer, source, target = keys[together[0]]
        who = _some_of(network, network.supra.node_of[after[together]])
        yield (
            f"{'The most to move together are ' if len(together) > 1 else 'That is '}{who}, "
            f"{when(network, layer)}: from community {source} ({scale.name(source)}) to "
            f"community {target} ({scale.name(target)})."
        )


def when(network: Network, layer: int) -> str:
    """A layer after a verb: "in 2011", "on 2011-03-01", "at 2011-03-01 09:00", "in layer 3"."""
    name = network.layers.names[layer]
    if re.fullmatch(r"\d{4}-\d\d-\d\d", name):
        return f"on {name}"
    if re.fullmatch(_YEAR, name):
        return f"in {name}"
    return f"at {name}" if network.layers.has_clock else f"in layer {name}"


def _some_of(network: Network, nodes: np.ndarray) -> str:
    if len(nodes) > _MOST_NAMED:
        names = [*network.node_names(nodes[: _MOST_NAMED - 1])]
        names.append(f"{len(nodes) - len(names):,} more")
    else:
        names = network.node_names(nodes)
    text = joined(names)
    return f"node{'s' * (len(nodes) > 1)} {text}" if names[0].isdigit() else text


def _of_differences(scale: Scale) -> str:
    if not scale.n_movers:
        return "Each node is in the same community in all of its layers."
    return (
        f"{counted(scale.n_movers, 'node is', 'nodes are')} in different communities in "
        f"different layers ({_percent(scale.n_movers / scale.network.n_present)})."
    )


def doubts(scale: Scale, chosen: Scale, choice: Choice | None) -> Iterator[str]:
    found, network = scale.found, scale.network
    if scale is not chosen:
        yield f"This is not the scale that was chosen, which has {communities(chosen.count)}."
    if choice is None and found._run.selection:
        yield "This is not the scale that auto=True chose, but another that it offered."
    elif choice is None:
        yield (
            f"The parameters ({parameters(found)}) were not chosen by auto=True, which tests them "
            "on the data. Modularity finds communities even in a random network."
        )
    else:
        prefix = "" if scale is chosen else "Of the chosen scale: "
        yield from (prefix + doubt for doubt in choice.doubts)
    if network.supra.n_layers > 1 and found.omega == math.inf:
        yield "The coupling was infinite (ω = ∞), so no node could change community."
    if network.supra.n_layers > 1 and found.omega == 0:
        yield "The layers were not coupled (ω = 0), so no community could span two of them."
    if scale.posterior and scale.posterior._is_chance:
        yield "The probabilities may mean nothing, as the communities are no more than chance."
    if not network.graph.n_edges:
        yield "The network has no edges, so its communities mean nothing."
    if not network.timeline and _look_like_times(network.layers.names):
        yield (
            "The layers look like times, but were coupled with no regard to their order. With "
            "ordinal coupling, this report would show who moved, and when."
        )
    if network.layers.note:
        yield f"The layers' numbers were {network.layers.note}."


def _look_like_times(names: list[str]) -> bool:
    return len(names) > 2 and all(re.fullmatch(rf"{_YEAR}(-\d\d-\d\d.*)?", x) for x in names)
