from array import array

import pytest

from ftafast import determinize, minimize, random_fta
from ftafast._kernels.sampling import Bootstrap, Measurer
from ftafast.runtime.limits import budget
from ftafast.sampling.model import checked_model

from ..support import B


@pytest.mark.parametrize("n", [3, 11])
def test_a_measurer_forgets_its_last_draw(n):
    sampler, results = budget().run(checked_model(n, None, B).sampler), array("q", [0] * 20)
    Measurer().measure(sampler, 5, results)
    drawn = [random_fta(n, alphabet=B, seed=seed) for seed in range(5, 15)]
    assert list(results) == [f(m).n_states for m in drawn for f in (determinize, minimize)]


def test_resamples_keep_the_two_sizes_of_a_sample_together():
    bootstrap = Bootstrap(100)
    bootstrap.add(array("d", [1, 5]), array("d", [2, 10]), 1, 1, 0)
    bootstrap.add(array("d", [1]), array("d", [2]), 2, 1, 1)
    assert bootstrap.log_peaks(0) == bootstrap.log_peaks(1)
    assert set(bootstrap.log_peaks(0)) == {1 / 2, 1 / 4, 1 / 6}
