"""What the caller asked of `read`, as each format's reader gets it."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.matrices import from_matrices
from nx_multiplex_gf.convert.missing import Missing, without_missing
from nx_multiplex_gf.convert.time.spans import Windows
from nx_multiplex_gf.convert.time.windows import coupling_in_time
from nx_multiplex_gf.convert.two_mode import by_position, two_mode_table, with_mode
from nx_multiplex_gf.convert.unread import likely_weights, tie_columns, warn_of_unread
from nx_multiplex_gf.core.assemble import EdgeTable, Options
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling_forms import n_aspects
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.source import Source, is_file, load, plain_path
from nx_multiplex_gf.readwrite.text.decoding import Text, decode
from nx_multiplex_gf.readwrite.text.header import matches
from nx_multiplex_gf.readwrite.text.roles import Columns, aspect_roles, listed_weights, with_role

_BYTES_PER_NODE, _BYTES_PER_LAYER, _BYTES_PER_EDGE = 100, 500, 100


@dataclass(frozen=True)
class Request:
    """The arguments of one call of `read`."""

    options: Options = field(default_factory=Options)
    format: str | None = None
    columns: Columns | None = None
    key: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    node: str | None = None
    coupling_given: bool = False
    directed: bool | Mapping[Any, bool] = False
    """Whether rows are arcs where the file does not say; a mapping may name only some layers."""
    windows: Windows | None = None
    two_mode: bool = False
    """Until all parts are read, each node's label then starts with its mode, as `row 7` does."""
    missing: Missing | None = None
    one_layer: bool = False
    """The file is one of several, each of which is a layer."""
    opened: list[Path] = field(default_factory=list)
    """Every file read so far, label files too, so that the command overwrites none."""
    notes: dict[str, None] = field(default_factory=dict)
    """The formats, columns and assumptions so far, which the command `info` shows."""
    members: Mapping[Path, Callable[[], Source]] | None = None
    """Within a zip, its files, which then stand in for those on the disk."""
    unread_weights: list[tuple[str, dict[Any, list[float]]]] = field(default_factory=list)
    """By part, what could have been its weight. One warning for all gives advice that fits all."""
    found_weights: set[Any] = field(default_factory=set)
    """Those of a list of weights that some part has."""
    _decoded: list[tuple[Source, Text]] = field(default_factory=list)
    _unlabelled: dict[int, str] = field(default_factory=dict)

    def for_a_part(self, layer: Hashable = None) -> "Request":
        """The request for one of several files or sheets; the coupling is for them all."""
        options = self.options._replace(coupling="categorical")
        directed = self.directed if layer is None else self.asks_arcs([layer])[0]
        return replace(self, options=options, one_layer=True, directed=directed)

    def asks_arcs(self, layers: Sequence[Hashable]) -> list[bool]:
        """Whether `directed=` covers each layer. Labels go by their text: a file has no types."""
        if not isinstance(self.directed, Mapping):
            return [self.directed] * len(layers)
        by_text = {str(layer): given for layer, given in self.directed.items()}
        return [by_text.get(str(layer), False) for layer in layers]

    def note(self, assumption: str) -> None:
        self.notes[assumption] = None

    def has_file(self, path: Path) -> bool:
        return is_file(path) if self.members is None else path.absolute() in self.members

    def load(self, file: Any) -> Source:
        if self.members is not None:
            return self.members[file.absolute()]()
        source = load(file)
        self.opened.append(source.path)
        return source

    def text(self, source: Source) -> Text:
        """The decoded file. The last is kept, as its format is found before it is read."""
        if not self._decoded or self._decoded[0][0] is not source:
            self._decoded[:] = [(source, decode(source, self.encoding))]
        text = self._decoded[0][1]
        if text.encoding != "utf-8":
            self.note(f"encoding: {text.encoding}")
        return text

    def attribute(self, role: str) -> str | None:
        """The edge attribute that `columns` names for a role, in a format that has no columns."""
        if self.columns is None:
            return None
        if self.columns.weights and not self.one_layer:
            raise MultiplexError("a list of weights is for a table, or for a file for each layer")
        known = {*self._aspects, "weight", *listed_weights(self.columns.roles)}
        if self.columns.listed or set(self.columns.roles) - known:
            raise MultiplexError(
                "this format fixes its columns; columns= can only name edge attributes, "
                "as in {'weight': 'count'}"
            )
        name = self.columns.roles.get(role)
        return None if name is None else str(name)

    def listed_weights_in(self, names: Sequence[Any]) -> list[Any]:
        """Those of the caller's list of weights that one part has."""
        wanted, texts = self.columns.weights if self.columns else [], list(map(str, names))
        own = [name for name in wanted if not isinstance(name, str) or matches(texts, name)]
        self.found_weights.update(own)
        return own

    def weight_attribute(self, names: Sequence[Any]) -> str | None:
        """The edge attribute that `columns` gives as the weight of a file that has these."""
        single, own = self.attribute("weight"), self.listed_weights_in(names)
        if len(own) > 1:
            raise MultiplexError(f"each of {listing(own)} could be the weight; give one of them")
        return str(own[0]) if own else single

    def warn_of_unread(
        self,
        name: str,
        unread: Mapping[Hashable, Sequence[Any]],
        roles: Collection[str],
        header: Sequence[str] = (),
    ) -> None:
        is_wide = "layers" in roles and len(tie_columns(unread)) > 1
        has_signs = any(str(header).casefold() == "sign" for header in unread)
        may_wait = self.one_layer and "weight" in roles and not (is_wide or has_signs)
        if may_wait and (found := likely_weights(unread)):
            self.unread_weights.append((name, found))
            roles = set(roles) - {"weight"}
        warn_of_unread(name, unread, roles, partial(with_role, self.columns, header))

    def layer_attributes(self) -> list[str]:
        """Those that `columns` names for the layer, one for each aspect."""
        return [name for role in self._aspects if (name := self.attribute(role)) is not None]

    @property
    def _aspects(self) -> list[str]:
        return aspect_roles(self.columns.roles if self.columns else ())

    def names(self, role: str) -> bool:
        return self.columns is not None and role in self.columns.roles

    def ignores(self, role: str) -> bool:
        """Whether `columns` maps the role to None."""
        return self.columns is not None and self.columns.declines(role)

    def build(
        self, table: EdgeTable, attributes: Mapping[Hashable, LayerAttributes] | None = None
    ) -> MultiplexGraph:
        self._require_room(len(table.nodes), len(table.layers), len(table.source))
        options = self.options
        if table.of_windows and not self.coupling_given:
            options = options._replace(coupling=coupling_in_time(n_aspects(table.layers) - 1))
        return MultiplexGraph._from_table(table, options, attributes)

    def from_matrices(
        self,
        file: str,
        matrices: Sequence[Any],
        nodes: Sequence[Hashable] | None,
        layers: Sequence[Hashable] | None,
        declared: Sequence[bool] | bool = False,
    ) -> MultiplexGraph:
        """Of two modes, `nodes` labels the rows and then the columns."""
        if layers is None and self.one_layer and len(matrices) == 1:
            layers = [layer_name(file)]
        if nodes is None:
            self._note_size(file, matrices[0].shape[0])
        n_entries = sum(x.nnz if sp.issparse(x) else np.count_nonzero(x) for x in matrices)
        self._require_room(sum(x.shape[0] for x in matrices), len(matrices), int(n_entries) // 2)
        if self.columns and self.columns.weights:
            raise MultiplexError("a list of weights is for a table, and this is a matrix")
        labels = layers or range(len(matrices))
        missing = self.missing
        if self.two_mode or self.ignores("weight"):
            matrices = [
                without_missing(*each, missing) for each in zip(matrices, labels, strict=True)
            ]
        if self.ignores("weight"):  # NaN stays, to be refused
            matrices, missing = [x if np.isnan(x.sum()) else x != 0 for x in matrices], None
        if self.two_mode:
            table = two_mode_table(by_position(matrices, nodes, labels))
            return self.build(replace(table, nodes=list(map(with_mode, table.nodes))))
        arcs = np.logical_or(declared, self.asks_arcs(labels))
        options = self.options._replace(directed=arcs)
        return MultiplexGraph._from_supra(*from_matrices(matrices, nodes, layers, options, missing))

    def _require_room(self, n_nodes: int, n_layers: int, n_edges: int) -> None:
        """For a graph, which stays while any further files and sheets are read."""
        n_bytes = (
            _BYTES_PER_NODE * n_nodes + _BYTES_PER_LAYER * n_layers + _BYTES_PER_EDGE * n_edges
        )
        what = f"a network of {n_nodes:,} nodes and {n_edges:,} edges"
        require_memory(n_bytes, what, "read a part of it", object())

    def _note_size(self, file: str, size: int) -> None:
        self.note("the rows have no labels, so the nodes count from 0")
        if len(self._unlabelled) == 1 and size not in self._unlabelled:
            ((other_size, other),) = self._unlabelled.items()
            warn(
                f"{file} has {size:,} rows and {other} has {other_size:,}; they have no labels, so "
                "their nodes are matched by position"
            )
        self._unlabelled.setdefault(size, file)


def layer_name(name: str) -> str:
    """The label of a layer that has none but its file's name."""
    return plain_path(Path(name)).stem
