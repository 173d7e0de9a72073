"""The scan over γ, the choice among its values, and the other scales to offer.

Two partitions are at the same scale if their community sizes have about the same entropy.
"""

import math
from collections.abc import Sequence
from itertools import pairwise, takewhile
from operator import attrgetter

import numpy as np

from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.constraints import Constraints
from nx_multiplex_gf.model_selection.cross_validation import CrossValidation
from nx_multiplex_gf.model_selection.record import Decision, Evaluation
from nx_multiplex_gf.model_selection.weights import three_digits

_resolution, _score = attrgetter("resolution"), attrgetter("score")


def scan_resolutions(folds: CrossValidation, start: Evaluation) -> list[Evaluation]:
    """By rising γ: from `start` to either side, and then wherever two scales lie far apart."""
    scan = [start]
    for direction, is_done in ((1, _is_fine_enough), (-1, _is_coarse_enough)):
        path, octaves = [start], 0.5
        while not is_done(path, folds):
            last = path[-1]
            path.append(folds.evaluate(_step(last.resolution, direction * octaves), last))
            octaves = 1.0 if _distance(path[-1], last) < thresholds.LONG_STEP else 0.5
        scan += path[1:]
    while gap := _find_gap(sorted(scan, key=_resolution), folds.constraints.n_communities):
        scan.append(folds.evaluate(*gap))
    return sorted(scan, key=_resolution)


def _distance(one: Evaluation, other: Evaluation) -> float:
    return abs(one.entropy - other.entropy)


def _step(resolution: float, octaves: float) -> float:
    """The nearest power of √2 that many octaves away, so that rounding does not add up."""
    return three_digits(2 ** (round(2 * (math.log2(resolution) + octaves)) / 2))


def _is_fine_enough(path: list[Evaluation], folds: CrossValidation) -> bool:
    last, best, fewest = path[-1], max(path, key=_score), folds.constraints.fewest
    is_out_of_range = last.resolution > thresholds.SCAN_RANGE * folds.typical_resolution
    if is_out_of_range or last.n_communities >= folds.n_active:
        return True
    has_too_few = last.n_sizeable < fewest and last.entropy < math.log(2 * fewest)
    if len(path) == 1 or has_too_few or last.entropy < thresholds.DISTINCT:
        return False
    # Each step is costly there. Stable scales go on, as the score dips between two true ones.
    if folds.is_brief and last.score < best.score and last.ari < thresholds.STABLE_ARI:
        return True
    is_falling = last.information <= path[-2].information
    return is_falling and last.information <= thresholds.LEAST_INFORMATION * best.information


def _is_coarse_enough(path: list[Evaluation], folds: CrossValidation) -> bool:
    """At about one community, or at the components, which no γ merges."""
    last, factor = path[-1], path[-1].resolution / folds.typical_resolution
    is_flat = len(path) > 3 and _distance(path[-4], last) < thresholds.FLAT
    # Where negative edges outweigh the positive ones, it is a high γ that gives one community.
    return factor <= (
        1 if is_flat or last.entropy < thresholds.DISTINCT / 2 else 1 / thresholds.SCAN_RANGE
    )


def _find_gap(scan: list[Evaluation], count: int | None) -> tuple[float, Evaluation] | None:
    """A γ between two that may have a scale between them, and the finer of the two."""
    least = thresholds.LEAST_INFORMATION * max(each.information for each in scan)
    narrowest = thresholds.NARROWEST_SCALE * _octaves_of_best(scan)
    for coarse, fine in pairwise(scan):
        is_informative = max(coarse.information, fine.information) > least
        widest = thresholds.WIDEST_GAP if is_informative else thresholds.WIDEST_WEAK_GAP
        if count and coarse.n_sizeable + 0.5 < count < fine.n_sizeable - 0.5:
            widest = thresholds.WIDEST_GAP_AT_COUNT
        elif math.log2(fine.resolution / coarse.resolution) < narrowest:
            continue
        middle = three_digits(math.sqrt(coarse.resolution * fine.resolution))
        if fine.entropy - coarse.entropy > widest and coarse.resolution < middle < fine.resolution:
            return middle, fine
    return None


