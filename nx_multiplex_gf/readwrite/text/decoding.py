"""From the bytes of any text file to UTF-8 with plain line ends."""

import codecs
import re
from typing import NamedTuple

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, fault

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce-\xd1][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
# Western words have few accents in a row; Cyrillic, Greek and CJK code pages have nothing else.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}")
_ADVICE = "save the file as UTF-8, or give encoding=, such as 'cp1250', 'cp1251' or 'shift_jis'"


class Text(NamedTuple):
    """Valid UTF-8 whose lines end in a line feed. Bytes, which pandas takes without a copy."""

    name: str
    data: bytes
    encoding: str = "utf-8"
    """That of the file."""


def decode(source: Source, encoding: str | None) -> Text:
    """The text of a file. A byte-order mark goes before `encoding`, and that before a guess."""
    encoding = _marked_encoding(source.data) or encoding or _unmarked_utf16(source.data)
    if encoding is not None:
        data = _recoded(source, encoding).removeprefix(codecs.BOM_UTF8)
    else:
        _refuse_binary(source.name, source.data)
        data = source.data if source.data.isascii() else _utf8_or_western(source)
        encoding = "utf-8" if data is source.data else "cp1252"
    if b"\r" in data:
        data = re.sub(rb"\r\r\n", b"\n", data) if b"\r\r\n" in data[:4096] else data
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    _refuse_binary(source.name, data)
    if not data or data.isspace():
        raise EmptyFileError(f"{source.name} is empty")
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    return Text(source.name, data, encoding)


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return None


def _line_at(data: bytes, position: int) -> int:
    return 1 + (data.count(b"\n", 0, position) or data.count(b"\r", 0, position))


def _refuse_binary(name: str, data: bytes) -> None:
    if (position := data.find(b"\0")) >= 0:
        cause = "there is a NUL byte, so this is no text file, or a damaged one"
        raise fault(name, _line_at(data, position), cause)


def _recoded(source: Source, encoding: str) -> bytes:
    try:
        return source.data.decode(encoding).encode()
    except LookupError:
        raise MultiplexError(f"there is no text encoding {encoding!r}") from None
    except UnicodeError as error:
        line = _line_at(source.data, getattr(error, "start", 0))
        raise fault(source.name, line, f"the text is not valid {encoding}; {_ADVICE}") from None


def _utf8_or_western(source: Source) -> bytes:
    try:
        source.data.decode()
    except UnicodeDecodeError as error:
        line = _line_at(source.data, error.start)
    else:
        return source.data
    if _OTHER_SCRIPT.search(source.data) or _UTF8_LETTER.search(source.data):
        cause = "the encoding is neither UTF-8 nor Windows-1252, or is a mix of the two"
        raise fault(source.name, line, f"{cause}; {_ADVICE}")
    return _recoded(source, "cp1252")
