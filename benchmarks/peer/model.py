"""The strongest CP-SAT model found. Routing each room exactly was no better.

Rooms that are alike are one cumulative resource, with each surgery padded by its cleaning. So are people.
"""

from collections import defaultdict
from math import ceil, gcd
from typing import NamedTuple

from ortools.sat.python import cp_model

from benchmarks.peer.pools import ROOM, Need, Pool, Pools, longest_cleanings
from pace_core.model import DAY, Booking, Request, Role, Schedule, Span, Unscheduled, Week, measure


class Use(NamedTuple):
    request: Request
    ticks: int
    is_chosen: "cp_model.LiteralT"


def solve_with_cp_sat(
    week: Week, *, seconds: float, workers: int, seed: int = 1, may_leave_out: bool = False
) -> Schedule | None:
    """None if it found no schedule in time. The model is stronger where it need not leave anything out."""
    model = _Model(week, may_leave_out)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    if model.has_choices:
        # Presolving thousands of optional intervals in full would take all of the time.
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
        solver.parameters.max_presolve_iterations = 1
    if solver.solve(model.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return model.schedule(solver)


class _Model:
    """Time is counted in ticks from Monday's opening: the longest step on which every start lies."""

    def __init__(self, week: Week, may_leave_out: bool) -> None:
        self.week, self.calendar = week, week.settings.calendar
        self.opens = self.calendar.opens_minute
        fixed = [week.minute(r.fixed_start) - self.opens for r in week.requests if r.fixed_start]
        self.tick = gcd(DAY, self.calendar.slot_minutes, *fixed)
        self.model = cp_model.CpModel()
        self.starts: dict[str, cp_model.IntVar] = {}
        self.is_planned: dict[str, cp_model.LiteralT] = {}
        self.uses: dict[Pool, list[Use]] = defaultdict(list)
        self.daily_work: dict[tuple[Pool, int], list[cp_model.LinearExprT]] = defaultdict(list)

        pools, cleanings = Pools(week), longest_cleanings(week)
        needs = {request: list(pools.needs(request)) for request in week.requests}
        self.has_choices = any(len(need.pools) > 1 for each in needs.values() for need in each)
        """Between unlike rooms or people. CP-SAT then finds a first schedule only by leaving requests out."""
        for request in week.requests:
            self._add_request(
                request, needs[request], cleanings[request.id], may_leave_out or self.has_choices
            )
        self.requests = [request for request in week.requests if request.id in self.starts]
        for pool, uses in self.uses.items():
            self._limit(
                [self._interval(use.request, 0, use.ticks, use.is_chosen) for use in uses], len(pool.members)
            )
        for (pool, _day), minutes in self.daily_work.items():
            self.model.add(sum(minutes) <= (pool.daily_limit or 0))
        self._limit_equipment_and_beds()
        self._minimise()

    def _ticks(self, minutes: int) -> int:
        return ceil(minutes / self.tick)

    def _start_minutes(self, request: Request) -> list[int]:
        week, calendar = self.week, self.calendar
        last = min(calendar.last_start_minute, calendar.closes_minute - request.duration)
        minutes = [
            (day - week.monday).days * DAY + minute
            for day in week.days
            if (request.earliest or day) <= day
            and (day <= (request.latest or day) or week.is_overdue(request))
            for minute in range(self.opens, last + 1, 1 if request.fixed_start else calendar.slot_minutes)
        ]
        return [m for m in minutes if not request.fixed_start or m == week.minute(request.fixed_start)]

    def _domain(self, minutes: list[int]) -> cp_model.Domain:
        return cp_model.Domain.from_values([(minute - self.opens) // self.tick for minute in minutes])

    def _add_request(self, request: Request, needs: list[Need], cleaning: int, may_leave_out: bool) -> None:
        minutes = self._start_minutes(request)
        on_duty = {
            pool: [m for m in minutes if any(a <= m <= b - request.duration for a, b in pool.on_duty)]
            for need in needs
            for pool in need.pools
        }
        for need in needs:
            minutes = sorted(set(minutes) & {minute for pool in need.pools for minute in on_duty[pool]})
        if not minutes:
            return
        start = self.starts[request.id] = self.model.new_int_var_from_domain(self._domain(minutes), "")
        is_planned = self.is_planned[request.id] = self.model.new_bool_var("") if may_leave_out else True
        for need in needs:
            ticks = self._ticks(request.duration + (cleaning if need.kind == ROOM else 0))
            options = defaultdict(list)
            for pool in need.pools:
                for minute in on_duty[pool]:
                    options[pool, None if pool.daily_limit is None else minute // DAY].append(minute)
            choices = [self.model.new_bool_var("") for _ in options] if len(options) > 1 else [is_planned]
            if len(options) > 1:
                self.model.add(sum(choices) == is_planned)
            for ((pool, day), allowed), is_chosen in zip(options.items(), choices, strict=True):
                self.model.add_linear_expression_in_domain(start, self._domain(allowed)).only_enforce_if(
                    is_chosen
                )
                self.uses[pool].append(Use(request, ticks, is_chosen))
                if day is not None:
                    self.daily_work[pool, day].append(is_chosen * request.duration)

    def _interval(
        self, request: Request, first: int, end: int, is_present: "cp_model.LiteralT"
    ) -> cp_model.IntervalVar:
        start = self.starts[request.id] + first
        return self.model.new_optional_fixed_size_interval_var(start, end - first, is_present, "")

    def _limit(self, intervals: list[cp_model.IntervalVar], quantity: int) -> None:
        if quantity == 1:
            self.model.add_no_overlap(intervals)
        else:
            self.model.add_cumulative(intervals, [1] * len(intervals), quantity)

    def _limit_equipment_and_beds(self) -> None:
        roster = self.week.roster
        for item in roster.equipment:
            holds = {
                r: Span(0, r.duration + item.turnaround) for r in self.requests if item.name in r.equipment
            }
            self._limit_stock(item.name, item.quantity, holds)
        for unit in roster.beds:
            stays = {
                r: Span(r.duration, r.duration + r.recovery_minutes)
                for r in self.requests
                if r.recovery == unit.name
            }
            self._limit_stock(unit.name, unit.quantity, stays)

    def _limit_stock(self, name: str, quantity: int, holds: dict[Request, Span]) -> None:
        intervals = [
            self._interval(
                request, span.start // self.tick, self._ticks(span.end), self.is_planned[request.id]
            )
            for request, span in holds.items()
        ]
        for start, end in self.week.roster.away(name):
            first = (start - self.opens) // self.tick
            intervals.append(
                self.model.new_fixed_size_interval_var(first, self._ticks(end - self.opens) - first, "")
            )
        self._limit(intervals, quantity)

    def _minimise(self) -> None:
        """Clock time puts the ends in the same order as theatre minutes do."""
        step = gcd(self.tick, *(request.duration for request in self.requests))
        horizon = 7 * DAY // step
        makespan = self.model.new_int_var(0, horizon, "")
        left_out: list[cp_model.LinearExprT] = []
        base = sum(request.duration for request in self.requests) // step + 1
        for request in self.requests:
            end = self.starts[request.id] * (self.tick // step) + request.duration // step
            self.model.add(makespan >= end).only_enforce_if(self.is_planned[request.id])
            weight = base ** (3 - self.week.priority(request)) * (request.duration // step)
            left_out.append((1 - self.is_planned[request.id]) * weight)
        self.model.minimize(cp_model.LinearExpr.sum(left_out) * horizon + makespan)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """Deals each pool's surgeries out to its members in order of start, which always succeeds."""
        starts = {key: solver.value(start) for key, start in self.starts.items()}
        given: dict[tuple[str, str], list[str]] = defaultdict(list)
        for pool, uses in self.uses.items():
            free_from = dict.fromkeys(pool.members, 0)
            for request, ticks, is_chosen in sorted(uses, key=lambda use: starts[use.request.id]):
                if solver.boolean_value(is_chosen):
                    member = next(name for name in pool.members if free_from[name] <= starts[request.id])
                    free_from[member] = starts[request.id] + ticks
                    given[request.id, pool.kind].append(member)
        bookings = tuple(
            Booking(
                id=request.id,
                room=given[request.id, ROOM][0],
                start=self.week.moment(minute := self.opens + starts[request.id] * self.tick),
                end=self.week.moment(minute + request.duration),
                surgeons=tuple(given[request.id, Role.SURGEON]),
                anaesthetist=next(iter(given[request.id, Role.ANAESTHETIST]), None),
                nurses=tuple(given[request.id, Role.NURSE]),
            )
            for request in self.requests
            if given[request.id, ROOM]
        )
        rows = [*(request.id for request in self.week.requests), *(row.id for row in self.week.held)]
        return Schedule(
            week_start=self.week.monday,
            surgeries=bookings,
            unscheduled=tuple(
                Unscheduled(key, "CP-SAT left it out.") for key in rows if not given[key, ROOM]
            ),
            metrics=measure(self.week, bookings),
        )
