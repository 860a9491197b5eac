"""The stages of ruin and recreate. Each runs on every worker at once, around one shared best plan."""

from collections.abc import Callable
from threading import Lock
from time import perf_counter

from pace_core.search.budget import Budget, Bursts
from pace_core.search.kernels.layout import (
    DISCOMFORT,
    FAR,
    TIERS,
)
from pace_core.search.planner import Plan, Planner
from pace_core.search.tuning import COMFORT, FITTING, SHORTENING, TIER_RATIO, temperature, tune

# What leaving a request out costs in the comfort stage, as a multiple of its usual cost.
FIRST_PRICE, LOWEST_PRICE, HIGHEST_PRICE = 4.0, 0.2, 1000.0
SHARE_WITH_ALL_IN = 0.1
ROUNDS_ASTRAY_A_CASE = 100
COOLINGS = 3
# A full week is hard to rearrange later, so fitting heeds comfort a little, up to this share of its time.
COMFORT_FADES_BY = 0.8


class Incumbent:
    """The best plan that any worker has found."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.slack_until = 0
        """Lengths up to this one count as equal."""
        self.history = [(perf_counter(), plan.faults, plan.length)]
        self._lock = Lock()

    def offer(self, plan: Plan) -> bool:
        with self._lock:
            if self._rank(plan) >= self._rank(self.plan):
                return False
            if plan.rank[:2] != self.plan.rank[:2]:
                self.history.append((perf_counter(), plan.faults, plan.length))
            self.plan = plan
            return True

    def _rank(self, plan: Plan) -> tuple[tuple[int, ...], int, int]:
        return plan.faults, max(plan.length, self.slack_until), plan.discomfort


Stage = Callable[[Planner, Incumbent, Budget], int]
"""Returns the rounds that it ran."""


def _cooled(spent: float) -> float:
    """A cold start, then coolings that are each four times as long as the last: an easy week ends early."""
    for cycle in range(COOLINGS):
        begins, ends = 0.25 ** (cycle + 1), 0.25**cycle
        if spent >= begins:
            return (spent - begins) / (ends - begins)
    return 1.0


def construct(planner: Planner, bound: int, full_length: int) -> Plan:
    """The published bookings that can stand; then the longest first, under a deadline that gives way."""
    tune(planner, SHORTENING, TIER_RATIO)
    board, plans = planner.board, []
    for deadline in (full_length,) if planner.dials["replanning"] else (bound, full_length):
        planner.clear(deadline)
        planner.load(board.cases["home_list"], board.cases["home_start"], board.needs["home"])
        planner.fill(planner.wanted)
        step = max(int(planner.dials["slot"]), (full_length - deadline) // 40)
        while planner.waiting and deadline < full_length:
            deadline += step
            planner.set_deadline(deadline)
            planner.fill(planner.wanted)
        plans.append(planner.current())
        if not planner.waiting:
            break
    return min(plans, key=lambda plan: plan.rank)


def fit(planner: Planner, incumbent: Incumbent, budget: Budget) -> int:
    """With the whole week to use, leave out and disturb as little as can be."""
    tune(planner, FITTING, TIER_RATIO)
    planner.adopt(incumbent.plan, FAR)
    planner.board.goal[:] = 0
    planner.dials["judged"], planner.dials["stop_at_goal"] = DISCOMFORT, True
    bursts, first_weight = Bursts(budget), planner.board.weights[DISCOMFORT]
    for rounds, spent in bursts:
        if not any(incumbent.plan.faults):
            break
        planner.board.weights[DISCOMFORT] = first_weight * max(0, 1 - spent / COMFORT_FADES_BY)
        planner.dials["temperature"] = temperature(planner, FITTING, spent)
        bursts.done += planner.anneal(rounds)[0]
        incumbent.offer(planner.best())
    return bursts.done


def shorten(planner: Planner, incumbent: Incumbent, budget: Budget, *, floor: int, patience: int) -> int:
    """Hold a deadline just under the best length, and anneal on what it leaves out."""
    tune(planner, SHORTENING, 4 if incumbent.plan.left_out_minutes else 1)
    planner.dials["judged"], planner.dials["stop_at_goal"] = 0, True
    bursts, beating, since = Bursts(budget), None, 0
    for rounds, spent in bursts:
        best = incumbent.plan
        if best.length <= floor or bursts.done - since >= patience:
            break
        if beating != best.rank[:2]:
            planner.adopt(best, best.length - 1)
            planner.board.goal[:DISCOMFORT] = best.faults
            beating, since = best.rank[:2], bursts.done
        planner.dials["temperature"] = temperature(planner, SHORTENING, _cooled(spent))
        bursts.done += max(1, planner.anneal(rounds)[0])
        if tuple(planner.board.tally[:DISCOMFORT].tolist()) <= best.faults:
            incumbent.offer(planner.current())
    return bursts.done


def comfort(planner: Planner, incumbent: Incumbent, budget: Budget, *, deadline: int) -> int:
    """Under the deadline, anneal on discomfort. A request may be out for a while, at a price that adapts."""
    start, board, size = incumbent.plan, planner.board, len(planner.wanted)
    tune(planner, COMFORT, 4 if start.left_out_minutes else 1)
    planner.adopt(start, deadline)
    planner.dials["judged"], planner.dials["stop_at_goal"] = DISCOMFORT + 1, False
    usual, price, astray = board.weights[:TIERS].copy(), FIRST_PRICE, 0
    bursts = Bursts(budget, most=8 * size)
    for rounds, spent in bursts:
        # A full week can still take in more here, and then only plans that do as well can be kept.
        board.goal[:DISCOMFORT] = incumbent.plan.faults
        board.weights[:TIERS] = usual * price
        planner.dials["temperature"] = temperature(planner, COMFORT, spent)
        done, at_goal = planner.anneal(rounds)
        bursts.done += done
        incumbent.offer(planner.best())
        price *= 0.95 if at_goal > done * SHARE_WITH_ALL_IN else 1.05
        price, astray = min(max(price, LOWEST_PRICE), HIGHEST_PRICE), 0 if at_goal else astray + done
        if astray > ROUNDS_ASTRAY_A_CASE * size:
            planner.adopt(incumbent.plan, deadline)
            astray = 0
    return bursts.done
