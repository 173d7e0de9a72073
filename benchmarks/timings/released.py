"""Our time beside that of release 0.2.0, which is taken from this clone's history.

Each timing is a process of its own, which runs this file.
"""

import atexit
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

RELEASE = "247a4bd"
ROOT = Path(__file__).parents[2]


def time_ratios(graph, rounds=5, **options):
    """For each round, today's seconds over the release's. The graph has the default coupling."""
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "job.pickle"
        job.write_bytes(pickle.dumps((graph.to_matrices(), options)))
        return [seconds(ROOT, job, seed) / seconds(release(), job, seed) for seed in range(rounds)]


@cache
def release():
    """Its folder, which is kept while we run, so that it compiles once."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    archive = subprocess.check_output(["git", "archive", RELEASE, "nx_multiplex_gf"], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def seconds(package, job, seed):
    command = [sys.executable, __file__, str(job), str(seed)]
    return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(package)}))


if __name__ == "__main__":
    import nx_multiplex_gf as mx

    assert Path(mx.__file__).is_relative_to(os.environ["PYTHONPATH"])
    layers, options = pickle.loads(Path(sys.argv[1]).read_bytes())
    for count in (8, 100):  # loads the kernels of the flow and of the singletons
        mx.find_partition(mx.generators.planted_multiplex(30_000, 3, count, seed=0)[0], **options)
    graph, start = mx.MultiplexGraph.from_matrices(layers), time.perf_counter()
    mx.find_partition(graph, seed=int(sys.argv[2]), **options)
    print(time.perf_counter() - start)
