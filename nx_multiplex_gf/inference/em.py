"""Expectation–maximisation from a partition, and what the fitted model says."""

import numpy as np

from nx_multiplex_gf.core.reshape import density
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.inference import sweeps
from nx_multiplex_gf.inference.beliefs import N_KEPT, Beliefs, Parameters
from nx_multiplex_gf.inference.observations import Observations, observe
from nx_multiplex_gf.inference.sweeps import Marginals, Statistics
from nx_multiplex_gf.inference.tracks import Layout, Tracks, make_tracks
from nx_multiplex_gf.objective.sums import at_unit_omega, coupling_total

_MOST_SWEEPS = 60
_BELIEF_TOLERANCE = 1e-3
_RATE_TOLERANCE = 0.01
"""The fit ends when a sweep changes the mean belief, and the expected changes, by these shares."""
_FIRST_RATE = 0.05
_PRIOR_NODES = 20
"""A layer's sizes and rate are drawn towards those of all layers, as if by so many nodes."""
_LEAST_DISPERSION = 1e-3
_LEAST_LOG_CONTRAST = 0.01
_TRACKS_AT_ONCE = 5_000
"""Between two such runs of a kernel, Ctrl-C is heard."""


class Fit:
    """The model of one network with edges, fitted from `labels`.

    With `has_outliers`, all edges of a replica may mislead at once, at a rate that is fitted too.
    """

    def __init__(
        self,
        supra: Supra,
        layout: Layout,
        labels: IntArray,
        has_outliers: bool = False,
        stop: BoolArray | None = None,
    ) -> None:
        self._layout, labels = layout, labels.astype(np.int64)
        self._data, self._scale = observe(supra, labels)
        self.tracks = make_tracks(layout, supra.degree > 0, labels)
        self._n_couplings_lost = _couplings_lost(supra, layout)
        self.beliefs = _first_beliefs(self._data)
        n_blocks, n_communities, n_signs, _ = self.beliefs.volume.shape
        self.model = Parameters(
            np.zeros(n_signs),
            max(1 - density(supra), _LEAST_DISPERSION),
            0.0,
            np.zeros((n_blocks, n_communities)),
            np.full(supra.n_layers, 0.0 if layout.is_fixed else _FIRST_RATE),
            _FIRST_RATE * has_outliers,
        )
        for _ in range(2):  # for the contrast, and then for the dispersion about it
            self._counts = self._sweep(is_start=True)
            self.model = self._fit_edges(self._counts)
        for _ in range(_MOST_SWEEPS):
            if (stop is not None and stop[0]) or self._iterate():
                break

    def _iterate(self) -> bool:
        """One E-step and one M-step. Returns whether the fit has converged."""
        before, self._counts = self.model, self._sweep(is_start=False)
        counts, n_active = self._counts, len(self.tracks.pairs)
        self.model = self._fit_edges(counts)._replace(
            rate=before.rate if self._layout.is_fixed else _fit_rates(counts),
            outlier=counts.sums[sweeps.OUTLIERS] / n_active,
        )
        changes = [counts.steps @ model.rate for model in (before, self.model)]
        return bool(
            counts.sums[sweeps.CHANGE] < _BELIEF_TOLERANCE * n_active
            and abs(changes[1] - changes[0]) < _RATE_TOLERANCE * (changes[0] + 1)
        )

    def _sweep(self, *, is_start: bool) -> Statistics:
        model = self.model
        shaped = [model.log_contrast] * 3 + [model.prior, model.rate, model.rate, np.zeros(5)]
        counts = Statistics._make(map(np.zeros_like, shaped))
        for span in _spans(self.tracks):
            sweeps.update(self._data, self.tracks, model, self.beliefs, counts, (*span, is_start))
        return counts

    def _fit_edges(self, counts: Statistics) -> Parameters:
        """The M-step for all but the rates."""
        sizes = counts.sizes + _PRIOR_NODES * counts.sizes.sum(axis=0) / counts.sizes.sum()
        # Only a shortfall of weight can mislead, so the semivariance counts where it is smaller.
        excess = min(counts.sums[sweeps.EXCESS], counts.sums[sweeps.EXCESS_BELOW])
        correlation = excess / max(counts.sums[sweeps.VARIANCE], 1e-300)
        return self.model._replace(
            log_contrast=_log_contrast(counts.inside, counts.expected, counts.total),
            correlation=float(max(correlation, 0)),
            prior=sizes / sizes.sum(axis=1, keepdims=True),
        )

    def read(self, tracks: Tracks) -> Marginals:
        out = sweeps.new_marginals(len(self._data.label))
        for span in _spans(tracks):
            sweeps.read(self._data, tracks, self.model, self.beliefs, out, span)
        return out

    @property
    def has_communities(self) -> bool:
        return bool(abs(self.model.log_contrast).max() >= _LEAST_LOG_CONTRAST)

    @property
    def labels(self) -> IntArray:
        """Each pair's most probable community."""
        return self.beliefs.community[:, 0].astype(np.int64)

    def omega(self) -> float | None:
        """The ω at which modularity is this model's log-posterior; None without communities.

        An edge of weight w within a community adds w·log(contrast)/unit to the log-posterior, and a
        replica that keeps its community adds the logarithm of how much likelier that is.
        """
        counts, data, model = self._counts, self._data, self.model
        if model.log_contrast[0] < _LEAST_LOG_CONTRAST or not counts.steps.any():
            return None
        rate, sizes = _mean_rate(counts), counts.sizes.sum(axis=1)
        chance = sizes @ np.square(model.prior).sum(axis=1) / sizes.sum()
        strength = data.strength.mean(axis=2).sum(axis=1)
        units = data.unit * (model.dispersion + model.correlation * data.n_effective)
        unit = self._scale * strength.sum() / (strength / units).sum()
        omega = np.log1p((1 - rate) / (rate * chance)) * unit / model.log_contrast[0]
        return float(omega / self._n_couplings_lost)


