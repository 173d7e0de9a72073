"""The roles of columns: the headers that stand for each, and the caller's `columns`."""

import ast
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

from nx_multiplex_gf.convert.columns import layer_columns
from nx_multiplex_gf.convert.unread import is_end
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.text.labels import clean

ROLES = ("source", "target", "layer", "weight")
TIME_ROLES = ("time", "end")
# A name of an earlier group wins over one of a later group.
_NAMES = {
    "source": (
        "source",
        "from src node1 nodea sourceid sourcenode fromnode fromid nodefrom actor1 fromactor "
        "vertex1 nodeid1",
        "u i v1 n1 id1 origin sender ego",
    ),
    "target": (
        "target",
        "to dst tgt node2 nodeb targetid targetnode tonode toid nodeto actor2 toactor "
        "vertex2 nodeid2",
        "v j v2 n2 id2 destination dest receiver recipient alter",
    ),
    "layer": (
        "layer",
        "layers layerid layername layerlabel",
        "type relation relationship edgetype linktype relationtype interaction",
    ),
    "weight": ("weight", "weights edgeweight w wt", "value strength"),
}
_MEANING = {
    name: (role, rank)
    for role, groups in _NAMES.items()
    for rank, group in enumerate(groups)
    for name in group.split()
}
_TIMES = (
    "time",
    "timestamp datetime",
    "t ts date when unixtime seconds",
    "start starttime startdate begin onset",
)
_SKIP = (None, "", "_", "-")
_EXAMPLE = "{'source': 'sender', 'target': 'receiver', 'layer': 'channel'}"
ASK_FOR_ORDER = (
    "give the order of the columns, such as columns='layer,source,target,weight' or "
    "'source,target,layer', or their names, such as columns='source=A,target=B,layer=C'"
)
ASK_FOR_TIME = (
    "window= needs the source, the target and the time; give their order, such as "
    "columns='time,source,target', or their names, such as columns='source=A,target=B,time=C'"
)


class Columns(NamedTuple):
    """The caller's `columns`."""

    roles: Mapping[str, str | int | None]
    """The header or the position of each role; None where the role is to be left out."""
    listed: Sequence[str | None] = ()
    """The list from which `roles` came, if it came from one."""
    timed: bool = False
    """The rows are events: they have a time, and an end and a layer only if `roles` gives them."""

    def declines(self, role: str) -> bool:
        return self.roles.get(role, "") is None

    @property
    def weights(self) -> list[Any]:
        """The columns that each hold the weights of one layer."""
        return [self.roles[role] for role in listed_weights(self.roles)]


def with_role(columns: Columns | None, header: Sequence[str], role: str, name: Any) -> str:
    """The argument `columns=` that keeps what the caller gave, and gives one role more."""
    given = {**(columns.roles if columns else {}), role: name}
    if columns and columns.listed and isinstance(name, int):
        roles = {at: key.split()[-1] for key, at in given.items() if isinstance(at, int)}
        width = max(name + 1, len(columns.listed))
        return f"columns={','.join(roles.get(at, '_') for at in range(width))!r}"
    names: dict[str, list[Any]] = {}
    for key, at in given.items():
        if key == role or not (role == "weight" and key.startswith(role)):
            own = header[at] if isinstance(at, int) and at < len(header) else at
            names.setdefault(key.split()[0], []).extend(own if isinstance(own, list) else [own])
    items = [(key, at) for key, own in names.items() for at in own]
    is_listed = isinstance(name, list) if role == "weight" else bool(listed_weights(given))
    if not is_listed and all(at is None or (type(at) is str and "," not in at) for _, at in items):
        return f"columns={','.join(key + '=' + (at or '') for key, at in items)!r}"
    lists = {key for key, own in names.items() if own[1:] or (key == "weight" and is_listed)}
    return f"columns={ {key: own if key in lists else own[0] for key, own in names.items()}!r}"


def parse_columns(columns: Any, *, timed: bool = False) -> Columns | None:
    """Check the `columns` argument. Only for events is `time` a role; otherwise it is a header."""
    if columns is None:
        return _of_events({}) if timed else None
    if isinstance(columns, str) and columns.lstrip().startswith("{"):  # as from the command line
        with suppress(ValueError, SyntaxError, TypeError):
            columns = ast.literal_eval(columns.strip())
    if isinstance(columns, str):
        items = [item.strip() for item in (columns.split(",") if "," in columns else [columns])]
        if all("=" in item for item in items):
            columns = _assignments(items)
        else:
            columns = items if len(items) > 1 else columns.split()
    if isinstance(columns, Mapping):
        return _of_events(columns) if timed else _from_mapping(columns)
    if isinstance(columns, bytes | Set) or not isinstance(columns, Iterable):
        raise TypeError(f"columns must be a list, or a mapping such as {_EXAMPLE}")
    return (_listed_events if timed else _from_list)(list(columns))


def aspect_roles(roles: Iterable[str]) -> list[str]:
    """`layer`, and the roles `layer 2`, `layer 3` and so on of further aspects."""
    return [role for role in roles if role.startswith("layer")]


def listed_weights(roles: Iterable[str]) -> list[str]:
    """The roles `weight 1`, `weight 2` and so on of a list of weights."""
    return [role for role in roles if role.startswith("weight ")]


def role_of(name: object) -> str | None:
    """The role that a header stands for, if any."""
    return _MEANING.get(header_key(name), (None,))[0] if isinstance(name, str) else None


