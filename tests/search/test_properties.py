from dataclasses import replace
from functools import partial

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from pace_core.model import Role
from tests.search.brute_force import best_worth, ways_to_add, worth
from tests.search.helpers import ALGORITHMS, solved, with_solver
from tests.strategies import small_week

# A smaller seed makes no simpler week, so nothing is shrunk.
examples = partial(settings, phases=[Phase.generate])
seeds = st.integers(0, 10**6)
objectives = st.sampled_from(["makespan", "balanced"])


def tiny_week(seed, objective="makespan", size=4):
    """With two people a role, so that every team can be tried."""
    week = small_week(seed, size, rooms=1 + seed % 2, days=1 + seed % 3 // 2, hours=4, slot_minutes=45)
    staff = [person for role in Role for person in [p for p in week.roster.staff if p.role is role][:2]]
    names = {person.name for person in staff}
    requests = tuple(
        replace(
            request,
            surgeons=tuple(name for name in request.surgeons if name in names),
            anaesthetist=request.anaesthetist if request.anaesthetist in names else None,
            nurses=min(request.nurses, 2),
        )
        for request in week.requests
    )
    week = replace(week, requests=requests, roster=replace(week.roster, staff=tuple(staff)))
    return with_solver(week, objective=objective)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@examples(max_examples=50)
@given(seed=seeds, size=st.integers(0, 30), objective=objectives)
def test_no_rule_is_broken_and_the_bounds_hold(algorithm, seed, size, objective):
    quick = {"grasp": {"descent_moves": 200}, "ils": {"descent_moves": 200}}
    schedule = solved(small_week(seed, size), algorithm=algorithm, objective=objective, **quick)
    assert schedule.metrics.lower_bound_minutes <= schedule.metrics.makespan_minutes
    assert schedule.metrics.longest_day_bound_minutes <= schedule.metrics.longest_day_minutes


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@examples(max_examples=10)
@given(seed=seeds)
def test_nothing_is_left_out_that_would_fit(algorithm, seed):
    week = tiny_week(seed, size=12)
    schedule = solved(
        week, algorithm=algorithm, iterations=1, grasp={"descent_moves": 1}, ils={"descent_moves": 1}
    )
    for entry in schedule.unscheduled:
        assert next(ways_to_add(week, week.request(entry.id), schedule.surgeries), None) is None


@examples(max_examples=30)
@given(seed=seeds, objective=objectives)
def test_tiny_weeks_match_brute_force(seed, objective):
    week = tiny_week(seed, objective)
    assert worth(week, solved(week, iterations=20_000).surgeries) == best_worth(week)


@examples(max_examples=20)
@given(seed=seeds)
def test_no_schedule_of_the_same_surgeries_beats_the_bounds(seed):
    week = tiny_week(seed + 1)
    schedule = solved(week, iterations=1)
    same = replace(week, requests=tuple(map(week.request_for, schedule.surgeries)))
    assert schedule.metrics.lower_bound_minutes <= best_worth(same)[-1]
    assert (
        schedule.metrics.longest_day_bound_minutes <= best_worth(with_solver(same, objective="balanced"))[-1]
    )
