"""Our time beside that of an earlier release, which is taken from this clone's history.

Each release is timed in a process of its own, which runs this file.
"""

import atexit
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

RELEASES = {"0.2.0": "247a4bd", "0.3.0": "a29a6aa"}
ROOT = Path(__file__).parents[2]


@contextmanager
def timer(version=None):
    """Gives a function that times `find_partition` in a release, or else in this checkout.

    Its graph has the default coupling. Each kind of call is made once before it is timed.
    """
    environment = os.environ | {"PYTHONPATH": str(_folder(version) if version else ROOT)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, __file__], env=environment, **pipes) as process:

        def seconds(graph, **options):
            pickle.dump((graph.to_matrices(), graph.omega, options), process.stdin)
            process.stdin.flush()
            return float(process.stdout.readline())

        yield seconds


def time_ratios(graph, version, rounds=5, **options):
    """For each round, today's seconds over the release's."""
    with timer() as ours, timer(version) as theirs:
        calls = [options | {"seed": seed} for seed in range(rounds)]
        return [ours(graph, **call) / theirs(graph, **call) for call in calls]


@cache
def _folder(version):
    """It is kept while we run, so that the release compiles once."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    command = ["git", "archive", RELEASES[version], "nx_multiplex_gf"]
    subprocess.run(["tar", "-x", "-C", folder], input=subprocess.check_output(command, cwd=ROOT))
    return folder


def _serve():
    import nx_multiplex_gf as mx

    assert Path(mx.__file__).is_relative_to(os.environ["PYTHONPATH"])
    warm = set()
    while sys.stdin.buffer.peek(1):
        layers, omega, options = pickle.load(sys.stdin.buffer)
        kind = layers[0].shape, len(layers), options.get("auto")
        for _ in range(1 + (kind not in warm)):
            graph, start = mx.MultiplexGraph.from_matrices(layers, omega=omega), time.perf_counter()
            mx.find_partition(graph, **options)
            seconds = time.perf_counter() - start
        warm.add(kind)
        print(seconds, flush=True)


if __name__ == "__main__":
    _serve()
