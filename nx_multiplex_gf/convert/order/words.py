"""Text that counts without digits, as `wave IV` and `second` do, or in several units of time."""

import re
from collections.abc import Sequence

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_CARDINALS = "one two three four five six seven eight nine ten eleven twelve"
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_NUMERALS = (
    _ORDINALS.split(),
    _CARDINALS.split(),
    ["x" * (number // 10) + _ROMAN_UNITS[number % 10] for number in range(1, 40)],
)
_UNITS = {
    "ms": 1e-3,
    "s|secs?|seconds?": 1,
    "mins?|minutes?": 60,
    "h|hrs?|hours?": 3600,
    "d|days?": 86_400,
    "w|wks?|weeks?": 7 * 86_400,
    "mos?|months?": 30.44 * 86_400,
    "y|yrs?|years?": 365.25 * 86_400,
}
"""`m` could be a minute or a month, so it is neither."""
_COUNTERS = (
    "layer slice window snapshot wave round step stage phase period session season term visit "
    "trial run block time timepoint tp quarter semester episode chapter version ver release kw cw "
    "half fy after of survey st nd rd th"
)
_SPAN = re.compile(r"([^\d+-]*)(\d{1,15}(?:\.\d+)?)[ _-]?([a-z]+)(\D*)")


def in_digits(texts: Sequence[str]) -> list[str] | None:
    """The texts with their numerals as digits, if each has one of one kind, and they differ."""
    for numerals in _NUMERALS:
        word = re.compile(rf"(?<![^\W\d_])(?:{'|'.join(numerals)})(?![^\W\d_])")
        found = [match for text in texts if (match := word.search(text))]
        if len(found) == len(texts) and len({match[0] for match in found}) > 1:
            return [
                f"{match.string[: match.start()]} {numerals.index(match[0]) + 1} "
                f"{match.string[match.end() :]}"
                for match in found
            ]
    return None


def in_seconds(texts: Sequence[str]) -> list[float] | None:
    """The spans, if all texts are such as `30 min` and `2 days`, amid the same words."""
    found = [match for text in texts if (match := _SPAN.fullmatch(text))]
    spans = [
        float(match[2]) * seconds
        for match in found
        for names, seconds in _UNITS.items()
        if re.fullmatch(names, match[3])
    ]
    alike = len({(match[1], match[4]) for match in found}) == 1
    return spans if alike and len(spans) == len(texts) else None


def has_unit(text: str) -> bool:
    return re.search(r"\b(day|week|month|year)s?\b", text) is not None


def unknown_word(texts: Sequence[str]) -> str:
    """A word of the labels that is no unit of time, no name of a count and no single letter."""
    known = "|".join([".", *_UNITS, *_COUNTERS.split()])
    words = re.findall(r"[^\W\d_]+(?:\.[^\W\d_])*", (in_digits(texts) or texts)[0])
    return next((word for word in words if not re.fullmatch(known, word)), "")
