"""The choice, and the search under it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from nx_multiplex_gf.choice import scales
from nx_multiplex_gf.choice.candidates import Given
from nx_multiplex_gf.choice.choose import choose
from nx_multiplex_gf.choice.weights import three_digits
from nx_multiplex_gf.community.choice.account import Account, n_sizeable
from nx_multiplex_gf.community.choice.result import Choice
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.community.run import search
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.solvers.settings import Settings

_RAISES = 1.2, 1.5, 2


def search_with_choice(
    graph: MultiplexGraph,
    strategy: str,
    settings: Settings,
    named: tuple[str, ...],
    n_threads: int,
    progress: bool | None,
) -> Partition:
    """`named` are the arguments that the call gave. A graph's own ω holds only if infinite."""
    has_model = "null_model" in named or graph.null_model != "configuration"
    given = Given(
        settings.resolution if "resolution" in named else None,
        graph.omega if "omega" in named or graph._supra.coupling.is_infinite else None,
        settings.null_model if has_model else None,
    )
    chosen = choose(graph._supra, given, settings, n_threads, progress)
    supra = chosen.supra
    settings = settings._replace(resolution=chosen.resolution, null_model=supra.null_model)
    if supra.coupling.is_infinite:
        initial, fixed = (
            None if labels is None else supra.by_node(labels)[supra.node_of]
            for labels in (settings.initial, settings.fixed)
        )
        settings = settings._replace(initial=initial, fixed=fixed)
    run = partial(
        search, graph._with_supra(supra), strategy, n_threads=n_threads, progress=progress
    )
    found, count = run(settings), settings.n_communities
    is_natural = count and chosen.trial and chosen.trial.n_sizeable > count - 1
    if is_natural and given.resolution is None and settings.fixed is None:
        found = _without_strays(found, run, settings)
    found = replace(found, _unevened=graph._supra if chosen.candidate.evened else None)
    account = Account(found, chosen, given, settings)
    if account.is_chance:
        warn(
            "the network shows no more community structure than chance: communities found on "
            "some of its edges do not predict the others, so these may mean nothing"
        )
    others = scales.offered(chosen.trials, chosen.trial) if chosen.trial else []
    weights = chosen.candidate.groups.weights.tolist()
    return Choice(
        layer_weights=dict(zip(graph.layers, weights, strict=True)),
        layer_groups=account.layer_groups,
        doubts=tuple(account.doubts()),
        _given=named,
        _text=" ".join(account.sentences()),
        _found=found,
        _trials=np.array([(*trial[:6], trial.merit) for trial in chosen.trials]).reshape(-1, 7),
        _agreement=None if chosen.agreement is None else chosen.agreement.share,
        _other_scales=tuple(trial.resolution for trial in others),
        _fixed=settings.fixed,
    ).partition


def _without_strays(
    found: Partition, run: Callable[[Settings], Partition], settings: Settings
) -> Partition:
    """The full search may merge what the folds kept apart, and make up the number with strays."""
    attempt, raises = found, iter(_RAISES)
    while n_sizeable(attempt) < attempt.n_communities:
        if (factor := next(raises, None)) is None:
            return found
        gamma = np.full_like(settings.resolution, three_digits(settings.resolution[0] * factor))
        attempt = run(settings._replace(resolution=gamma))
    return attempt
