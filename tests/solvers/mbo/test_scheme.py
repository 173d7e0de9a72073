import numpy as np
import pytest

from nx_multiplex_gf.solvers.mbo.scheme import Stepping, as_modes, flow
from nx_multiplex_gf.solvers.spectral.eigenpairs import Eigenpairs

STOP = np.zeros(1, bool)


def random_case(seed, size=1300, k=7, count=5):
    rng = np.random.default_rng(seed)
    vectors = np.linalg.qr(rng.normal(size=(size, k)))[0]
    pairs = Eigenpairs(np.sort(rng.normal(size=k))[::-1], vectors.T.copy())
    return pairs, rng.uniform(0.5, 2, size), rng.integers(count, size=size, dtype=np.uint32)


@pytest.mark.parametrize("max_iter", [1, 3, 300])
@pytest.mark.parametrize("seed", range(3))
def test_equals_algorithm_1_written_with_matrices(seed, max_iter):
    pairs, mass, start = random_case(seed)
    diffusion = pairs.vectors.T @ np.diag(np.exp(0.4 * pairs.values)) @ pairs.vectors * mass
    expected = start
    for _ in range(max_iter):
        expected = (diffusion @ np.eye(5)[expected]).argmax(axis=1)
    found = flow(as_modes(pairs, mass), 7, start.copy(), 5, Stepping(0.4, max_iter, 1e-8), STOP)
    np.testing.assert_array_equal(found, expected)


def test_large_eigenvalues_do_not_overflow():
    pairs, mass, start = random_case(0)
    shifted, stepping = pairs._replace(values=pairs.values + 2.0**20), Stepping(1, 300, 1e-8)
    expected = flow(as_modes(pairs, mass), 7, start.copy(), 5, stepping, STOP)
    np.testing.assert_array_equal(
        flow(as_modes(shifted, mass), 7, start, 5, stepping, STOP), expected
    )
