"""The marginals of one node's replicas, against the enumeration of all their paths."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from nx_multiplex_gf.inference import markov


@st.composite
def chains(draw):
    shape = draw(st.tuples(st.integers(1, 5), st.integers(2, 3)))
    likelihood, prior = (draw(arrays(float, shape, elements=st.floats(1e-3, 1))) for _ in range(2))
    rate = draw(arrays(float, shape[0], elements=st.floats(0, 1)))
    return markov.new_chain(likelihood, prior / prior.sum(axis=1, keepdims=True), rate)


def enumerated(chain, source_of, homes):
    """Each history's communities, whether each replica drew afresh, and its probability."""
    length, width = chain.prior.shape
    paths, draws, weights = [], [], []
    for home, weight_of_home in homes:
        for path, drew in product(
            product(range(width), repeat=length), product((0, 1), repeat=length)
        ):
            weight = weight_of_home
            for t, c in enumerate(path):
                copied = (1 - chain.rate[t]) * (c == source_of(home, path, t))
                weight *= chain.likelihood[t, c] * (
                    chain.rate[t] * chain.prior[t, c] if drew[t] else copied
                )
            paths.append(path), draws.append(drew), weights.append(weight)
    return np.array(paths), np.array(draws), np.array(weights) / sum(weights)


def inferred(chain, infer):
    marginals, redrawn = np.empty(chain.prior.shape), np.empty(len(chain.rate))
    infer(chain, marginals, redrawn)
    assert marginals.sum(axis=1) == pytest.approx(1)
    return marginals, redrawn


def marginals_of(paths, weights, width):
    return np.einsum("p,ptc->tc", weights, np.eye(width)[paths])


@given(chains())
def test_a_chain(chain):
    length, width = chain.prior.shape
    previous = lambda home, path, t: path[t - 1] if t else home  # noqa: E731
    paths, draws, weights = enumerated(chain, previous, enumerate(chain.prior[0]))
    marginals, redrawn = inferred(chain, markov.forward_backward)
    np.testing.assert_allclose(marginals, marginals_of(paths, weights, width), atol=1e-9)
    np.testing.assert_allclose(redrawn, weights @ draws, atol=1e-9)
    for last in range(1, length):
        for first in range(last):
            changes = np.ptp(paths[:, first : last + 1], axis=1) > 0
            expected = pytest.approx(weights @ changes, abs=1e-9)
            assert markov.change_probability(chain, first, last) == expected
        moves = np.zeros((width, width))
        np.add.at(moves, (paths[:, last - 1], paths[:, last]), weights)
        np.fill_diagonal(moves, 0)
        assert moves[markov.likeliest_move(chain, last, width)] == pytest.approx(moves.max())


@given(chains())
def test_replicas_around_a_home(chain):
    homes = enumerate(chain.prior.mean(axis=0))
    paths, draws, weights = enumerated(chain, lambda home, path, t: home, homes)
    marginals, redrawn = inferred(chain, markov.around_home)
    np.testing.assert_allclose(
        marginals, marginals_of(paths, weights, marginals.shape[1]), atol=1e-9
    )
    np.testing.assert_allclose(redrawn, weights @ draws, atol=1e-9)
