from dataclasses import replace

import pytest

from pace_core.search import stages
from pace_core.search.instance import build_instance, survey
from pace_core.search.kernels.layout import DISCOMFORT, FAR
from pace_core.search.planner import Planner
from pace_core.search.tuning import COMFORT, FITTING, tune
from pace_core.synthetic import generate_week
from tests.builders import MONDAY
from tests.search.helpers import solved
from tests.strategies import small_week


def stirred(week, seed):
    """A planner after rounds of many exchanges, so hot that nearly all that can be made are kept."""
    surveyed = survey(build_instance(week).tables)
    planner = Planner(surveyed.tables.empty, surveyed.wanted, seed)
    tune(planner, replace(COMFORT, exchanges=50), 1)
    planner.clear(FAR)
    planner.fill(planner.wanted)
    planner.dials["temperature"], planner.dials["judged"] = 1e6, DISCOMFORT + 1
    planner.anneal(100)
    return planner


@pytest.mark.parametrize("seed", range(20))
def test_exchanges_leave_a_plan_that_stands_and_costs_what_is_tallied(seed):
    planner = stirred(small_week(seed, 30), seed)
    plan, recount = planner.current(), planner.twin()
    tune(recount, COMFORT, 1)
    recount.adopt(plan, FAR)
    assert recount.current().lists.tolist() == plan.lists.tolist()
    assert recount.board.tally.tolist() == planner.board.tally.tolist()


def test_exchanges_fit_more_into_a_full_week(monkeypatch):
    weeks = [generate_week("overloaded", seed, MONDAY) for seed in (1, 2, 3)]

    def minutes_left_out():
        return sum(sum(solved(week, iterations=20_000).metrics.left_out_minutes) for week in weeks)

    with_exchanges = minutes_left_out()
    monkeypatch.setattr(stages, "FITTING", replace(FITTING, exchanges=0))
    assert with_exchanges < minutes_left_out()
