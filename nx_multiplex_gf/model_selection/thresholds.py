"""Every tuning constant of model selection, with its reason and its evidence.

The figures are from `python benchmarks/ablation.py NAME --seeds 0`, which changes one constant at a
time on about 70 real and planted networks, or on 7 large ones. A loss is in adjusted mutual
information (AMI), and "offered" is that of the best of `choice.scales`. One seed moves single
networks by chance, so the mean matters more. A constant marked as a definition or a bound says what
a word means or caps a cost, and was not ablated.
"""

import math

# The folds

N_FOLDS = 4
"""More would cost time, and fewer leave too few edges to train on. With 3, the mean loses 0.004."""
FEWEST_FOLDS = 2
"""Where they are clear, or the network is large. On large ones, all four gave the same results."""
CLEAR_ARI = 0.8
"""Folds that agree so well leave no rival partition for more effort to find. Without the rule,
selection takes 1.2 times as long for the same mean. At 0.6 one network loses 0.04."""
DENSE = 1 / 8
"""Above this density, held-out node pairs are imputed. Without that the mean loses 0.012, and a
market 0.48. At 1/2 it loses 0.003."""
FITTING_ROUNDS = 8
"""Of proportional fitting, for the imputed weights. With 1, the mean loses 0.009."""
STRUCTURE_Z = 3.0
"""The z-score below which communities are no better than chance. It exceeds 2 because many γ are
tried. It decides the warning, and 5 changed only the result of a network without structure."""
STABLE_ARI = 0.6
"""Below this, two folds disagree on about half of the node pairs that they join. It decides a doubt
and the short cuts; without those, selection makes 16% more evaluations."""
FEWEST_NODE_PAIRS = 100
"""A definition: with fewer joined, even clear communities may not stand out from chance."""

# The models

NEGATIVE_SHARE = 1 / 8
"""The negative weight, as a share of the positive. Where the signs weigh the same, their null
models cancel and γ has no effect: without it, the signed stocks lose 0.31."""
WEIGHT_BITS = 20
"""A definition: weights are rounded to about six digits, so that their unit changes nothing."""
MARGIN = 1.05
"""An alternative must be this many times as good, as less is the folds' noise. With no margin,
14 results change for the same mean and 5% more evaluations. With no alternative, it loses 0.004."""
AGGREGATE_DOMINATES = 10
"""The aggregate gains a few times in score just from who is in which layer. A larger lead means
that no layer holds the groups. Without this rule, the airlines lose 0.29."""
AGGREGATE_WORTH_A_LOOK = 3
"""A smaller lead than that is only a doubt, which one network gets."""
FEWEST_SPATIAL_NEIGHBOURS = 4
"""A definition: those of a square grid. Sparser layers are trees, which may grow in any way."""
SPATIAL_GROWTH = 4.3, 8, 8
LARGEST_BALL = 0.9
"""A definition: in space, each doubling of the radius from 1 to 8 gives at least twice the nodes,
and at most so many times as many, short of this share of the layer. Points in a volume give about
4, 6 and 6, and the nearest neighbours of real features 4.6 or more at first. Without the rule,
three samples of cortex lose 0.27."""

# The scan over γ. Scales are compared by the entropy of their communities' sizes.

DISTINCT = math.log(1.5)
"""A definition: two scales are distinct if one has half as many communities again."""
SCAN_RANGE = 2.0**14
"""A bound on the factor by which γ changes. The finest communities of 10⁶ nodes need about that."""
LONG_STEP = DISTINCT / 4
"""After a smaller change, the next step is a whole octave. That saves 6% of the evaluations."""
FLAT = DISTINCT / 40
"""Three steps with less change have reached the components. Stopping saves 5% of evaluations."""
LEAST_INFORMATION = 0.2
"""Below this share of the best, a scale is neither scanned nor offered. At 0.5 the scan takes 10%
less time, but offers 0.8 fewer scales and loses 0.003 there."""
WIDEST_GAP = 1.5 * DISTINCT
"""A wider gap between two scales is bisected. Without that the mean loses 0.008, a market 0.71."""
WIDEST_WEAK_GAP = 4 * DISTINCT
"""The same where neither side predicts edges. Without it, a small market loses 0.31."""
NARROWEST_SCALE = 0.3
"""No scale is sought in a range of γ below this share of the best's, in octaves. Equal groups all
merge at one γ, and bisecting that step would not end. Without the rule no result changes,
and selection takes 5% longer and offers a fifth of a scale more."""
TOLERANCE = 0.2
"""The most by which two scores may differ, as a share, and still count as equal. With none, the
mean loses 0.002 and a school 0.13. It was set with the spread over seeds on village60 in view.
A chain also looks for a finer γ within this share, which gains 0.05 on traded fMRI scans."""
ENTROPY_RATIO = 2
"""A result differs in kind from its folds beyond this ratio. It changed no run of the ablation, and
guards against a rare collapse to one community, as at some seeds on village60."""

