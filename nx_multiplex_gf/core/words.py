"""Numbers and lists as sentences give them."""

import math
from collections.abc import Sequence


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def communities(count: int) -> str:
    return counted(count, "community", "communities")


def number(value: float) -> str:
    return "∞" if value == math.inf else f"{value:g}"


def joined(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
