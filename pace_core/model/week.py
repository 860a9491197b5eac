"""Everything that is known about one week before it is planned."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property

from pace_core.model.problem import Problem
from pace_core.model.request import Edit, HeldRequest, Request
from pace_core.model.roster import Roster
from pace_core.model.schedule import Booking
from pace_core.model.settings import WEEKDAYS, Settings


def monday_of(day: date) -> date:
    return date(day.year, day.month, day.day) - timedelta(days=day.weekday())


def week_label(monday: date) -> str:
    """For example, `2027-W02`."""
    year, number, _ = monday.isocalendar()
    return f"{year}-W{number:02}"


@dataclass(frozen=True, kw_only=True)
class Week:
    monday: date
    requests: tuple[Request, ...] = field(repr=False)
    """With unique ids, none of which is in `held`."""
    roster: Roster = field(repr=False)
    settings: Settings = field(default_factory=Settings, repr=False)
    held: tuple[HeldRequest, ...] = field(default=(), repr=False)
    withdrawn: tuple[Request, ...] = field(default=(), repr=False)
    """Cancelled or completed, so never planned. Kept to say who a cancelled or past booking was for."""
    closed: frozenset[date] = frozenset()
    """The week's `[calendar] closed` dates and public holidays."""
    notices: tuple[Problem, ...] = field(default=(), repr=False)

    @cached_property
    def days(self) -> tuple[date, ...]:
        """The working days, in order."""
        offsets = sorted(WEEKDAYS.index(name) for name in self.settings.calendar.days)
        return tuple(day for n in offsets if (day := self.monday + timedelta(days=n)) not in self.closed)

    def minute(self, moment: datetime) -> int:
        """Wall-clock minutes since Monday 00:00."""
        return (moment - datetime.combine(self.monday, time())) // timedelta(minutes=1)

    def moment(self, minute: int) -> datetime:
        return datetime.combine(self.monday, time()) + timedelta(minutes=minute)

    def priority(self, request: Request) -> int:
        due = request.latest is not None and request.latest < self.monday + timedelta(days=7)
        return request.priority or (2 if due else 3)

    def is_overdue(self, request: Request) -> bool:
        return request.latest is not None and request.latest < self.monday

    def request(self, key: str) -> Request | None:
        """The request with this id, wanted or withdrawn."""
        return self._requests_by_id.get(key)

    def request_for(self, booking: Booking) -> Request:
        """A booking that has started outlives its row in the input; a bare request then stands in."""
        return self.request(booking.id) or Request(id=booking.id, duration=booking.minutes)

    def with_edits(self, edits: Iterable[Edit]) -> "Week":
        """The week with each edited request fixed as the coordinator wants it."""
        by_id = {edit.id: edit for edit in edits}
        if not by_id:
            return self
        return replace(
            self, requests=tuple(_edited(r, by_id[r.id]) if r.id in by_id else r for r in self.requests)
        )

    @cached_property
    def _requests_by_id(self) -> dict[str, Request]:
        return {request.id: request for request in (*self.withdrawn, *self.requests)}


def _edited(request: Request, edit: Edit) -> Request:
    request = replace(request, fixed_start=edit.start, fixed_room=edit.room)
    if edit.surgeons is not None:
        request = replace(request, surgeons=edit.surgeons)
    if edit.anaesthetists is not None:
        name = next(iter(edit.anaesthetists), None)
        request = replace(request, anaesthetist=name, needs_anaesthetist=name is not None)
    if edit.nurses is not None:
        request = replace(request, named_nurses=edit.nurses, nurses=max(request.nurses, len(edit.nurses)))
    return request