# The other scales

MOST_SCALES = 5
"""Each costs a search. With 3, the best of those offered loses 0.004."""
PLATEAU = DISTINCT / 100
"""A scale is offered from the middle of the γ that are this alike. Without that it loses 0.001."""
ABOUT_AS_GOOD = 0.8
"""Other folds might put a scale with this share of the score first. 29 runs get that doubt."""
MERGER_ARI = 0.8
"""A real merger is about as stable as its parts. Without this rule, a third of a scale more is
offered on each network, and the best of them gains nothing."""

# A known number of communities, and known labels

WIDEST_GAP_AT_COUNT = DISTINCT / 2
"""The scan is finer around the number that was asked for. Without that, the mean loses 0.004."""
COUNT_POWER = 2
"""Half or twice the number counts a quarter. The mean loses 0.020 at 0, 0.010 at 1, 0.001 at 4."""
SCORE_FLOOR = 1e-3
"""Added to each score as a share of the best, so that the count decides where scores are 0. Any
small value gives the same results."""
TINY_COMMUNITY = 0.03
"""Below this share of the mean size, a community is not counted. The mean loses 0.005 without the
rule, and 0.007 at 0.1."""
RESOLUTION_RAISE = 1.5
"""A result with tiny communities is tried again at this factor on γ. That gains 0.004."""
TOO_FINE = 4
"""With this many times the communities asked for, labels are not tested. Merging so many is slow:
without the rule, the ablation on one network had not ended after ten minutes."""
LABEL_ERRORS_WITH_COUNT = 0.5
"""The standard errors by which two counts of missed labels must differ. With a count, labels are
what the caller is after. From 0 to 2 the accuracy varies by 0.004; ignoring labels loses 0.003."""
LABEL_ERRORS = 2
"""The usual two, without a count: merging groups that have no label would always look good."""
LEAST_LABELS_RECOVERED = 0.75
"""A definition: below this share, the communities follow the labels poorly, which is a doubt."""

# Short cuts on large networks

LARGE_FOLD = 0.75
"""A network is large from this share of the search's limit, as a fold lacks a quarter of the edges.
Selection takes 1.9 times as long at 1, and 3.1 times with no short cuts, which gain nothing."""
FEWEST_PAIRS_IF_LARGE = 2_000
"""With fewer node-layer pairs, two folds are too noisy, however many edges there are. No network
of the ablation is so small and so dense."""
SUBCOMMUNITIES_EACH = 4
"""With fewer for each community, subcommunities are too coarse to find its borders. That happens
only above 2,500 communities, and changed no run of the ablation."""
SAMPLE_ENTRIES = 250_000
SAMPLE_NODES_PER_COMMUNITY = 8
LARGEST_SAMPLE = 0.5
"""A bound: dense layers are judged on a sample of about so many entries, with enough nodes in each
community to show change, if that is at most this share of the nodes. It is for ten million entries
or more. At two million it saves no time, and one network loses 0.06."""

# ω

LOOSE_COUPLING = 1 / 4
"""The share of ω from which to look for change. At full strength a node's replicas join up first,
and a group that splits is missed: `schism` then has an AMI of 0.92 for 0.99."""
TEMPORAL_CHANGE_Z = 2.0
"""By which held-out edges must confirm the moves along a chain. Without the test, a school loses
0.14. At 4, two weak groups that drift would pass for fixed at some seeds."""
CHANGE_Z = 4.0
"""The same where layers have no order. It is high, as one node's edges are not independent. No run
of the ablation depends on it, because such layers also win by their score."""
CLUSTERED = 1.5
"""The design effect above which a layer's edges do not pass for independent. Without the rule, the
mean loses 0.009 and Wikipedia 0.32, and selection takes 1.3 times as long. A chain of nearest
neighbours then gets a flexibility that is a quarter too high."""
GEOMETRIC = 10
"""A definition: neighbours meet this many times as often as chance in nearest-neighbour layers."""
BINDING_OMEGA = 4
"""A definition: this many times the largest strength stands for ω = ∞ where that cannot be used."""

# The similarity of layers

MOST_LAYERS_COMPARED = 400
MOST_EDGES_SAMPLED = 20_000
MOST_EDGES_SCORED = 2_000_000
"""Bounds: the comparison takes the square of the layers, times a sample of each one's edges."""
DIFFUSION_STEPS = 20, 6
"""A long diffusion finds weak structure, and a short one what the other loses to its first mode."""
FEWEST_NODES_TO_JUDGE = 40
"""With fewer, two layers that have the same groups differ too much by chance to be told apart."""
SIMILARITY_Z = 4.0
FAR_BELOW_Z = 3
"""The standard errors by which layers are alike, or far less than half as alike as others are.
They are high because many pairs of layers are tried. These and the two above were not ablated."""
NOISE_WEIGHT = 0.1
"""Of a layer without structure. At 1, a network with eight such layers of ten loses 0.78."""
