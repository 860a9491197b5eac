"""A schedule laid beside its week: what every rule looks at."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from pace_core.i18n import _, day_name
from pace_core.model import Booking, Request, Schedule, Span, Week


@dataclass(frozen=True, slots=True)
class Breach:
    """One broken rule. `ids` are the surgeries that break it together."""

    rule: str
    ids: tuple[str, ...]
    message: str

    def __str__(self) -> str:
        return f"{', '.join(self.ids)}: {self.message}" if self.ids else self.message


class Surgery(NamedTuple):
    booking: Booking
    request: Request
    span: Span
    started: bool
    """History: exempt from its own rules, though it still holds what it uses against the others."""

    @property
    def id(self) -> str:
        return self.booking.id


class Fault(NamedTuple):
    """What a rule finds. The verifier adds the rule's name."""

    message: str
    ids: tuple[str, ...] = ()


Faults = Iterator[Fault]


class Plan:
    def __init__(self, week: Week, schedule: Schedule) -> None:
        self.week = week = week.with_edits(schedule.edits)
        self.schedule = schedule
        self.started = frozenset(schedule.started)
        self.wanted = frozenset(request.id for request in week.requests)
        self.rooms = {room.name: room for room in week.roster.rooms}
        self.staff = {person.name: person for person in week.roster.staff}
        self.rostered_roles = frozenset(person.role for person in week.roster.staff)
        self.surgeries = [
            Surgery(
                booking,
                week.request_for(booking),
                Span(week.minute(booking.start), week.minute(booking.end)),
                booking.id in self.started,
            )
            for booking in sorted(schedule.surgeries, key=lambda booking: booking.start)
        ]
        """In order of start."""


def moment_name(moment: datetime) -> str:
    return _("{day} at {time}", day=day_name(moment.date()), time=f"{moment:%H:%M}")
