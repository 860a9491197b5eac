"""How full the week is, how long, and what it leaves for emergencies."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pace_core.agenda.view.lists import Day, RoomList
from pace_core.agenda.view.words import clock, hours, length, number, share, short_day
from pace_core.i18n import _
from pace_core.model import Schedule, Week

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
            _("{used} of surgery in {open} of open rooms", used=length(operating), open=length(available)),
        ),
        Figure(
            _("Free for emergencies"), length(_usable(rooms)), _("room time in gaps of an hour or longer")
        ),
    )


def day_figures(week: Week, day: Day) -> DayFigures:
    rooms = day.rooms
    free = [(gap, room) for room in rooms for gap in room.gaps_of("free")]
    longest = ""
    if free:
        gap, room = max(free, key=lambda pair: pair[0].minutes)
        longest = f"{room.room}, {hours(week.moment(gap.span.start), week.moment(gap.span.end))}"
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
        free=length(_usable(rooms)),
        longest_free=longest,
    )


def utilisation(lists: Sequence[RoomList]) -> str:
    return share(sum(each.operating_minutes for each in lists), sum(each.open_minutes for each in lists))


def _usable(lists: Iterable[RoomList]) -> int:
    return sum(gap.minutes for each in lists for gap in each.gaps_of("free") if gap.minutes >= USABLE_MINUTES)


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
