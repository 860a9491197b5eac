"""Each room's list of each day, with the time between its surgeries accounted for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Literal

from pace_core.agenda.view.cases import Case, day_page
from pace_core.agenda.view.changes import ChangeLine
from pace_core.agenda.view.words import capitalised, full_date, hours, length, short_day
from pace_core.i18n import _, ngettext, weekday_name
from pace_core.model import DAY, Span, Week

GapKind = Literal["cleaning", "free", "closed"]
_SHORTEST_PRINTED = 15


@dataclass(frozen=True, slots=True)
class Gap:
    kind: GapKind
    span: Span
    text: str

    @property
    def minutes(self) -> int:
        return self.span.end - self.span.start


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class RoomList:
    room: str
    anchor: str
    cases: tuple[Case, ...]
    gaps: tuple[tuple[Gap, ...], ...]
    """Those before each case, and then those after the last."""
    removed: tuple[ChangeLine, ...]
    """Surgeries that the revision before had on this list."""
    summary: str

    @property
    def asides(self) -> list[list[Gap]]:
        """The gaps as printed: the few free minutes up to the next slot are not worth a mention."""
        return [[g for g in gaps if g.kind != "free" or g.minutes >= _SHORTEST_PRINTED] for gaps in self.gaps]

    def gaps_of(self, kind: GapKind) -> list[Gap]:
        return [gap for gaps in self.gaps for gap in gaps if gap.kind == kind]

    @property
    def operating_minutes(self) -> int:
        return sum(case.booking.minutes for case in self.cases)

    @property
    def open_minutes(self) -> int:
        between = (gap.minutes for gaps in self.gaps for gap in gaps if gap.kind != "closed")
        return self.operating_minutes + sum(between)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Day:
    date: date
    page: str
    title: str
    weekday: str
    short: str
    rooms: tuple[RoomList, ...]

    @property
    def lists(self) -> list[RoomList]:
        """The rooms that get a page of their own."""
        return [room for room in self.rooms if room.cases or room.removed]

    @property
    def unused(self) -> list[RoomList]:
        """The others share the day's last page."""
        return [room for room in self.rooms if not (room.cases or room.removed)]

    @property
    def cases(self) -> list[Case]:
        return [case for room in self.rooms for case in room.cases]


def make_days(week: Week, cases: Iterable[Case], changes: Iterable[ChangeLine]) -> tuple[Day, ...]:
    """A surgery that has started, or was taken away, may be in a room or on a day that has since closed."""
    booked: dict[tuple[date, str], list[Case]] = defaultdict(list)
    removed: dict[tuple[date, str], list[ChangeLine]] = defaultdict(list)
    for case in cases:
        booked[case.booking.start.date(), case.booking.room].append(case)
    for line in changes:
        if line.before:
            place = line.before.start.date(), line.before.room
            if not line.after or place != (line.after.start.date(), line.after.room):
                removed[place].append(line)
    duty = {room.name: week.roster.on_duty(room) for room in week.roster.rooms}
    rooms = list(dict.fromkeys([*duty, *(room for _day, room in (*booked, *removed))]))

    def room_list(day: date, number: int, room: str) -> RoomList:
        gaps = _gaps(week, day, duty.get(room, ()) if day in week.days else (), booked[day, room])
        return RoomList(
            room=room,
            anchor=f"room-{number}",
            cases=tuple(booked[day, room]),
            gaps=gaps,
            removed=tuple(removed[day, room]),
            summary=_summary(booked[day, room], gaps[0]),
        )

    return tuple(
        Day(
            date=day,
            page=day_page(day),
            title=full_date(day),
            weekday=capitalised(weekday_name(day)),
            short=short_day(day),
            rooms=tuple(room_list(day, number, room) for number, room in enumerate(rooms, 1)),
        )
        for day in sorted({*week.days, *(day for day, _room in (*booked, *removed))})
    )


def theatre_hours(week: Week, day: date) -> Span:
    midnight, calendar = (day - week.monday).days * DAY, week.settings.calendar
    return Span(midnight + calendar.opens_minute, midnight + calendar.closes_minute)


def cut_by(span: Span, duty: Iterable[Span]) -> Iterator[tuple[Span, bool]]:
    """The span in consecutive pieces, each with whether it is on duty."""
    reached = span.start
    for shift in duty:
        start, end = max(shift.start, span.start), min(shift.end, span.end)
        if start < end:
            if reached < start:
                yield Span(reached, start), False
            yield Span(start, end), True
            reached = end
    if reached < span.end:
        yield Span(reached, span.end), False


def _gaps(week: Week, day: date, duty: Sequence[Span], cases: Sequence[Case]) -> tuple[tuple[Gap, ...], ...]:
    opens, closes = theatre_hours(week, day)

    def between(before: Case | None, after: Case | None) -> Iterator[Gap]:
        start = week.minute(before.booking.end) if before else opens
        end = week.minute(after.booking.start) if after else closes
        if before and after:
            clean = min(end, start + week.roster.cleaning_between(before.request, after.request))
            if start < clean:
                yield Gap(
                    "cleaning", Span(start, clean), _("Cleaning {length}", length=length(clean - start))
                )
                start = clean
        for span, is_open in cut_by(Span(start, end), duty):
            when = hours(week.moment(span.start), week.moment(span.end))
            if is_open:
                text = _("Free {hours} ({length})", hours=when, length=length(span.end - span.start))
                yield Gap("free", span, text)
            else:
                yield Gap("closed", span, _("Closed {hours}", hours=when))

    return tuple(tuple(between(before, after)) for before, after in pairwise([None, *cases, None]))


def _summary(cases: Sequence[Case], first_gaps: Iterable[Gap]) -> str:
    if not cases:
        is_closed = all(gap.kind == "closed" for gap in first_gaps)
        return _("Closed all day") if is_closed else _("No surgery planned")
    return f"{surgeries(len(cases))} · {cases[0].start}–{cases[-1].end}"


def surgeries(count: int) -> str:
    return ngettext("{count} surgery", "{count} surgeries", count) if count else _("No surgery planned")
