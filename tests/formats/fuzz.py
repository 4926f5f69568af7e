"""The target that scripts/fuzz runs."""

import sys

import atheris

with atheris.instrument_imports(include=["ftafast"]):
    from .test_reading import check_any_input

atheris.Setup(sys.argv, check_any_input)
atheris.Fuzz()
