"""Bounds on sizes that are too large to count.

    knowledge    some subsets and context sets of an automaton, and the sizes that they prove
    deciding     whether each of some sets is a subset
    binomial     the share of all sets, from the share of those drawn
    estimation   `estimate_sizes`
    hardness     the proof that a drawn automaton is hard

`_kernels/bounds/` explains the method.
"""
