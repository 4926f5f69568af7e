from array import array

import pytest

from ftafast import LimitError
from ftafast._kernels.base import Borrowed, Budget, SetList, in_units, memory_short_of


def test_sets_keep_elements_of_any_limb():
    elements = [0, 63, 64, 10**8 - 1]
    sets = SetList.singletons(array("i", elements))
    assert [sets.elements(number) for number in range(4)] == [[each] for each in elements]
    with pytest.raises(IndexError):
        sets.elements(4)


def test_a_budget_counts_what_is_held_and_not_what_was_freed():
    numbers, limits = array("i", range(1000)), Budget(max_memory=100_000)
    assert limits.run(lambda: all(SetList.singletons(numbers) for _ in range(50)))
    with pytest.raises(LimitError, match=r"97\.66 KiB"):
        limits.run(lambda: [SetList.singletons(numbers) for _ in range(50)])
    assert limits.run(memory_short_of, 100_000) is None
    assert limits.run(memory_short_of, 100_001) == "the memory limit of 97.66 KiB"


def test_arrays_of_another_type_are_refused():
    with pytest.raises(TypeError, match="4-byte"):
        Borrowed(array("q", [1]), 4)
    with pytest.raises(BufferError):
        Borrowed(b"abcd", 1, True)


def test_units():
    assert list(map(in_units, [5, 1536, 3 << 40])) == ["5 bytes", "1.5 KiB", "3 TiB"]
