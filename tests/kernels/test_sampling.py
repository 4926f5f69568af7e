from array import array

import numpy as np
import pytest

from ftafast import determinize, minimize, random_fta
from ftafast._kernels.sampling import Measurer, resample_sums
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
    sums = np.zeros(2000)
    resample_sums(array("q", [0, 1, 10, 11]), 1, sums)
    assert set(sums[1::2] - sums[::2]) == {2}
    assert np.bincount(sums[::2].astype(int) // 10) == pytest.approx([250, 500, 250], abs=60)
