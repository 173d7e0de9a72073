"""The commands and their options."""

import argparse
from typing import Any, NoReturn

from nx_multiplex_gf.cli import commands, reading, values
from nx_multiplex_gf.core.version import __version__
from nx_multiplex_gf.objective.null_model import NULL_MODELS
from nx_multiplex_gf.readwrite.writing import WRITERS

PROGRAM = "nx-multiplex-gf"


class UsageError(Exception):
    """The command line cannot be understood."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see {self.prog} --help")

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        given = super().parse_args(args, namespace)
        given.typed = [PROGRAM, *args]  # for a report to show
        return given


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=PROGRAM,
        description="Find communities in multiplex networks. With no command, it runs the demo.",
        epilog=f"For the options of a command: {PROGRAM} COMMAND --help",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    parser.set_defaults(run=commands.demo, seed=0, report=None)
    choices = parser.add_subparsers(title="commands", metavar="COMMAND")
    for run, add_options in (
        (commands.detect, _detect),
        (commands.info, _info),
        (commands.convert, _convert),
        (commands.sweep, _sweep),
        (commands.segment, _segment),
        (commands.demo, _demo),
    ):
        summary = _SUMMARIES[run.__name__]
        command = choices.add_parser(
            run.__name__, help=summary, description=f"{PROGRAM}: {summary}.", allow_abbrev=False
        )
        command.set_defaults(run=run)
        add_options(command)
    return parser


_SUMMARIES = {
    "detect": "find communities by maximising multilayer modularity, and write them as a table",
    "info": "show what a file holds, and how it was read",
    "convert": "write a network in another format",
    "sweep": "find communities over a grid of resolutions and coupling strengths",
    "segment": "split an image into segments, and write them as a PNG",
    "demo": "find the communities of the Florentine families; it needs no file",
}


def _detect(parser: argparse.ArgumentParser) -> None:
    _outputs(
        parser,
        plot="draw the communities",
        more="; a .gexf or .graphml file gets the network with its communities, for Gephi",
    )
    _report(parser)
    parser.add_argument(
        "--groups",
        metavar="ATTRIBUTE",
        help="a node attribute with known groups, which the report compares with the communities",
    )
    parser.add_argument(
        "--auto",
        action="store_true",
        help="choose the resolution, the coupling strength and the weighting of the edges from "
        "the data, unless they are given. It uses cross-validation and a model of change",
    )
    parser.add_argument(
        "--confidence",
        action="store_true",
        help="add a column with the probability that each row's community is right",
    )
    parser.add_argument(
        "--resolution",
        type=values.resolution,
        metavar="GAMMA",
        help="the resolution; a higher one gives smaller communities. Give one number, or one for "
        "each layer as 1,0.5 or work=1,lunch=0.5 (default: 1)",
    )
    _omega(parser, 1.0)
    parser.set_defaults(omega=None)  # so that detect can tell whether it was given
    _null_model(parser)
    _search(parser, "--communities")
    reading.add_options(parser)


def _info(parser: argparse.ArgumentParser) -> None:
    _omega(parser, 1.0)
    reading.add_options(parser)


def _convert(parser: argparse.ArgumentParser) -> None:
    reading.add_options(parser)
    parser.set_defaults(omega=1.0)
    parser.add_argument(
        "output", metavar="OUT", help="the file to write, or - for CSV on standard output"
    )
    parser.add_argument("--to", choices=WRITERS, help="the format of OUT, in place of its suffix")


def _sweep(parser: argparse.ArgumentParser) -> None:
    _outputs(parser, plot="draw the sweep as a map")
    for option, example, default in (
        ("--resolutions", "the resolutions, such as 0.5,1,2", "nine from 0.25 to 4"),
        ("--omegas", "the coupling strengths, such as 0.1,1,10", "nine that suit the weights"),
    ):
        summary = f"{example} (default: {default})"
        parser.add_argument(option, type=values.numbers, metavar="LIST", help=summary)
    parser.set_defaults(omega=1.0)
    _null_model(parser)
    _search(parser, "--communities")
    reading.add_options(parser)


def _segment(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a PNG, JPEG, TIFF or other image")
    parser.add_argument("-o", "--output", required=True, metavar="PNG", help="the file to write")
    parser.add_argument(
        "--resolution",
        type=values.number,
        metavar="GAMMA",
        help="the resolution; a higher one gives smaller segments (default: 0.1)",
    )
    _omega(parser, 10.0)
    _search(parser, "--segments", "--communities")


def _demo(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=values.whole(0), default=0, help="the random seed (default: 0)"
    )
    _report(parser)


def _report(parser: argparse.ArgumentParser) -> None:
    summary = "write a page that tells who is in each community, and who moved"
    parser.add_argument("--report", metavar="HTML", help=summary)


def _outputs(parser: argparse.ArgumentParser, *, plot: str, more: str = "") -> None:
    summary = f"the file for the table (default: standard output){more}"
    parser.add_argument("-o", "--output", metavar="CSV", help=summary)
    parser.add_argument("--plot", metavar="PNG", help=f"{plot}; .svg and .pdf also work")


def _omega(parser: argparse.ArgumentParser, default: float) -> None:
    summary = (
        "the coupling strength; a higher one keeps a node in one community across more layers, and "
        f"inf across all (default: {default:g})"
    )
    parser.add_argument("--omega", type=values.strength, default=default, help=summary)


def _null_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--null-model",
        choices=NULL_MODELS,
        type=str.lower,
        help="the edge weights that modularity expects by chance: configuration goes by the nodes' "
        "strengths in each layer, pooled by those in all layers together, and constant expects "
        "GAMMA between any two nodes (default: configuration; detect --auto may choose pooled)",
    )


def _search(parser: argparse.ArgumentParser, *count: str) -> None:
    add = parser.add_argument_group("search").add_argument
    add(
        *count,
        dest="count",
        type=values.whole(1),
        metavar="K",
        help="the number of communities (default: the number with the highest modularity)",
    )
    add(
        "--method",
        choices=("mpbtv", "dgfm3"),
        default="mpbtv",
        type=str.lower,
        help="the gradient flow: multiplex balanced total variation (mpbtv, the default) or direct "
        "gradient flow multiplex modularity maximisation (dgfm3)",
    )
    add(
        "--strategy",
        choices=("refined", "published"),
        default="refined",
        type=str.lower,
        help="refined, the default, combines gradient flows with the Leiden algorithm; published "
        "runs the algorithm of Bergermann and Stoll alone",
    )
    add(
        "--seed",
        type=values.whole(0),
        help="the random seed (default: a new one, which the summary gives)",
    )
    add(
        "--runs",
        type=values.whole(1),
        metavar="N",
        help="the number of starts; more take longer, and may reach a higher modularity",
    )
    add(
        "--jobs",
        type=values.whole(1),
        metavar="N",
        help="the number of threads (default: all cores)",
    )
