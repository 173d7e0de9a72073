"""Node, edge and graph attributes, which ride along and which no solver reads."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class LayerAttributes:
    """The attributes of one layer. They go by label, so they hold for any selection of nodes."""

    graph: dict[Any, Any] = field(default_factory=dict)
    node: dict[Any, dict[Hashable, Any]] = field(default_factory=dict)
    """Attribute name → node → value. Layers may share one table."""
    edge: dict[Any, dict[tuple[Hashable, Hashable], Any]] = field(default_factory=dict)
    """Attribute name → edge, in either direction → value."""
