"""Beds taken against beds there are, on clock time: a bed stays taken through the night."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import accumulate

from pace_core.agenda.charts.gantt import Box
from pace_core.agenda.view.week import WeekView
from pace_core.agenda.view.words import clock, short_day
from pace_core.i18n import _
from pace_core.model import DAY, BedUnit, Span, Week


@dataclass(frozen=True, slots=True, kw_only=True)
class Occupancy:
    name: str
    summary: str
    quantity: int
    minutes: int
    top: int
    """The chart's height, in beds."""
    taken: tuple[tuple[int, int], ...]
    """(minute, beds from then on)."""
    capacity: tuple[tuple[int, int], ...]
    days: tuple[tuple[str, Box], ...]


def bed_charts(view: WeekView) -> Iterator[Occupancy]:
    """All over the same days: the working week and the stays that outlast it, up to the next Monday."""
    week = view.week
    stays = defaultdict(list)
    for case in view.cases:
        if case.bed:
            end = week.minute(case.booking.end)
            stays[case.bed].append(Span(end, end + case.request.recovery_minutes))
    last_days = [(stay.end - 1) // DAY for unit in stays.values() for stay in unit]
    day_count = min(max([0, *last_days, *(day.date.weekday() for day in view.days)]), 7) + 1
    return (_occupancy(week, unit, stays[unit.name], day_count) for unit in week.roster.beds)


def _occupancy(week: Week, unit: BedUnit, stays: Iterable[Span], day_count: int) -> Occupancy:
    minutes = day_count * DAY
    taken = _steps(stays, minutes)
    away = _steps(week.roster.away(unit.name), minutes)
    when, peak = max(taken, key=lambda step: step[1])
    summary = _(
        "At most {peak} of {beds} beds, first on {day} at {time}",
        peak=peak,
        beds=unit.quantity,
        day=short_day(week.moment(when).date()),
        time=clock(week.moment(when)),
    )
    width = 100 / day_count
    return Occupancy(
        name=unit.name,
        summary=summary if peak else _("No bed is needed"),
        quantity=unit.quantity,
        minutes=minutes,
        top=max(unit.quantity, peak, 1),
        taken=taken,
        capacity=tuple((minute, max(unit.quantity - count, 0)) for minute, count in away),
        days=tuple(
            (short_day(week.monday + timedelta(days=n)), Box(round(n * width, 2), round(width, 2)))
            for n in range(day_count)
        ),
    )


def _steps(spans: Iterable[Span], minutes: int) -> tuple[tuple[int, int], ...]:
    """How many of the spans are running, from each minute at which that changes."""
    changes = Counter({0: 0})
    for span in spans:
        changes[max(span.start, 0)] += 1
        changes[max(span.end, 0)] -= 1
    moments = sorted(minute for minute in changes if minute < minutes)
    return tuple(zip(moments, accumulate(changes[minute] for minute in moments), strict=True))
