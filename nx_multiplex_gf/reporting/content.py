"""What the page says of the whole network, as plain data for its scripts."""

from typing import Any

import numpy as np

from nx_multiplex_gf.community import methods
from nx_multiplex_gf.community.known_groups import KnownGroups
from nx_multiplex_gf.community.partition import Choice, Partition
from nx_multiplex_gf.community.timeline import life_spans
from nx_multiplex_gf.core.supra import sum_by
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.drawing.alluvial import stacking_order
from nx_multiplex_gf.drawing.colours import community_colours, ink_on
from nx_multiplex_gf.drawing.text import shown
from nx_multiplex_gf.reporting import words
from nx_multiplex_gf.reporting.facts import LONGEST_NAME, Network, Scale
from nx_multiplex_gf.reporting.repeat import Recipe

_MOST_LANES = 24
_MOST_COMPARED_LAYERS = 16
_MOST_GROUPS_SHOWN = 5


def scales_of(found: Partition, network: Network) -> tuple[list[Scale], int]:
    """The scales to offer, and the place of `found` among them."""
    offered = list(found.choice.scales) if found.choice else []
    same = [np.array_equal(each.labels, found.labels) for each in offered]
    if not any(same):
        return [Scale(network, found)], 0
    return [Scale(network, each) for each in offered], same.index(True)


def told(scales: list[Scale], chosen: int, choice: Choice | None, recipe: Recipe) -> dict[str, Any]:
    network = scales[chosen].network
    compared = _compared_layers(network)
    agreement = choice.agreement if choice and len(compared) else None
    paragraphs = [methods.paragraph(scale.found, scale.found._run) for scale in scales]
    return {
        "size": methods.size(network.graph),
        "nNodes": network.supra.n_nodes,
        "layers": network.layers.names,
        "when": [words.when(network, layer) for layer in range(network.supra.n_layers)],
        "hasClock": network.layers.has_clock,
        "layerNote": network.layers.note,
        "chains": _chains(network),
        "compared": compared.tolist(),
        "edgeAgreement": None
        if agreement is None
        else [_rounded(row) for row in agreement.to_numpy()[np.ix_(compared, compared)]],
        "groupings": [
            {"title": title, "names": shown(groups.names, LONGEST_NAME)}
            for title, groups in network.groupings.items()
        ],
        "chosen": chosen,
        "isAuto": choice is not None,
        "callNote": recipe.note,
        "references": methods.references(" ".join(paragraphs)),
        "scales": [
            _figures(scale)
            | {
                "sentences": list(words.findings(scale)),
                "doubts": list(words.doubts(scale, scales[chosen], choice)),
                "methods": paragraphs[at],
                "call": recipe.call if at == chosen else recipe.for_scale(at),
            }
            for at, scale in enumerate(scales)
        ],
    }


def _chains(network: Network) -> list[dict[str, Any]]:
    """The layers of each chain in the order of time, under the name of its other aspects."""
    if (line := network.timeline) is None:
        return []
    order = np.lexsort((line.time, line.chain))
    chains = []
    for layers in np.split(order, np.flatnonzero(np.diff(line.chain[order])) + 1):
        label: Any = network.graph.layers[layers[0]]
        others = "" if line.aspect is None else label[: line.aspect] + label[line.aspect + 1 :]
        chains.append({"name": shown([others])[0], "layers": layers.tolist()})
    return chains


def _compared_layers(network: Network) -> IntArray:
    """Of layers with no order, those with the most nodes."""
    if network.timeline or network.supra.n_layers == 1:
        return np.empty(0, int)
    sizes = sum_by(network.supra.layer_of, network.present * 1.0, network.supra.n_layers)
    return np.sort(np.argsort(-sizes, kind="stable")[:_MOST_COMPARED_LAYERS])


def _figures(scale: Scale) -> dict[str, Any]:
    supra, found = scale.network.supra, scale.found
    within, whole = (sum_by(supra.layer_of, each, supra.n_layers) for each in scale.inside)
    return {
        "count": scale.count,
        "nPairs": int(scale.sizes.sum()),
        "nMovers": scale.n_movers,
        "nImprobable": len(scale.probability) - len(scale.probable_moves[1]),
        "changeRate": scale.posterior and _rounded(scale.posterior.change_rate().to_numpy()),
        "parameters": words.parameters(found),
        "modularity": _rounded(np.array([found.modularity]))[0],
        "matches": [words.match(scale, groups) for groups in scale.network.groupings.values()],
        "inside": _rounded(within / np.where(whole > 0, whole, np.nan)),
        "communities": _communities(scale),
        "lanes": _lanes(scale).tolist(),
    }


def _communities(scale: Scale) -> list[dict[str, Any]]:
    network, described = scale.network, scale.largest()
    colours = community_colours(int(described.max()) + 1)[described]
    columns: dict[str, Any] = {
        "number": described.tolist(),
        "mark": list(map(str, described)),
        "colour": ["#" + bytes(rgb).hex() for rgb in (255 * colours).round().astype(int).tolist()],
        "ink": ink_on(colours),
        "name": [scale.name(number) for number in described],
        "nNodes": [len(scale.members[number]) for number in described],
        "nPairs": scale.sizes[described].tolist(),
    }
    if network.timeline:
        first, last = life_spans(network.supra, network.timeline, scale.found.labels)
        ends = zip(("first", "cameFrom", "last", "wentTo"), (*first, *last), strict=True)
        columns |= {key: values[described].tolist() for key, values in ends}
    shares = [_group_shares(scale, groups, described) for groups in network.groupings.values()]
    return [
        {key: column[row] for key, column in columns.items()} | {"groups": [x[row] for x in shares]}
        for row in range(len(described))
    ]


def _group_shares(scale: Scale, groups: KnownGroups, described: IntArray) -> list[list[Any]]:
    """For each community, its main groups: their share of it, and its share of them."""
    overlap = scale.overlap(groups)
    totals, rows = overlap.sum(axis=0), []
    for number in described:
        entries = slice(*overlap.indptr[number : number + 2])
        group, pairs = overlap.indices[entries], overlap.data[entries]
        main = np.argsort(-pairs, kind="stable")[:_MOST_GROUPS_SHOWN]
        shares = (
            _rounded(pairs[main] / scale.sizes[number]),
            _rounded((pairs / totals[group])[main]),
        )
        rows.append(list(zip(group[main].tolist(), *shares, strict=True)))
    return rows


def _lanes(scale: Scale) -> IntArray:
    """The communities that the alluvial view shows apart, from top to bottom."""
    drawn = scale.largest(_MOST_LANES)
    lane = np.full(len(scale.sizes), -1)
    lane[drawn] = np.arange(len(drawn))
    source, target = (lane[scale.found.labels[pairs]] for pairs in scale.probable_moves)
    seen = (source >= 0) & (target >= 0)
    return drawn[stacking_order(source[seen], target[seen], np.ones(seen.sum(), int), len(drawn))]


def _rounded(values: FloatArray) -> list[float | None]:
    return [round(value, 4) if np.isfinite(value) else None for value in values.tolist()]