def best_names(role: str, names: Sequence[Any]) -> list[int]:
    """The positions of the names that stand most surely for a role."""
    ranks = {
        at: _MEANING[header_key(name)][1] for at, name in enumerate(names) if role_of(name) == role
    }
    return [at for at, rank in ranks.items() if rank == min(ranks.values())]


def time_names(names: Sequence[Any]) -> list[int]:
    """As `best_names`, for the time."""
    keys = [header_key(name) if isinstance(name, str) else "" for name in names]
    found = ([at for at, key in enumerate(keys) if key in group.split()] for group in _TIMES)
    return next(filter(None, found), [])


@lru_cache(maxsize=4096)
def header_key(name: str) -> str:
    """A header without its letter case, its punctuation and a unit in brackets."""
    return re.sub(r"\(.*\)$|\[.*\]$|[\W_]", "", clean(name).casefold())


def _assignments(items: list[str]) -> dict[str, Any]:
    """Items such as `layer=year`. A role that repeats gets a list."""
    names: dict[str, list[str | None]] = {}
    for role, name in (item.split("=", 1) for item in items):
        names.setdefault(role.strip(), []).append(name.strip() or None)
    return {role: each if len(each) > 1 else each[0] for role, each in names.items()}


def _from_mapping(columns: Mapping[Any, Any]) -> Columns:
    if not all(map(role_of, columns)) and all(map(role_of, columns.values())):
        columns = {role: name for name, role in columns.items()}
    roles: dict[str, str | int | None] = {}
    for key, given in columns.items():
        role = role_of(key)
        if role is None or role in roles:
            advice = _for_a_time([key]) or f"name each of {listing(ROLES)} once"
            raise MultiplexError(f"columns names {key!r}; {advice}")
        is_list = isinstance(given, list | tuple) and len(given) > 0 and None not in given
        if is_list and role in ROLES[:2]:
            raise MultiplexError(f"columns gives {given!r} for the {role}; give one column")
        for aspect, name in enumerate(given if is_list else [given], 1):
            if not (name is None or isinstance(name, str | Integral)):
                raise TypeError(
                    f"columns must give a header or a position for {role}, not {name!r}"
                )
            place = int(name) if isinstance(name, Integral) else name
            is_first = aspect == 1 and not (is_list and role == "weight")
            roles[role if is_first else f"{role} {aspect}"] = place
    places = [name for name in roles.values() if name is not None]
    if len(set(places)) < len(places) or any(isinstance(at, int) and at < 0 for at in places):
        raise MultiplexError("columns must give each role a column of its own, counted from 0")
    if any(roles.get(role, "") is None for role in ROLES[:2]):
        raise MultiplexError("columns cannot leave out the source or the target")
    return Columns(roles)


def _time_roles(items: Sequence[Any]) -> dict[str, int]:
    """Where the time and the end stand among the caller's names of roles."""
    ends = [at for at, item in enumerate(items) if is_end(item)]
    return {
        role: at[0] for role, at in zip(TIME_ROLES, (time_names(items), ends), strict=True) if at
    }


def _of_events(columns: Mapping[Any, Any]) -> Columns:
    keys, others = list(columns), dict(columns)
    times = {role: others.pop(keys[at]) for role, at in _time_roles(keys).items()}
    roles = {**_from_mapping(others).roles, **times}
    places = [at for role, at in roles.items() if at is not None or role == "time"]
    if not all(isinstance(at, str | int) and places.count(at) == 1 for at in places):
        raise MultiplexError(f"columns must give the time a column of its own; {ASK_FOR_TIME}")
    return Columns(roles, timed=True)


def _listed_events(items: list[Any]) -> Columns:
    """Roles in the order of the file; or else the headers of source, target, time and weight."""
    if not {"source", "target"} <= set(map(role_of, items)) and len(items) in (3, 4):
        last = "end" if is_end(items[-1]) else "weight"
        return _of_events(
            dict(zip(("source", "target", "time", last), [*items, None], strict=False))
        )
    times = _time_roles(items)
    if "time" in times:
        others = _from_list([None if at in times.values() else x for at, x in enumerate(items)])
        if others.listed and "target layer" not in others.roles:
            return Columns({**others.roles, **times}, items, timed=True)
    raise MultiplexError(f"columns is {items!r}; {ASK_FOR_TIME}")


def _from_list(items: list[Any]) -> Columns:
    """Roles in the order of the file; or else headers or positions in the order of the roles."""
    named = [(role_of(item), at) for at, item in enumerate(items) if item not in _SKIP]
    layers = layer_columns(items) or [at for role, at in named if role == "layer"]
    if len(layers) == 2:  # an extended edge list
        named = [each for each in named if each[1] not in layers]
        named += zip(("layer", "target layer"), layers, strict=True)
    roles = {role: at for role, at in named if role}
    if len(roles) == len(named) and {"source", "target"} <= set(roles):
        return Columns({**dict.fromkeys(ROLES), **roles}, items)
    if not 2 <= len(items) <= len(ROLES):
        raise MultiplexError(f"columns is {items!r}; {_for_a_time(items) or ASK_FOR_ORDER}")
    if any(role_of(item) not in (None, role) for item, role in zip(items, ROLES, strict=False)):
        advice = _for_a_time(items) or ASK_FOR_ORDER
        raise MultiplexError(f"columns is {items!r}, which mixes roles and headers; {advice}")
    return _from_mapping(dict.fromkeys(ROLES) | dict(zip(ROLES, items, strict=False)))


def _for_a_time(items: list[Any]) -> str:
    advice = "give window= to gather the times into layers, or call that column the layer"
    return advice if _time_roles(items) else ""
