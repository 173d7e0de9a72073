"""Null layers for correlations, which are transitive even among independent series.

Two series that happen to resemble a third resemble each other, and the more so the fewer samples
there are. Rewiring would lose that, and pure noise would pass for communities. So what a common
factor leaves of the layer gives way to the correlations of noise.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray

FEWEST_SERIES = 6
LEAST_DENSITY = 0.9
_ROUNDING = 1e-5
_ROUNDS = 3
_STANDARD_ERRORS = 4
_HEAVY_TAILS = 6
"""Twice the kurtosis of a normal distribution."""
_SERIES_SPENT = 5
"""Without its common factor and with equal spreads, noise is skewed as with so many fewer."""


class Correlations(NamedTuple):
    """One layer, as a common factor plus noise."""

    weights: FloatArray
    """Those above the diagonal, in rising order."""
    common: FloatArray
    """What the common factor gives to each entry above the diagonal."""
    loadings: FloatArray
    spread: FloatArray
    """How noisy each series is, beside the others."""
    noise_norm: float
    n_samples: float

    def draw(self, rng: np.random.Generator) -> FloatArray:
        """The real weights above the diagonal, ranked as in a layer with other noise."""
        noise = _noise(len(self.spread), self.n_samples, rng)
        noise = _without(noise * self.spread * self.spread[:, None], self.loadings)
        noise *= self.noise_norm / np.linalg.norm(noise)
        assigned = np.empty_like(self.weights)
        assigned[np.argsort(self.common + _upper(noise))] = self.weights
        return assigned


def as_correlations(matrix: FloatArray) -> Correlations | None:
    """The model of a symmetric matrix with an empty diagonal, if that holds correlations.

    It does if ones on the diagonal make it positive semidefinite. A signed matrix also does if
    it is transitive beyond doubt, as covariances and Fisher's z are. Noise with heavy tails,
    as that of flows, is not from correlations.
    """
    weights, largest, size = _upper(matrix), abs(matrix).max(), len(matrix)
    if np.ptp(abs(weights[weights != 0])) <= _ROUNDING * largest:
        return None
    spectrum = np.linalg.eigvalsh(matrix)
    is_definite, is_signed = spectrum[0] >= -1 - _ROUNDING, weights.min() < 0
    if not (is_definite or is_signed):
        return None
    scaled = matrix / largest
    loadings = abs(scaled).sum(axis=1) / np.linalg.norm(abs(scaled).sum(axis=1))
    rest = _without(scaled, loadings)
    rank = np.count_nonzero(spectrum - min(spectrum[0], -1) > _ROUNDING * -spectrum[0])
    n_outliers, skew = _noise_in(rest, int(rank))
    if not (is_definite or skew > _STANDARD_ERRORS * 6**0.5 / size):
        return None
    is_heavy = np.mean(rest**4) > _HEAVY_TAILS * np.mean(rest**2) ** 2
    if is_heavy and not (is_signed and n_outliers):  # small groups make heavy tails too
        return None
    n_samples = (size - _SERIES_SPENT) ** 2 / size / max(skew, _ROUNDING) ** 2
    common, norm = _upper(scaled - rest), float(np.linalg.norm(rest))
    return Correlations(np.sort(weights), common, loadings, _spread(rest), norm, n_samples)


def _spread(rest: FloatArray) -> FloatArray:
    """The rows' relative norms, less the scatter that even noise would give them."""
    logs = np.log(_row_norms(rest))
    by_chance = 1 / (2 * len(rest))
    return np.exp((logs - logs.mean()) * np.sqrt(1 - by_chance / max(logs.var(), by_chance)))


def _noise_in(rest: FloatArray, rank: int) -> tuple[int, float]:
    """The number of eigenvalues that stand out, and the skewness of the others.

    For noise that is about √(series / samples), and the eigenvalues end 2 + skewness standard
    deviations above their mean. With few series they overshoot that by more.
    """
    for _ in range(_ROUNDS):
        factors = _row_norms(rest) ** -0.5
        rest = rest * factors * factors[:, None]
    falling, margin = np.linalg.eigvalsh(rest)[::-1], 1.2 + 6 / len(rest)
    for count in range(max(min(len(rest) // 4, rank // 2), 1), 0, -1):
        mean, deviation, skew = _moments(falling[count:])
        if falling[count - 1] - mean > margin * deviation * (2 + max(skew, 0)):
            return count, skew
    return 0, _moments(falling)[2]


def _moments(values: FloatArray) -> tuple[float, float, float]:
    mean, deviation = float(values.mean()), max(float(values.std()), _ROUNDING)
    return mean, deviation, float(np.mean(((values - mean) / deviation) ** 3))


def _noise(size: int, n_samples: float, rng: np.random.Generator) -> FloatArray:
    """The correlations of independent series, from Bartlett's factor: its cost has a bound."""
    freedom = max(n_samples, 2) - np.arange(min(size, round(max(n_samples, 2))))
    factor = np.tril(rng.standard_normal((size, len(freedom))))
    np.fill_diagonal(factor, np.sqrt(rng.chisquare(freedom)) * rng.choice((-1, 1), len(freedom)))
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    noise = factor @ factor.T
    np.fill_diagonal(noise, 0)
    return noise


def _without(matrix: FloatArray, direction: FloatArray) -> FloatArray:
    """The nearest matrix with an empty diagonal that takes a unit vector to 0."""
    for _ in range(_ROUNDS):
        image = matrix @ direction
        along = np.outer(image - direction * (direction @ image) / 2, direction)
        matrix = matrix - along - along.T
        np.fill_diagonal(matrix, 0)
    return matrix


def _row_norms(matrix: FloatArray) -> FloatArray:
    return np.maximum(np.linalg.norm(matrix, axis=1), _ROUNDING**2)


def _upper(matrix: FloatArray) -> FloatArray:
    return matrix[~np.tri(len(matrix), dtype=bool)]
