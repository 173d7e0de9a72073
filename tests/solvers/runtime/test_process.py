"""What only a new process shows: Ctrl-C, the notice of compiling, and a missing cache."""

import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import nx_multiplex_gf

RENUMBER = """
import numpy as np
from nx_multiplex_gf.solvers.leiden.labels import as_labels
print(as_labels(np.array([7, 3, 7])))
"""


def run(code, **variables):
    command = [sys.executable, "-W", "error", "-c", code]
    return subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, check=True, timeout=300
    )


def test_says_why_it_waits_only_when_it_compiles(tmp_path):
    first, second = (run(RENUMBER, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert first.stdout == second.stdout == "[0 1 0]\n"
    assert first.stderr.count("compiling the solvers") == 1
    assert second.stderr == ""


def test_a_change_to_any_file_with_kernels_renames_the_cache(tmp_path):
    package = shutil.copytree(Path(nx_multiplex_gf.__file__).parent, tmp_path / "nx_multiplex_gf")
    jit = package / "solvers" / "runtime" / "jit.py"

    def cache_name(path):
        """That of a kernel in the file at `path`."""
        names = {}
        exec(compile("def f(): pass", str(path), "exec"), names)
        return runpy.run_path(str(jit))["inlined"](names["f"]).py_func.__qualname__

    compiled = re.compile(r"^@(kernel|routine|loop|inlined|_intrinsic)$", re.MULTILINE)
    files = [path for path in package.rglob("*.py") if compiled.search(path.read_text("utf-8"))]
    assert len(files) > 10
    files.append(package / "explore" / "nulls" / "links.py")  # which has only their constants
    for path in files:  # any kernel may call those of its own folder, and those of the solvers
        callers = [path.with_name("other.py")] + [package / "inference" / "x.py"] * (
            "solvers" in path.parts
        )
        before = set(map(cache_name, callers))
        path.write_bytes(path.read_bytes() + b"# changed\n")
        assert not before & set(map(cache_name, callers))


CLIQUES = """
import networkx as nx, nx_multiplex_gf as mx
G = [nx.ring_of_cliques(4, 5)] * 2
print(mx.find_partition(G, 4, strategy="published", n_runs=3, seed=0).n_communities)
"""


def test_runs_as_plain_python_for_a_debugger():
    code = """
found = mx.find_partition(G, auto=True, seed=0)
print(found.n_communities, mx.posterior(found).confidence.min() > 0.9)
print(mx.significance(mx.find_partition(G, n_runs=2, seed=0), n_nulls=3, seed=0).p_value)
"""
    result = run(CLIQUES + code, NUMBA_DISABLE_JIT="1")
    assert (result.stdout.split(), result.stderr) == (["4", "4", "True", "0.25"], "")


def test_works_without_the_internals_of_numba(tmp_path):
    without = """
import sys, numba, numba.core, numba.core.cpu
numba.njit(lambda: 0)()  # Numba itself still has them
for name in "cgutils", "event":
    delattr(numba.core, name)
    sys.modules[f"numba.core.{name}"] = None
del numba.core.cpu.CPUTargetOptions
from nx_multiplex_gf.solvers.runtime import simd
print(simd.HAS_INTRINSICS)
"""
    assert run(without + CLIQUES, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "False\n4\n"


def test_works_where_no_folder_can_hold_the_cache():
    no_folder = "import numba.core.caching as c; c.CacheImpl._locator_classes = []\n"
    assert run(no_folder + RENUMBER).stdout == "[0 1 0]\n"


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
def test_works_where_the_cache_cannot_grow(tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    options = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    assert run(full + RENUMBER, **options).stdout == "[0 1 0]\n"


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("strategy", ["refined", "published"])
def test_ctrl_c_ends_work_that_would_take_hours(strategy):
    code = f"""
import signal
import nx_multiplex_gf as mx
signal.signal(signal.SIGINT, signal.default_int_handler)
G, _ = mx.generators.planted_multiplex(5000, 3, 8, seed=0)
mx.find_partition(G, 8, strategy={strategy!r}, n_runs=1)
print("ready", flush=True)
mx.find_partition(G, 8, strategy={strategy!r}, n_runs=10**6)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            time.sleep(2)
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=120)[1]
        finally:
            process.kill()


def test_ctrl_c_ends_the_choice_of_auto():
    """A fold's search presses Ctrl-C, and then works for as long as it is not told to stop."""
    code = """
import _thread, signal, threading, time
import nx_multiplex_gf as mx
from nx_multiplex_gf.model_selection.warm_start import WarmStarted

def endless(self, *arguments):
    if once.acquire(blocking=False):
        _thread.interrupt_main()
    while not self._workers.stop[0]:
        time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
WarmStarted.warm_start, once = endless, threading.Lock()
try:
    mx.find_partition(mx.generators.planted_multiplex(500, 3, 4, seed=0)[0], auto=True, seed=0)
except KeyboardInterrupt:
    print("stopped")
"""
    assert run(code).stdout == "stopped\n"
