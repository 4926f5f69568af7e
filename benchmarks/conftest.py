"""Prints throughput below pytest-benchmark's times, and keeps it in its JSON."""

import pytest

RATES = {}


@pytest.fixture
def throughput(benchmark, request):
    """Call it after the benchmark, with how much one round did."""

    def record(**amounts):
        assert all(amounts.values())
        if benchmark.stats:
            rates = {
                f"{unit}/s": amount / benchmark.stats["median"] for unit, amount in amounts.items()
            }
            benchmark.extra_info.update(rates)
            RATES[request.node.name] = rates

    return record


def pytest_terminal_summary(terminalreporter):
    if RATES:
        terminalreporter.section("throughput, at the median time")
    for name, rates in RATES.items():
        cells = (f"{rate:10.3g} {unit}" for unit, rate in rates.items())
        terminalreporter.line(name.ljust(max(map(len, RATES))) + "".join(cells))
