"""Inputs that need one particular method. scripts/ablation.py says which."""

import pytest

import ftafast

from .needs import NEEDS


@pytest.mark.small
@pytest.mark.parametrize("name", NEEDS)
def test_an_input_that_needs_a_method(name, benchmark, throughput):
    function, make = NEEDS[name]
    benchmark(getattr(ftafast, function), *make())
    throughput(calls=1)
