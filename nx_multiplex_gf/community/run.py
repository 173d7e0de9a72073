"""The record of one search: the call, and what ran. Every statement about a result reads it."""

from typing import Any, NamedTuple

from nx_multiplex_gf.model_selection.record import Record


class Run(NamedTuple):
    """A result of a release before 0.4.0 has only the first three fields."""

    arguments: dict[str, Any]
    """With these, `find_partition` repeats the search on the result's graph."""
    start: str
    """The kind of start that the result descends from."""
    n_eigenpairs: int | None
    version: str | None = None
    n_initial: int = 0
    n_fixed: int = 0
    """The node-layer pairs that `initial` and `fixed` gave a label."""
    starts: dict[str, int] | None = None
    """How many starts of each kind were made."""
    n_iterations: int = 0
    """Of the Leiden algorithm."""
    n_crossovers: int = 0
    selection: Record | None = None
    """What `auto=True` did before this search."""
    context: str = ""
    """A sentence from the call that picked this search among others, such as a sweep."""

    def n_starts(self, word: str = "") -> int:
        """The starts whose kind has this word, such as "flow"."""
        return sum(count for kind, count in (self.starts or {}).items() if word in kind)
