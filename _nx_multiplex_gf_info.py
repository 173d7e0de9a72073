"""What NetworkX is told of the backend `multiplex_gf`.

Every `import networkx` runs this file, so it stands outside the package and imports nothing.
"""

_NOTE = """\
Maximises the same objective by the search of ``nx_multiplex_gf.find_partition``, and gives the
communities largest first. It declines {}, and weights that are negative or not finite."""


def get_info() -> dict[str, object]:
    """The entry point `networkx.backend_info`."""
    declined = {
        "louvain_communities": "``max_level``, a ``threshold`` above the default",
        "leiden_communities": "``max_level``",
    }
    return {
        "backend_name": "multiplex_gf",
        "project": "nx-multiplex-gf",
        "package": "nx_multiplex_gf",
        "short_summary": "Communities by gradient flows of modularity.",
        "functions": {
            name: {"additional_docs": _NOTE.format(arguments)}
            for name, arguments in declined.items()
        },
    }
