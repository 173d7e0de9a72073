"""The columns of a table that have no role, though they could change the network."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import Any

from nx_multiplex_gf.convert.columns import is_label
from nx_multiplex_gf.convert.missing import is_mark
from nx_multiplex_gf.convert.numbers import any_number
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import warn

_END = re.compile(
    r"(?i)((time|date|t|valid)[\W_]?)?(end(ed|s)?|stop|until|till|finish(ed)?|terminus|offset)"
    r"([\W_]?(time|date|year|at|on|t|ts))?(\W*\(.*\))?|(time|date|valid|year)[\W_]?to"
)
_NO_WEIGHT = re.compile(
    r"(?i:|unnamed: \d+|__index.*|index|key|label|row|no|(.*[\W_])?id|edgeid|t|ts|(time|date).*"
    r"|start.*|_igraph_index|_nx_.*)|.*[a-z]I[Dd]"
)
_PERIOD = re.compile(
    r"(?i)(.*(?<!per)[\W_])?"
    r"(year|yr|quarter|month|week|day|wave|season|semester|term|session|round|period|time ?point)"
)
YES_OR_NO = dict.fromkeys(["true", "yes", "y", "x"], 1.0) | dict.fromkeys(["false", "no", "n"], 0.0)


def is_end(name: Any) -> bool:
    """Whether a header stands for the end of a tie."""
    return _END.fullmatch(str(name).strip()) is not None


def warn_of_unread(
    table: str,
    unread: Mapping[Hashable, Sequence[Any]],
    open_roles: Collection[str],
    advice: Callable[[str, Any], str],
) -> None:
    """Name the columns that look fit for a role which none has, and which was not declined.

    `advice` spells the argument that gives a role to a column, or with None declines it. The role
    `sign` is open where no weight is negative, and `layers` where each of several columns could
    hold one.
    """
    signs = [name for name in unread if "sign" in open_roles and str(name).casefold() == "sign"]
    for name in signs[:1]:
        warn(
            f"{table} is read without its column {name!r}; multiply the weights by it"
            + (
                f", or give {advice('weight', name)},"
                if _numbers(unread[name])
                else ", as 1 and -1,"
            )
            + " with signed=True"
        )
    if "weight" in open_roles and not signs:
        if "layers" in open_roles and len(tie_columns(unread)) > 1:
            warn(f"{table} is read without weights; {if_layers(unread, advice)}")
        elif weights := likely_weights(unread):
            warn_of_weights(table, weights, next(iter(weights)), advice)
    for name in [name for name in unread if "end" in open_roles and is_end(name)][:1]:
        warn(
            f"{table} is read without its column {name!r}, so a tie counts only where it starts; "
            f"give {advice('end', name)}"
        )
    for name in unread:
        if "layer" in open_roles and str(name).casefold() == "layer" and len(set(unread[name])) > 1:
            warn(f"the events of {table} add up across its layers; give {advice('layer', name)}")


def warn_of_weights(
    table: str, weights: Mapping[Any, list[float]], best: Any, advice: Callable[[str, Any], str]
) -> None:
    signed = " with signed=True" if min(map(min, weights.values())) < 0 else ""
    warn(
        f"{table} is read without weights, though it has numbers in the column {listing(weights)}; "
        f"give {advice('weight', best)}{signed}, or {advice('weight', None)} if all is well"
    )


def warn_of_periods(
    table: str, layer: Any, unread: Iterable[Hashable], advice: Callable[[str, Any], str]
) -> None:
    """For layers that only a header such as `type` gave; or, with None, a list of weights."""
    for name in [name for name in unread if is_period(name)][:1]:
        both = f"{advice('layer', [name, layer])} for both, or " * (layer is not None)
        origin = "its weights" if layer is None else f"the column {layer!r}"
        warn(
            f"{table} has its layers from {origin}, though {name!r} could be the layer, and is not "
            f"read; give {advice('layer', name)}, or {both}{advice('layer', layer)} if all is well"
        )


def is_period(name: Any) -> bool:
    return _PERIOD.fullmatch(str(name).strip()) is not None


def likely_weights(unread: Mapping[Hashable, Sequence[Any]]) -> dict[Any, list[float]]:
    """The numbers of the columns that could be the weight, the likeliest first."""
    numbers = {name: _numbers(values) for name, values in unread.items() if _may_weigh(name)}
    names = [name for name, values in numbers.items() if set(values) - {1}]
    names.sort(key=lambda name: (min(numbers[name]) >= 0, not _is_like_weight(name)))
    return {name: numbers[name] for name in names}


def tie_columns(unread: Mapping[Hashable, Sequence[Any]]) -> list[Any]:
    """The columns that could each say which rows are ties: some row is none, or all are just 1."""
    numbers = _tie_values(unread)
    gaps = [name for name, x in numbers.items() if 0 in x or len(x) < len(unread[name])]
    return [name for name, x in numbers.items() if name in gaps or (gaps and set(x) == {1})]


def if_layers(unread: Mapping[Hashable, Sequence[Any]], advice: Callable[[str, Any], str]) -> str:
    names = list(_tie_values(unread))
    return f"give {advice('weight', names)} if each of these columns holds the ties of one layer"


def _tie_values(unread: Mapping[Hashable, Sequence[Any]]) -> dict[Any, list[float]]:
    numbers = {name: _numbers(x, YES_OR_NO) for name, x in unread.items() if _may_weigh(name)}
    return {name: values for name, values in numbers.items() if values}


def _may_weigh(name: Any) -> bool:
    return not (_NO_WEIGHT.fullmatch(str(name)) or is_end(name) or is_period(name))


def _is_like_weight(name: Any) -> bool:
    return bool(get_close_matches(str(name).casefold(), ["weight", "count"]))


def _numbers(values: Iterable[Any], words: Mapping[str, float] = {}) -> list[float]:
    """The values that are given, if all of them are numbers or such `words`."""
    found = []
    for value in filter(is_label, values):
        if isinstance(value, str) and (not value.strip() or is_mark(value)):
            continue
        if isinstance(value, str | bool):
            value = words.get(str(value).strip().casefold(), any_number(str(value)))
        if not isinstance(value, Real | Decimal):
            return []
        found.append(float(value))
    return found