def _spans(tracks: Tracks) -> list[tuple[int, int]]:
    count = len(tracks.start) - 1
    return [(at, min(at + _TRACKS_AT_ONCE, count)) for at in range(0, count, _TRACKS_AT_ONCE)]


def _first_beliefs(data: Observations) -> Beliefs:
    n_pairs, count = len(data.label), int(data.label.max()) + 1
    community = np.zeros((n_pairs, N_KEPT), np.uint32)
    probability = np.zeros((n_pairs, N_KEPT), np.float32)
    community[:, 0], probability[:, 0] = data.label, 1
    volume = np.zeros((int(data.block.max()) + 1, count, *data.strength.shape[1:]))
    np.add.at(volume, (data.block, data.label), data.strength)
    room = np.zeros(count), np.full(count, -1), np.zeros(count + 1, np.int64)
    return Beliefs(community, probability, volume, volume.sum(axis=1), *room)


def _log_contrast(inside: FloatArray, expected: FloatArray, total: FloatArray) -> FloatArray:
    """The log odds ratio, with half an observation added to each count to keep it finite."""

    def log_odds(within: FloatArray) -> FloatArray:
        return np.log((within + 0.5) / (np.maximum(total - within, 0) + 0.5))

    return log_odds(inside) - log_odds(expected)


def _mean_rate(counts: Statistics) -> float:
    return float((counts.redrawn.sum() + 0.5) / (counts.steps.sum() + 1))


def _fit_rates(counts: Statistics) -> FloatArray:
    redrawn = counts.redrawn + _PRIOR_NODES * _mean_rate(counts)
    return np.minimum(redrawn / (counts.steps + _PRIOR_NODES), 0.999)


def _couplings_lost(supra: Supra, layout: Layout) -> float:
    """The weight at ω = 1 that one change cuts: a step's coupling, or all of a replica's."""
    n_steps = supra.n_pairs - int(np.count_nonzero(np.diff(np.sort(layout.track)))) - 1
    total = coupling_total(at_unit_omega(supra))
    return total / supra.n_pairs if layout.time is None else total / (2 * max(n_steps, 1))
