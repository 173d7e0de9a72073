import numpy as np
from scipy.spatial.distance import pdist

from nx_multiplex_gf.drawing.colours import community_colours, ink_on


def test_a_colour_does_not_depend_on_the_number_of_communities():
    many = community_colours(5000)
    for n in (0, 1, 9, 256, 300):
        np.testing.assert_array_equal(community_colours(n), many[:n])


def test_colours_stay_distinct_in_an_8_bit_file():
    colours = community_colours(5000)
    assert colours.min() >= 0 and colours.max() <= 1
    assert len(np.unique((colours * 255).round(), axis=0)) == 5000


def test_fifty_colours_are_apart_from_each_other_and_from_the_page():
    assert pdist(np.vstack([community_colours(50), np.ones(3)])).min() > 0.1


def test_ink_contrasts_with_its_background():
    assert ink_on(np.array([[0, 0, 0.5], [1, 1, 0]])) == ["white", "black"]
