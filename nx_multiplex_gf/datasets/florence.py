"""The one network that comes with the package."""

import networkx as nx

from nx_multiplex_gf.graph.container import MultiplexGraph

# Each tie stands once, under the family that comes first in the alphabet.
_MARRIAGE = {
    "Acciaiuoli": ["Medici"],
    "Albizzi": ["Ginori", "Guadagni", "Medici"],
    "Barbadori": ["Castellani", "Medici"],
    "Bischeri": ["Guadagni", "Peruzzi", "Strozzi"],
    "Castellani": ["Peruzzi", "Strozzi"],
    "Ginori": [],
    "Guadagni": ["Lamberteschi", "Tornabuoni"],
    "Lamberteschi": [],
    "Medici": ["Ridolfi", "Salviati", "Tornabuoni"],
    "Pazzi": ["Salviati"],
    "Peruzzi": ["Strozzi"],
    "Pucci": [],
    "Ridolfi": ["Strozzi", "Tornabuoni"],
    "Salviati": [],
    "Strozzi": [],
    "Tornabuoni": [],
}
_BUSINESS = {
    "Barbadori": ["Castellani", "Ginori", "Medici", "Peruzzi"],
    "Bischeri": ["Guadagni", "Lamberteschi", "Peruzzi"],
    "Castellani": ["Lamberteschi", "Peruzzi"],
    "Ginori": ["Medici"],
    "Guadagni": ["Lamberteschi"],
    "Lamberteschi": ["Peruzzi"],
    "Medici": ["Pazzi", "Salviati", "Tornabuoni"],
}


def florentine_families() -> MultiplexGraph:
    """Padgett's 16 families of Renaissance Florence, in the layers "marriage" and "business".

    There are 20 marriage ties and 15 business ties, and the Pucci have none. The coupling is
    categorical, with ω = 1.

    References
    ----------
    Breiger and Pattison, Social Networks 8, 215 (1986).
    Padgett and Ansell, American Journal of Sociology 98, 1259 (1993).

    Examples
    --------
    >>> mx.datasets.florentine_families()
    <MultiplexGraph: 16 nodes, 2 layers, 32 pairs, 35 edges, categorical coupling, omega=1>
    """
    ties = {"marriage": _MARRIAGE, "business": _BUSINESS}
    layers = {layer: nx.from_dict_of_lists(partners) for layer, partners in ties.items()}
    return MultiplexGraph.from_networkx(layers)
