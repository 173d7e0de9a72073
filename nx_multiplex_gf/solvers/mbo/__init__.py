"""The paper's gradient flows: Algorithm 1, its MBO step, and the degree-weighted variant.

In: a `Supra` or an `AggregateGraph`, a method and random numbers. Out: a label for each row.
"""
