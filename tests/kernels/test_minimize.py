"""Each way to minimize on its own, since a race shows only its winner."""

from hypothesis import assume, given

from ftafast import determinize
from ftafast._kernels.determinize import AllPairs, Layered
from ftafast._kernels.diagram import useful_part
from ftafast._kernels.images import MaskAutomaton, Steps
from ftafast._kernels.minimize import ContextMasks, ContextSets, quotient

from .. import reference
from ..support import BINARY, MIXED, automata


def done(kernel):
    assert kernel.advance(2**60)
    return kernel


def trim_and_size(m):
    trim = useful_part(m._diagram)[0]
    assume(trim.n_states)
    return trim, reference.canonical_size(reference.determinize(reference.plain(m)))


@given(automata(MIXED, 3) | automata(BINARY, 5, 20))
def test_hopcroft_and_context_sets(m):
    trim, wanted = trim_and_size(m)
    assert quotient(useful_part(determinize(m)._diagram)[0]).n_states == wanted
    steps = Steps(trim)
    contexts = done(ContextSets(steps)).of_states
    assert done(Layered(steps, contexts, False)).n_states == wanted
    assert done(Layered(steps, None, False)).count_classes(contexts) == wanted


@given(automata(BINARY, 5, 20))
def test_context_masks(m):
    trim, wanted = trim_and_size(m)
    masks = MaskAutomaton(trim)
    for signatures in (
        done(ContextMasks(masks)).signatures,
        done(ContextSets(Steps(trim))).signatures(),
    ):
        assert done(AllPairs(masks, signatures)).n_states == wanted
        assert done(AllPairs(masks, None)).count_classes(signatures) == wanted
