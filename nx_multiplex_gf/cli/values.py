"""The values of options, from their text."""

import argparse
import math
from collections.abc import Callable
from typing import Any


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is no number of at least 0, such as 0.5")
    return value


def strength(text: str) -> float:
    return math.inf if text.strip().lower() in ("inf", "infinity", "∞") else number(text)


def numbers(text: str) -> list[float]:
    return [number(part) for part in text.split(",")]


def whole(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.strip().isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is no whole number of at least {least}")
        return int(text)

    return parse


def resolution(text: str) -> Any:
    if "=" in text:
        pairs = (part.rpartition("=") for part in text.split(","))
        return {layer.strip(): number(value) for layer, _, value in pairs}
    return numbers(text) if "," in text else number(text)


def coupling(text: str) -> Any:
    if text.lower() in ("categorical", "ordinal"):
        return text.lower()
    rules = [part.strip().lower().partition(":") for part in text.split(",")]
    if all(rule in ("categorical", "ordinal", "none") for rule, _, _ in rules):
        return [(rule, number(weight) if mark else 1.0) for rule, mark, weight in rules]
    if ":" in text or not any(letter.isdigit() for letter in text):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not categorical, ordinal, a matrix, or rules such as ordinal:2,none"
        )
    return [numbers(row) for row in text.split(";")]


def missing(text: str) -> Any:
    codes = [code.strip(" '\"") for code in text.strip("[] ").split(",")]
    return "zero" if codes == ["zero"] else list(filter(None, codes))
