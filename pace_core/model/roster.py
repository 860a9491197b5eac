"""The rooms, people, equipment and beds of one week."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from pace_core.model.request import Request

DAY = 24 * 60
DEFAULT_CLEANING_MINUTES = 30


class Span(NamedTuple):
    """Wall-clock minutes since the week's Monday 00:00, end excluded."""

    start: int
    end: int


ALWAYS = (Span(0, 7 * DAY),)


def joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with those that touch or overlap made one."""
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and span.start <= merged[-1].end:
            merged[-1] = Span(merged[-1].start, max(merged[-1].end, span.end))
        else:
            merged.append(span)
    return tuple(merged)


class Role(StrEnum):
    SURGEON = "surgeon"
    ANAESTHETIST = "anaesthetist"
    NURSE = "nurse"


@dataclass(frozen=True, slots=True)
class Room:
    name: str
    specialties: tuple[str, ...] = ()
    shifts: tuple[Span, ...] = ALWAYS
    """Already `joined`."""


@dataclass(frozen=True, slots=True)
class Person:
    name: str
    role: Role
    specialties: tuple[str, ...] = ()
    shifts: tuple[Span, ...] = ALWAYS
    """Already `joined`."""
    email: str = ""
    max_daily_minutes: int | None = None


@dataclass(frozen=True, slots=True)
class Equipment:
    name: str
    quantity: int
    turnaround: int = 0


@dataclass(frozen=True, slots=True)
class BedUnit:
    name: str
    quantity: int


@dataclass(frozen=True, slots=True)
class CleaningRule:
    """Either side is `*`, an id, a specialty or `contaminated`; `target` may also be `same` or `other`."""

    source: str
    target: str
    minutes: int
    min_duration: int = 0


@dataclass(frozen=True, slots=True)
class Absence:
    """A room, a person, or one unit of equipment or beds is away."""

    resource: str
    span: Span


@dataclass(frozen=True, kw_only=True)
class Roster:
    """No two people, pieces of equipment or bed units share a name, and no two rooms."""

    rooms: tuple[Room, ...]
    staff: tuple[Person, ...] = ()
    equipment: tuple[Equipment, ...] = ()
    beds: tuple[BedUnit, ...] = ()
    cleaning: tuple[CleaningRule, ...] = ()
    absences: tuple[Absence, ...] = ()

    def away(self, resource: str) -> tuple[Span, ...]:
        return self._absences_by_resource.get(resource, ())

    def on_duty(self, resource: Room | Person) -> tuple[Span, ...]:
        """Its shifts, less its absences."""
        spans = list(resource.shifts)
        for gap in self.away(resource.name):
            pieces = (
                piece
                for start, end in spans
                for piece in (Span(start, min(end, gap.start)), Span(max(start, gap.end), end))
            )
            spans = [piece for piece in pieces if piece.start < piece.end]
        return joined(spans)

    def cleaning_between(self, before: Request, after: Request) -> int:
        change = "same" if before.specialty == after.specialty else "other"
        targets = _cleaning_words(after) | {change}
        return max(
            (
                rule.minutes
                for word in _cleaning_words(before)
                for rule in self._cleaning_by_source.get(word, ())
                if rule.target in targets and before.duration >= rule.min_duration
            ),
            default=DEFAULT_CLEANING_MINUTES,
        )

    @cached_property
    def _absences_by_resource(self) -> dict[str, tuple[Span, ...]]:
        grouped = defaultdict(list)
        for absence in self.absences:
            grouped[absence.resource].append(absence.span)
        return {resource: tuple(spans) for resource, spans in grouped.items()}

    @cached_property
    def _cleaning_by_source(self) -> dict[str, list[CleaningRule]]:
        grouped = defaultdict(list)
        for rule in self.cleaning:
            grouped[rule.source].append(rule)
        return dict(grouped)


def _cleaning_words(request: Request) -> set[str]:
    return {"*", request.id, request.specialty} | ({"contaminated"} if request.contaminated else set())
