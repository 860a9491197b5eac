"""What can be measured on a schedule, and how two schedules differ."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from itertools import pairwise

from pace_core.model.roster import DAY
from pace_core.model.schedule import Booking, Change, ChangeKind, Metrics
from pace_core.model.week import Week


def room_lists(bookings: Iterable[Booking]) -> dict[tuple[str, date], list[Booking]]:
    """Each room's list of each day, in order of start."""
    lists = defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.start):
        lists[booking.room, booking.start.date()].append(booking)
    return dict(lists)


def measure(week: Week, bookings: Collection[Booking]) -> Metrics:
    """All the metrics but the bounds, which only the search can prove."""
    calendar = week.settings.calendar
    booked = {booking.id for booking in bookings}
    left_out = [0, 0, 0]
    for request in week.requests:
        if request.id not in booked:
            left_out[week.priority(request) - 1] += request.duration

    day_length = calendar.closes_minute - calendar.opens_minute
    finishes = [
        (week.days.index(b.start.date()), week.minute(b.start) % DAY + b.minutes - calendar.opens_minute)
        for b in bookings
        if b.start.date() in week.days
    ]
    surgeon_days = defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.start):
        for name in booking.surgeons:
            surgeon_days[name, booking.start.date()].append(booking)
    lists = room_lists(bookings).values()
    return Metrics(
        makespan_minutes=max((day * day_length + finish for day, finish in finishes), default=0),
        longest_day_minutes=max((finish for _, finish in finishes), default=0),
        left_out_minutes=tuple(left_out),
        surgeon_days=len(surgeon_days),
        surgeon_idle_minutes=sum(
            week.minute(after.start) - week.minute(before.end)
            for cases in surgeon_days.values()
            for before, after in pairwise(cases)
        ),
        order_breaches=sum(
            (before.contaminated and not after.contaminated) + (after.first_case and not before.first_case)
            for cases in lists
            for before, after in pairwise(map(week.request_for, cases))
        ),
        anaesthetist_changes=sum(
            before != after
            for cases in lists
            for before, after in pairwise(b.anaesthetist for b in cases if b.anaesthetist)
        ),
        nurse_changes=sum(
            not (before <= after or after <= before)
            for cases in lists
            for before, after in pairwise(set(b.nurses) for b in cases if b.nurses)
        ),
    )


def changes_between(
    before: Iterable[Booking], after: Iterable[Booking], still_wanted: Collection[str]
) -> tuple[Change, ...]:
    """One change for each id whose booking differs. `still_wanted` tells dropped from cancelled."""
    old, new = {b.id: b for b in before}, {b.id: b for b in after}
    changes = []
    for key in old | new:
        was, now = old.get(key), new.get(key)
        if was is None:
            kind = ChangeKind.ADDED
        elif now is None:
            kind = ChangeKind.DROPPED if key in still_wanted else ChangeKind.CANCELLED
        elif (was.room, was.start, was.end) != (now.room, now.start, now.end):
            kind = ChangeKind.MOVED
        elif _with_sorted_team(was) != _with_sorted_team(now):
            kind = ChangeKind.RESTAFFED
        else:
            continue
        changes.append(Change(key, kind, was, now))
    return tuple(changes)


def _with_sorted_team(booking: Booking) -> Booking:
    return replace(booking, surgeons=tuple(sorted(booking.surgeons)), nurses=tuple(sorted(booking.nurses)))