def _octaves_of_best(scan: list[Evaluation]) -> float:
    """The width of the range of γ that gives the best scale, or 0 if that is unstable."""
    best = max(scan, key=_score)
    same = [x.resolution for x in scan if _distance(x, best) < thresholds.LONG_STEP]
    return math.log2(same[-1] / same[0]) if best.ari >= thresholds.STABLE_ARI else 0.0


def has_structure(scan: Sequence[Evaluation]) -> bool:
    return any(each.z_score >= thresholds.STRUCTURE_Z for each in scan)


def nearest(scan: Sequence[Evaluation], resolution: float) -> Evaluation:
    return min(scan, key=lambda each: abs(math.log(each.resolution / max(resolution, 1e-300))))


def select_resolution(
    scan: Sequence[Evaluation], start: float, constraints: Constraints
) -> Decision:
    """The highest score, among the γ that recover about the most held-out labels.

    Of scores that are equal within tolerance, it takes the γ that is nearest to `start`.
    """
    # A score that may be chance is no reason to leave `start`, unless that gives one community.
    uses_scores = has_structure(scan) or nearest(scan, start).n_communities < 2
    rank = np.array([each.score * uses_scores for each in scan])
    rank += thresholds.SCORE_FLOOR * rank.max() or 1
    rank *= [constraints.closeness(each.n_sizeable) for each in scan]
    fewest = min(each.n_missed for each in scan)
    rank *= [constraints.are_equal(each.n_missed, fewest) for each in scan]
    top = scan[int(rank.argmax())]
    tolerance = min(max(top.relative_error, (1 - top.ari) / 2), thresholds.TOLERANCE)
    equal = [scan[at] for at in np.flatnonzero(rank >= rank.max() * (1 - tolerance)).tolist()]
    return Decision(nearest(equal, start), start, uses_scores)


def finer_contenders(scan: Sequence[Evaluation], best: Evaluation) -> list[Evaluation]:
    """The next finer scales that are about as informative. A stable `best` allows less loss."""
    least = max(best.ari, 1 - thresholds.TOLERANCE) * best.information
    higher = (each for each in scan if each.resolution > best.resolution)
    close = takewhile(lambda each: each.information >= least, higher)
    return [each for each in close if each.entropy > best.entropy + thresholds.LONG_STEP]


def _middle_of_plateau(own: Evaluation, scan: Sequence[Evaluation]) -> Evaluation:
    """The middle γ with these communities. At either end they are about to change."""
    plateau = [other for other in scan if _distance(other, own) <= thresholds.PLATEAU]
    return nearest(plateau, math.sqrt(plateau[0].resolution * plateau[-1].resolution))


def runner_up(scan: Sequence[Evaluation], chosen: Evaluation) -> Evaluation | None:
    """The best evaluation at another scale, if it is about as good."""
    others = [each for each in scan if _distance(each, chosen) > thresholds.DISTINCT]
    best = max(others, key=_score, default=None)
    if best and best.score >= thresholds.ABOUT_AS_GOOD * chosen.score > 0:
        return _middle_of_plateau(best, scan)
    return None


def other_scales(scan: Sequence[Evaluation], chosen: Evaluation) -> list[Evaluation]:
    """The runner-up, and then scales that are stable and lie far from those already taken."""
    best, taken = max(scan, key=_score), [chosen, *filter(None, [runner_up(scan, chosen)])]

    def distance(own: Evaluation) -> float:
        return min(_distance(own, other) for other in taken)

    while len(taken) < thresholds.MOST_SCALES:
        left = [x for x in scan if distance(x) > thresholds.DISTINCT and _is_real(x, best, taken)]
        if not left:
            break
        own = max(left, key=lambda x: x.ari * math.sqrt(distance(x)))
        taken.append(_middle_of_plateau(own, scan))
    return sorted(taken[1:], key=_resolution)


def _is_real(own: Evaluation, best: Evaluation, taken: list[Evaluation]) -> bool:
    """Whether it predicts edges, and is more than a chance merger of finer communities."""
    least = thresholds.LEAST_INFORMATION * best.information
    if own.z_score < thresholds.STRUCTURE_Z or own.information < least:
        return False
    finer = [other for other in taken if other.entropy > own.entropy]
    parts = min(finer, key=attrgetter("entropy"), default=None)
    return parts is None or own.ari >= thresholds.MERGER_ARI * parts.ari
