"""Every schedule of a tiny week, judged by the verifier and by nothing of the search."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import combinations, product

from pace_core.model import Booking, Role, Schedule, Unscheduled, measure
from pace_core.rules import verify


def breaches(week, bookings, like=None):
    booked = {booking.id for booking in bookings}
    rest = tuple(Unscheduled(r.id, "left out") for r in week.requests if r.id not in booked)
    return verify(
        week, replace(like or Schedule(week_start=week.monday), surgeries=tuple(bookings), unscheduled=rest)
    )


def _teams(week, request):
    def choices(role, named, count):
        people = [person.name for person in week.roster.staff if person.role is role]
        return [named] if named or not people else list(combinations(people, count))

    anaesthetists = choices(Role.ANAESTHETIST, tuple(filter(None, [request.anaesthetist])), 1)
    for surgeons, anaesthetist, nurses in product(
        choices(Role.SURGEON, request.surgeons, 1),
        anaesthetists if request.needs_anaesthetist else [()],
        choices(Role.NURSE, (), request.nurses),
    ):
        yield {"surgeons": surgeons, "anaesthetist": next(iter(anaesthetist), None), "nurses": nurses}


def _starts(week, request):
    calendar = week.settings.calendar
    minutes = range(calendar.opens_minute, calendar.last_start_minute + 1, calendar.slot_minutes)
    slots = [datetime.combine(day, time()) + timedelta(minutes=m) for day in week.days for m in minutes]
    return [request.fixed_start] if request.fixed_start else slots


def ways_to_add(week, request, bookings=(), like=None, tolerated=()):
    """Every booking of the request that breaks no rule beside these."""
    week = replace(week, requests=(request, *(week.request_for(booking) for booking in bookings)))
    for room, start in product(week.roster.rooms, _starts(week, request)):
        bare = Booking(
            id=request.id, room=room.name, start=start, end=start + timedelta(minutes=request.duration)
        )
        if any(b.rule not in ("team_complete", *tolerated) for b in breaches(week, [*bookings, bare], like)):
            continue
        for team in _teams(week, request):
            if all(b.rule in tolerated for b in breaches(week, [*bookings, replace(bare, **team)], like)):
                yield replace(bare, **team)


def worth(week, bookings):
    """What is best, in order: fixed requests kept, minutes left out by priority, then the objective."""
    booked, left_out = {booking.id for booking in bookings}, [0] * 6
    for request in week.requests:
        if request.id not in booked:
            left_out[3 * (request.fixed_start is None) + week.priority(request) - 1] += request.duration
    metrics = measure(week, bookings)
    balanced = week.settings.solver.objective == "balanced"
    return *left_out, metrics.longest_day_minutes if balanced else metrics.makespan_minutes


def best_worth(week):
    options = [list(ways_to_add(week, request)) for request in week.requests]
    best = worth(week, [])

    def extend(position, bookings, skipped):
        nonlocal best
        rest = replace(week, requests=(*skipped, *map(week.request_for, bookings)))
        if worth(rest, bookings) >= best:
            return
        # A surgery that is added later may come between two that lack cleaning time now.
        faults = {breach.rule for breach in breaches(rest, bookings)}
        if faults - {"cleaning"}:
            return
        if position == len(options):
            best = best if faults else worth(rest, bookings)
            return
        for booking in sorted(options[position], key=lambda booking: booking.end):
            extend(position + 1, [*bookings, booking], skipped)
        extend(position + 1, bookings, [*skipped, week.requests[position]])

    extend(0, [], [])
    return best
