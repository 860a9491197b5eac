"""Beds taken against beds there are, on clock time: a bed stays taken through the night."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import accumulate

from pace_core.agenda.charts.gantt import Box
from pace_core.agenda.view.week import WeekView
from pace_core.agenda.view.words import clock, short_day
from pace_core.i18n import _
from pace_core.model import DAY, BedUnit, Span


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
    return (_occupancy(view, unit) for unit in view.week.roster.beds)


def _occupancy(view: WeekView, unit: BedUnit) -> Occupancy:
    week = view.week
    ends = [(week.minute(case.booking.end), case) for case in view.cases if case.bed == unit.name]
    stays = [Span(end, end + case.request.recovery_minutes) for end, case in ends]
    last = max(
        [DAY, *(stay.end for stay in stays), *((d.date - week.monday).days * DAY + 1 for d in view.days)]
    )
    day_count = min(-(-last // DAY), 8)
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
