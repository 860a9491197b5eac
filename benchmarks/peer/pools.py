"""Rooms and people who are interchangeable, and which of them a request can use."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pace_core.model import ALWAYS, Person, Request, Role, Room, Span, Week

ROOM = "room"


@dataclass(frozen=True, eq=False)
class Pool:
    """One cumulative resource. Whatever fits its capacity can be dealt out to its members afterwards."""

    kind: str
    members: tuple[str, ...]
    specialties: tuple[str, ...]
    on_duty: tuple[Span, ...]
    daily_limit: int | None


class Need(NamedTuple):
    """One room or person, from any of these pools."""

    kind: str
    pools: list[Pool]


class Pools:
    def __init__(self, week: Week) -> None:
        roster = week.roster
        self._rostered = {person.role for person in roster.staff}
        named = {name for request in week.requests for _, names in _named(request) for name in names}
        alike: dict[tuple[object, ...], list[Room | Person]] = defaultdict(list)
        resources: list[Room | Person] = [*roster.rooms, *roster.staff]
        for each in resources:
            is_singled_out = each.name in named or _daily_limit(each) is not None
            alike[_kind(each), each.specialties, roster.on_duty(each), is_singled_out and each.name].append(
                each
            )
        self._by_kind: dict[str, list[Pool]] = defaultdict(list)
        self._by_member: dict[tuple[str, str], Pool] = {}
        for first, *others in alike.values():
            members = (first.name, *(each.name for each in others))
            pool = Pool(_kind(first), members, first.specialties, roster.on_duty(first), _daily_limit(first))
            self._by_kind[pool.kind].append(pool)
            self._by_member[pool.kind, first.name] = pool

    def needs(self, request: Request) -> Iterator[Need]:
        counts = {Role.SURGEON: 1, Role.ANAESTHETIST: request.needs_anaesthetist, Role.NURSE: request.nurses}
        for kind, names in _named(request):
            named = [self._own_pool(kind, name) for name in names]
            if kind == ROOM:
                yield Need(kind, named or self._covering(kind, request))
                continue
            yield from (Need(kind, [pool]) for pool in named)
            if kind in self._rostered:
                yield from [Need(kind, self._covering(kind, request))] * (counts[Role(kind)] - len(named))

    def _own_pool(self, kind: str, name: str) -> Pool:
        return self._by_member.setdefault((kind, name), Pool(kind, (name,), (), ALWAYS, None))

    def _covering(self, kind: str, request: Request) -> list[Pool]:
        return [p for p in self._by_kind[kind] if not p.specialties or request.specialty in p.specialties]


def longest_cleanings(week: Week) -> dict[str, int]:
    """After each request, whatever follows it. Padded by that, surgeries may share a room in any order."""
    targets = {rule.target for rule in week.roster.cleaning}
    followers = {(r.specialty, r.contaminated, r.id in targets and r.id): r for r in week.requests}.values()
    return {
        request.id: max(week.roster.cleaning_between(request, follower) for follower in followers)
        for request in week.requests
    }


def _named(request: Request) -> list[tuple[str, tuple[str, ...]]]:
    return [
        (ROOM, (request.fixed_room,) if request.fixed_room else request.rooms),
        (Role.SURGEON, request.surgeons),
        (Role.ANAESTHETIST, (request.anaesthetist,) if request.anaesthetist else ()),
        (Role.NURSE, request.named_nurses),
    ]


def _kind(resource: Room | Person) -> str:
    return resource.role if isinstance(resource, Person) else ROOM


def _daily_limit(resource: Room | Person) -> int | None:
    return resource.max_daily_minutes if isinstance(resource, Person) else None
