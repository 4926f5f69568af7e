from itertools import pairwise

import pytest

from ftafast import LimitError
from ftafast._kernels import tuning
from ftafast.runtime import races
from ftafast.runtime.races import Entrant, finish, race


@pytest.fixture
def spent(monkeypatch):
    spent = {}
    monkeypatch.setattr(tuning, "LEAD", 0)
    monkeypatch.setattr(races, "work_so_far", lambda: sum(spent.values()))
    return spent


def working(spent, name, turns, step=10, ahead=0, error=None):
    def route():
        for _ in range(turns):
            spent[name] = spent.get(name, 0) + step
            yield ahead
        if error:
            raise error
        return name

    return route


def test_the_loser_spends_no_more_than_the_winner_however_long_its_turns(spent):
    routes = working(spent, "slow", 10**6, step=300), working(spent, "fast", 100)
    assert finish(race(*map(Entrant, routes))) == "fast"
    assert 1000 <= spent["slow"] <= 1000 + 300


def test_a_lead_spares_changes_of_route_and_costs_the_loser_only_that_much(spent, monkeypatch):
    monkeypatch.setattr(tuning, "LEAD", 1 / 8)
    running, totals = race(*(Entrant(working(spent, name, 10**4)) for name in "ab")), []
    for _ in running:
        totals.append(spent.get("a", 0))
        assert max(spent.values()) <= 9 / 8 * min(spent.values()) + 10
    steps = [after - before for before, after in pairwise(totals)]
    assert sum(one != other for one, other in pairwise(steps)) < 100


def test_handicaps_delays_and_work_ahead(spent):
    entrants = (
        Entrant(working(spent, "handicapped", 10**6), handicap=10),
        Entrant(working(spent, "delayed", 10**6), delay=900),
        Entrant(working(spent, "far", 10**6, ahead=5000)),
        Entrant(working(spent, "plain", 100)),
    )
    assert finish(race(*entrants)) == "plain"
    assert spent == {"handicapped": 110, "delayed": 110, "far": 10, "plain": 1000}


def test_a_route_that_is_left_alone_does_not_wait(spent):
    routes = working(spent, "out", 1, error=LimitError()), working(spent, "far", 1, ahead=10**15)
    assert len(list(race(*map(Entrant, routes)))) < 5


def test_a_route_that_was_crowded_out_gets_another_try(spent):
    def modest():
        yield 0
        if spent["hog"] < 500:  # the rival still holds its memory
            raise MemoryError
        return "modest"

    hog = working(spent, "hog", 50, error=MemoryError())
    assert finish(race(Entrant(hog), Entrant(modest))) == "modest"
    with pytest.raises(MemoryError):
        finish(race(Entrant(hog), Entrant(hog)))
