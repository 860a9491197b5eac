"""Short ways to write down a small week."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

from pace_core.model import DAY, WEEKDAYS, Booking, Room, Roster, Settings, Span, Week

MONDAY = date(2027, 1, 11)
WEEKS = Path(__file__).parents[1] / "benchmarks" / "weeks"
SAMPLES = Path(__file__).parent / "samples"


def at(text):
    """`at("tue 09:30")` is that moment in the week of MONDAY."""
    day, clock = text.split()
    return datetime.combine(MONDAY + timedelta(days=WEEKDAYS.index(day)), time.fromisoformat(clock))


def span(text):
    """`span("tue 07:00-13:00")`."""
    day, hours = text.split()
    clocks = map(time.fromisoformat, hours.split("-"))
    return Span(*(WEEKDAYS.index(day) * DAY + clock.hour * 60 + clock.minute for clock in clocks))


def make_week(requests=(), rooms=("OR 1",), settings=None, **roster):
    return Week(
        monday=MONDAY,
        requests=tuple(requests),
        roster=Roster(
            rooms=tuple(Room(room) if isinstance(room, str) else room for room in rooms),
            **{sheet: tuple(rows) for sheet, rows in roster.items()},
        ),
        settings=Settings.model_validate(settings or {}),
    )


def book(request, start, room="OR 1", **team):
    team.setdefault("surgeons", request.surgeons)
    end = at(start) + timedelta(minutes=request.duration)
    return Booking(id=request.id, room=room, start=at(start), end=end, **team)
