"""GenLouvain under GNU Octave, if NX_MULTIPLEX_GF_GENLOUVAIN names its compiled folder.

`python -m rivals.genlouvain`, in `benchmarks/`, checks that its modularity matrices are ours.
"""

import os
import subprocess
import sys
import tempfile

import numpy as np
import scipy.io
import scipy.sparse as sp

import nx_multiplex_gf as mx

FOLDER = os.environ.get("NX_MULTIPLEX_GF_GENLOUVAIN")
_DETECT = """
if numel(A) * rows(A{1}) > 10000, B = multicat_f(A, gamma, omega);
else, B = multicat(A, gamma, omega); end
rand('state', seed); tic; out.S = iterated_genlouvain(B, 10000, 0, 1, 'moverandw'); out.T = toc;
"""
_MATRIX = """
[B, out.twom] = feval(name, A, gamma, omega);
pairs = 1:numel(A) * rows(A{1});
if is_function_handle(B), B = cell2mat(arrayfun(B, pairs, 'UniformOutput', 0)); end
out.B = full(B);
"""


def octave(script, layers, **values):
    """The fields of `out` after a script that has the layers as the cell array `A`."""
    cells = np.empty(len(layers), object)
    cells[:] = [sp.csc_matrix(layer) for layer in layers]
    with tempfile.TemporaryDirectory() as scratch:
        scipy.io.savemat(
            f"{scratch}/in.mat", {"A": cells, "home": os.path.realpath(FOLDER), **values}
        )
        code = f"load in.mat; addpath(genpath(home)); {script} save -v7 out.mat -struct out"
        command = ["octave", "--no-gui", "--quiet", "--eval", code]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        try:
            return scipy.io.loadmat(f"{scratch}/out.mat")
        except FileNotFoundError:
            raise RuntimeError(done.stderr) from None


def genlouvain(network, _setting):
    def run(seed):
        values = {"gamma": float(network.gamma), "omega": float(network.omega), "seed": float(seed)}
        found = octave(_DETECT, network.layers, **values)
        return found["S"].ravel().astype(int), found["T"].item()

    return run


def check_matrices():
    """The largest difference between each of its matrices and ours, on random layers."""
    rng, gamma, worst = np.random.default_rng(0), np.array([0.7, 1.0, 1.6]), 0.0
    arcs = list(rng.random((3, 9, 9)) * (rng.random((3, 9, 9)) < 0.5))
    for name in (
        "multiord",
        "multicat",
        "multiord_f",
        "multicat_f",
        "multiorddir_f",
        "multicatdir_f",
    ):
        directed, coupling = "dir" in name, "ordinal" if "ord" in name else "categorical"
        layers = arcs if directed else [a + a.T for a in arcs]
        theirs = octave(_MATRIX, layers, name=name, gamma=gamma[:, None], omega=0.4)
        G = mx.MultiplexGraph.from_matrices(layers, coupling=coupling, omega=0.4, directed=directed)
        ours = mx.modularity_matrix(G, resolution=gamma) @ np.eye(27)
        gap, ratio = abs(ours - theirs["B"]).max(), theirs["twom"].item() / G.total_strength
        print(f"{name}: B differs from ours by {gap:.0e}, and twom is {ratio:.3f} times 2μ")
        worst = max(worst, gap)
    return worst


if __name__ == "__main__":
    sys.exit(bool(check_matrices() > 1e-10))
