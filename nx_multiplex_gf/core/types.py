"""Type aliases that the whole package shares."""

import datetime
import random
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

IntArray: TypeAlias = NDArray[np.signedinteger[Any]]
FloatArray: TypeAlias = NDArray[np.floating[Any]]
BoolArray: TypeAlias = NDArray[np.bool_]

Pair: TypeAlias = tuple[Hashable, Hashable]
"""A node and a layer, in the user's own labels."""

GraphLike: TypeAlias = Any
"""A MultiplexGraph, or what `from_networkx`, `from_igraph` or `from_pymnet` takes."""

CommunitiesLike: TypeAlias = Any
"""A list of sets of pairs, a mapping by pair, an array of labels, or a Partition."""

CouplingLike: TypeAlias = (
    Literal["categorical", "ordinal"] | ArrayLike | Sequence[Any] | Mapping[Any, float]
)
LayerColumns: TypeAlias = Hashable | list[Any] | None
"""The column or edge attribute with the layer, or a list with one for each aspect."""
NullModel: TypeAlias = Literal["configuration", "pooled", "constant"]
PerLayer: TypeAlias = float | Sequence[float] | FloatArray | Mapping[Any, float]
PerLayerFlag: TypeAlias = bool | Sequence[bool] | Mapping[Any, bool]
Seed: TypeAlias = (
    int | np.integer[Any] | np.random.Generator | np.random.RandomState | random.Random | None
)
Span: TypeAlias = float | str | datetime.timedelta | np.timedelta64
Symmetrize: TypeAlias = Literal["max", "sum", "mean"] | None


class Timeline(NamedTuple):
    """For each layer, the chain that it is in, and its place in time."""

    chain: IntArray
    time: IntArray
    aspect: int | None = None
    """The part of a layer's label that is its time, where there are several."""


MissingLike: TypeAlias = Literal["zero"] | Iterable[float | str] | None
