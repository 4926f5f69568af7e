"""scripts/growth.py leaves out no public function."""

import inspect

import pytest

import ftafast
from ftafast import strings
from scripts import growth


@pytest.mark.small
def test_every_public_function_is_called():
    for module in ftafast, strings:
        names = {name for name in module.__all__ if inspect.isfunction(getattr(module, name))}
        prefix = module.__name__.rpartition(".")[2]
        assert {f"{prefix}.{name}" for name in names - growth.NOT_CALLED} <= set(growth.CALLS)
