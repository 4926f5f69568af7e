import pytest
from hypothesis import HealthCheck, settings

from ftafast._kernels.base import weaken_hashes

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=80,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=[2**64 - 1, 1 << 32, 0], ids=["full", "one bit", "no bit"])
def hashes(request):
    """Sets and symbols collide under a weak hash, so that only comparisons can decide."""
    weaken_hashes(request.param)
    yield
    weaken_hashes(2**64 - 1)
