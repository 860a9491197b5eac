"""How full the week is, how long, and what it leaves for emergencies."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pace_core.agenda.view.lists import Day, RoomList
from pace_core.agenda.view.words import clock, hours, length, number, share, short_day
from pace_core.i18n import _
from pace_core.model import Schedule, Span, Week

USABLE_MINUTES = 60
"""A shorter gap is of no use to an emergency."""


@dataclass(frozen=True, slots=True)
class Figure:
    label: str
    value: str
    note: str


@dataclass(frozen=True, slots=True, kw_only=True)
class DayFigures:
    day: Day
    surgeries: int
    rooms: str
    utilisation: str
    last_end: str
    free: str
    longest_free: str


def week_figures(week: Week, schedule: Schedule, days: Iterable[Day]) -> tuple[Figure, ...]:
    rooms = [room for day in days for room in day.rooms]
    operating, available = sum(r.operating_minutes for r in rooms), sum(r.open_minutes for r in rooms)
    booked = len(schedule.surgeries)
    return (
        Figure(
            _("Surgeries scheduled"),
            number(booked),
            _("of {count} requested", count=number(booked + len(schedule.unscheduled))),
        ),
        _length(week, schedule),
        Figure(
            _("Room utilisation"),
            share(operating, available),
            _(
                "{used} of surgery in {open} of open rooms",
                used=_rounded(operating),
                open=_rounded(available),
            ),
        ),
        Figure(
            _("Free for emergencies"),
            _rounded(_usable(_still_free(week, schedule, rooms))),
            _("room time in gaps of an hour or longer"),
        ),
    )


def day_figures(week: Week, schedule: Schedule, day: Day) -> DayFigures:
    rooms = day.rooms
    free = _still_free(week, schedule, rooms)
    longest = ""
    if free:
        room, span = max(free, key=lambda pair: pair[1].end - pair[1].start)
        longest = f"{room}, {hours(week.moment(span.start), week.moment(span.end))}"
    return DayFigures(
        day=day,
        surgeries=len(day.cases),
        rooms=_(
            "{used} of {open}",
            used=sum(bool(room.cases) for room in rooms),
            open=sum(bool(room.open_minutes) for room in rooms),
        ),
        utilisation=utilisation(rooms),
        last_end=clock(max(case.booking.end for case in day.cases)) if day.cases else "",
        free=length(_usable(free)),
        longest_free=longest,
    )


def utilisation(lists: Sequence[RoomList]) -> str:
    return share(sum(each.operating_minutes for each in lists), sum(each.open_minutes for each in lists))


def _rounded(minutes: int) -> str:
    return length(round(minutes / 60) * 60 if minutes > 600 else minutes)


def _still_free(week: Week, schedule: Schedule, lists: Iterable[RoomList]) -> list[tuple[str, Span]]:
    """Each room's free gaps, less what had already passed when the week was planned."""
    now = week.minute(schedule.planned_at) if schedule.planned_at else 0
    return [
        (each.room, Span(max(gap.span.start, now), gap.span.end))
        for each in lists
        for gap in each.gaps_of("free")
        if gap.span.end > now
    ]


def _usable(free: Iterable[tuple[str, Span]]) -> int:
    return sum(end - start for _room, (start, end) in free if end - start >= USABLE_MINUTES)


def _length(week: Week, schedule: Schedule) -> Figure:
    metrics = schedule.metrics
    if week.settings.solver.objective == "balanced":
        label, value = _("The longest day"), length(metrics.longest_day_minutes)
        minutes, bound = metrics.longest_day_minutes, metrics.longest_day_bound_minutes
    else:
        last = max(schedule.surgeries, key=lambda booking: booking.end, default=None)
        label = _("The last surgery ends")
        value = f"{short_day(last.start.date())} {clock(last.end)}" if last else ""
        minutes, bound = metrics.makespan_minutes, metrics.lower_bound_minutes
    if not schedule.surgeries:
        return Figure(label, "–", "")
    if minutes == bound:
        return Figure(
            label, value, _("{minutes} theatre minutes; no plan is shorter", minutes=number(minutes))
        )
    note = _(
        "{minutes} theatre minutes; no plan can take fewer than {bound}",
        minutes=number(minutes),
        bound=number(bound),
    )
    return Figure(label, value, note)
