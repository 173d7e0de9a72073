"""Checks of the arguments that many functions share."""

import math
import numbers
import random
import secrets
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

import numpy as np

from nx_multiplex_gf.core.cores import usable_cores
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import FloatArray, PerLayer, Seed


def listing(items: Collection[Any], most: int = 8) -> str:
    """The first few items, for a message."""
    shown = ", ".join(repr(item) for item in islice(items, most))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def non_negative(value: Any, name: str) -> float:
    """`value` as a finite float of at least zero."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value) or float(value) < 0:
        raise MultiplexError(f"{name} must be finite and at least 0, not {value}")
    return float(value)


def positive(value: Any, name: str) -> float:
    """`value` as a finite float above zero."""
    if isinstance(value, numbers.Real) and float(value) <= 0:
        raise MultiplexError(f"{name} must be above 0, not {value}")
    return non_negative(value, name)


def whole_number(value: Any, name: str, least: int = 1) -> int:
    """`value` as an int of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if int(value) < least:
        raise MultiplexError(f"{name} must be at least {least}, not {value}")
    return int(value)


def flag(value: Any, name: str) -> bool:
    """`value` as a bool. Text such as "no" is refused, as it would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(value: Any, name: str, choices: Collection[str | None]) -> None:
    """Refuse a `value` that is none of the `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise MultiplexError(f"{name} must be one of {listing(choices, 20)}, not {value!r}")


def per_layer(values: PerLayer, layers: Sequence[Hashable], name: str) -> FloatArray:
    """One number for each layer, from one for all, a sequence, or a mapping by label."""
    named = zip(for_each_layer(values, layers, name), layers, strict=True)
    if isinstance(values, str | numbers.Number):  # one for all, so no layer is at fault
        return np.full(len(layers), non_negative(values, name))
    return np.array([non_negative(value, f"{name} of layer {layer!r}") for value, layer in named])


def for_each_layer(given: Any, layers: Sequence[Hashable], name: str) -> list[Any]:
    """One setting for each layer, from one for all, a sequence, or a mapping by label."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if hasattr(given, "items"):  # a mapping, or a pandas Series
        given = _in_layer_order(dict(given.items()), layers, name)
    if isinstance(given, str | bytes | Set) or not isinstance(given, Iterable):
        return [given] * len(layers)
    values = list(given)
    if len(values) != len(layers):
        raise MultiplexError(
            f"{name} has {len(values)} values for {len(layers)} layers; give one for each layer"
        )
    return values


def _in_layer_order(values: Mapping[Any, Any], layers: Sequence[Hashable], name: str) -> list[Any]:
    known = set(layers)
    if unknown := [layer for layer in values if layer not in known]:
        raise MultiplexError(
            f"{name} names {listing(unknown)}, but the layers are {listing(layers)}"
        )
    if missing := [layer for layer in layers if layer not in values]:
        raise MultiplexError(f"{name} has no value for layer {listing(missing)}")
    return [values[layer] for layer in layers]


def integer_seed(seed: Seed) -> int:
    """One int that stands for `seed`, and repeats the run when it is given as the seed."""
    if seed is None:
        return secrets.randbits(32)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**32))
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(2**32, dtype=np.int64))
    if isinstance(seed, random.Random):
        return seed.getrandbits(32)
    return whole_number(seed, "seed", least=0)


def thread_count(n_jobs: int | None) -> int:
    """The threads that `n_jobs` asks for. As in joblib, -1 is all cores and -2 all but one."""
    count = -1 if n_jobs is None else whole_number(n_jobs, "n_jobs", least=-(2**31))
    if count == 0:
        raise MultiplexError("n_jobs must not be 0; give a number of workers, or -1 for all cores")
    return count if count > 0 else max(usable_cores() + 1 + count, 1)
