"""The entry point: every way in which a command can end, as one line and an exit status."""

import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from nx_multiplex_gf.cli.arguments import PROGRAM, UsageError, build_parser
from nx_multiplex_gf.cli.console import say
from nx_multiplex_gf.core.errors import MultiplexError, MultiplexWarning

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141
_OPTIONS = (
    "symmetrize|columns|coupling|omega|encoding|decimal|key|format|node|window|step|origin|missing"
)
_ARGUMENT = re.compile(rf"(?<=\s)({_OPTIONS})=(?:(?=['\d])|(?![^\s,;]))")
_RENAMED = {
    "directed=True": "--directed",
    "signed=True": "--signed",
    "two_mode=True": "--two-mode",
    "aligned=False": "--no-align",
    "columns={'layer': None}": "--columns layer=",
    "n_communities": "--communities",
    "n_segments": "--segments",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command on `argv`, by default the program's arguments, and give its exit status.

    Examples
    --------
    >>> main(["--version"])  # doctest: +ELLIPSIS
    nx-multiplex-gf ...
    0
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", MultiplexWarning)
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            return _run(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        say(f"{PROGRAM}: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return BROKEN_PIPE
    except (MultiplexError, UsageError) as error:
        _report("error", error)
    except MemoryError:
        _report("error", "there is not enough memory for this network")
    except OSError as error:  # such as a full disk behind standard output
        _report("error", f"{error.filename or 'output'}: {error.strerror or error}")
        if error.filename is None:
            _discard_output()
    return BAD_INPUT


def _run(argv: Sequence[str]) -> int:
    try:
        arguments = build_parser().parse_args(argv)
    except SystemExit:  # after --help or --version
        return 0
    arguments.run(arguments)
    return 0


def _report(kind: str, message: object) -> None:
    """Say it in the words of the command line, where the library names an argument."""
    text = str(message)
    for argument, option in _RENAMED.items():
        text = re.sub(rf"(?<!\S){re.escape(argument)}(?![\w.])", option, text)
    text = re.sub(r"(?<=\s)directed=\{(.*)\}", _layer_options, text)
    text = re.sub(r"(?<=\s)(columns|missing)=(\{.*?\}|\[.*?\])", r'--\1 "\2"', text)
    text = _ARGUMENT.sub(lambda found: f"--{found[1]} ", text)
    say(f"{PROGRAM}: {kind}: {re.sub(r' (?=[ ,;]|$)', '', text)}")


def _layer_options(mapping: re.Match[str]) -> str:
    layers = re.findall(r"(.+?): True(?:, |$)", mapping[1])
    return " ".join(f"--directed-layer {layer}" for layer in layers)


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, which would fail aloud."""
    with suppress(OSError, ValueError, AttributeError):
        descriptor = sys.stdout.fileno()
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
