"""Files that appear whole or not at all."""

import importlib
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.source import COMPRESSIONS


def write_files(contents: Mapping[Path, Iterable[bytes]]) -> None:
    """Write each file under another name, and rename them only when all are complete."""
    staged: dict[Path, Path] = {}
    try:
        for path in contents:
            check_writable(path)
        for path, blocks in contents.items():
            if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
                _write(path, blocks, path)
                continue
            target = path.resolve()  # write through a link, and keep it
            staged[target] = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
            _write(staged[target], blocks, path)
            if target.exists():
                shutil.copymode(target, staged[target])
        _put_in_place(staged)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise MultiplexError(f"{path} cannot be written: {error.strerror or error}") from error
    finally:
        for part in staged.values():
            with suppress(OSError):
                part.unlink()


def _put_in_place(staged: Mapping[Path, Path]) -> None:
    """Rename all or none. The last file is away meanwhile, so no mix of old and new can be read."""
    old = {path: part.with_suffix(".old") for path, part in staged.items() if len(staged) > 1}
    try:
        for path in filter(Path.exists, reversed(old)):
            path.replace(old[path])
        for path, part in staged.items():
            part.replace(path)
    except BaseException:
        for path in reversed(old):
            if not staged[path].exists():
                path.unlink(missing_ok=True)
        for path, kept in old.items():
            if kept.exists():
                kept.rename(path)
        raise
    for kept in old.values():
        kept.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Refuse a path that plainly cannot be written, before any work is done for it."""
    if path.is_dir():
        raise MultiplexError(f"{path} is a folder; give the name of a file")
    if not path.parent.is_dir():
        raise MultiplexError(f"{path} cannot be written: there is no folder {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise MultiplexError(f"{path} cannot be written: permission denied")


def _write(file: Path, blocks: Iterable[bytes], named: Path) -> None:
    with file.open("wb") as stream:
        with _packed(stream, named) as out:
            out.writelines(blocks)
        if file != named:
            stream.flush()
            os.fsync(stream.fileno())


def _packed(stream: Any, named: Path) -> Any:
    module = COMPRESSIONS.get(named.suffix.lower())
    if module is None:
        return nullcontext(stream)
    library = importlib.import_module(module)
    if module == "gzip":  # which would record the temporary name, and the time
        return library.GzipFile(named.name, "wb", 6, stream, mtime=0)
    return library.open(stream, "wb")
