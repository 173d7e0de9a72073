"""The bytes of a file, and the errors that name a place in it."""

import importlib
import io
import os
import zipfile
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from nx_multiplex_gf.core.errors import MultiplexError, MultiplexWarning
from nx_multiplex_gf.core.memory import refuse_shortage, require_memory

COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_SIGNATURES = {b"\x1f\x8b": "gzip", b"BZh91AY&SY": "bz2", b"\xfd7zXZ\x00": "lzma"}
_MEMORY_PER_BYTE = 4
_BLOCK = 2**16


class MissingFileError(MultiplexError, FileNotFoundError):
    """There is no such file."""


class EmptyFileError(MultiplexError):
    """The file has no rows, which is no fault if it is one layer among others."""


class Source(NamedTuple):
    """A file's uncompressed content, and its name for messages."""

    name: str
    data: bytes

    @property
    def path(self) -> Path:
        return Path(self.name)


def as_path(file: Any) -> Path:
    if not isinstance(file, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(file).__name__}")
    name = os.fsdecode(file)
    if "\0" in name or "://" in name or not name:
        raise MultiplexError(f"{name!r} is not the name of a file on this machine")
    return Path(os.path.expanduser(name))  # noqa: PTH111 - Path's raises on a name like "~x"


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - Path's raises if the name is too long


def plain_path(path: Path) -> Path:
    """The path without a suffix such as `.gz`."""
    return path.with_suffix("") if path.suffix.lower() in COMPRESSIONS else path


def fault(name: str, line: int, cause: str) -> MultiplexError:
    """The error for one line of a file."""
    return MultiplexError(f"{name}, line {line}: {cause}")


def load(file: Any) -> Source:
    """All of a path or an open file."""
    if hasattr(file, "read"):
        name = getattr(file, "name", None)
        name = name if isinstance(name, str) else "<stream>"
        return Source(name, unpacked(name, _all_of(name, file)))
    path = as_path(file)
    try:
        if path.is_dir():
            raise MultiplexError(f"{path} is a folder; give a file, or one file for each layer")
        require_bytes(str(path), path.stat().st_size)
        with path.open("rb") as stream:  # a pipe states no size
            data = stream.read() if path.is_file() else _all_of(str(path), stream)
        return Source(str(path), unpacked(str(path), data))
    except FileNotFoundError:
        raise MissingFileError(f"{path}: there is no such file") from None
    except OSError as error:
        raise MultiplexError(f"{path} cannot be read: {error.strerror}") from error


@contextmanager
def parsing(name: str, kind: str) -> Iterator[None]:
    """Report whatever another library raises on a damaged file as a MultiplexError."""
    try:
        yield
    except (MultiplexError, MultiplexWarning):  # the caller may have made warnings errors
        raise
    except Exception as error:
        refuse_shortage(error)
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise MultiplexError(f"{name} is damaged, or is no {kind} file: {cause}") from error


def require_room(name: str, count: int, bytes_each: int, part: Hashable) -> None:
    """Refuse a file if so many bytes, rows or cells cannot fit beside its other parts."""
    require_memory(bytes_each * count, f"reading {name}", "read a part of it", part)


def require_bytes(name: str, count: int) -> None:
    """The content, and its copies while it is decoded."""
    require_room(name, count, _MEMORY_PER_BYTE, "bytes")


def open_zip(source: Source) -> zipfile.ZipFile:
    with parsing(source.name, "zip"):
        return zipfile.ZipFile(io.BytesIO(source.data))


def unpacked(name: str, data: bytes) -> bytes:
    # The content decides: browsers unpack a download and leave its name.
    module = next((module for mark, module in _SIGNATURES.items() if data.startswith(mark)), None)
    if module is None and data.startswith(b"BZh") and name.lower().endswith(".bz2"):
        module = "bz2"
    if module is None:
        return data
    with parsing(name, module), importlib.import_module(module).open(io.BytesIO(data)) as stream:
        return _all_of(name, stream)


def _all_of(name: str, stream: Any) -> bytes:
    data = io.BytesIO()
    try:
        while block := stream.read(_BLOCK):
            require_bytes(name, data.tell() + len(block))
            data.write(block.encode() if isinstance(block, str) else block)
    except UnicodeError as error:
        raise MultiplexError(f"{name} is open in the wrong encoding; give its path") from error
    return data.getvalue()
