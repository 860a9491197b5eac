"""Rules on what surgeries share. A clash among surgeries that have all started is history, not a fault."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from pace_core.i18n import _, day_name
from pace_core.model import Span
from pace_core.rules.plan import Fault, Faults, Plan, Surgery, moment_name

Hold = tuple[Span, Surgery]


def one_surgery_a_room(plan: Plan) -> Faults:
    holds = _grouped((surgery.booking.room, (surgery.span, surgery)) for surgery in plan.surgeries)
    for room, held in holds.items():
        for moment, ids in _shortages(plan, held, quantity=1):
            yield Fault(_("{room} is booked twice on {moment}.", room=room, moment=moment), ids)


def cleaning(plan: Plan) -> Faults:
    lists = defaultdict(list)
    for surgery in plan.surgeries:
        lists[surgery.booking.room, surgery.booking.start.date()].append(surgery)
    for (room, _day), surgeries in lists.items():
        for before, after in pairwise(surgeries):
            needed = plan.week.roster.cleaning_between(before.request, after.request)
            gap = after.span.start - before.span.end
            if 0 <= gap < needed and not (before.started and after.started):
                message = _(
                    "{room} needs {needed} minutes of cleaning between them, and has {gap}.",
                    room=room,
                    needed=needed,
                    gap=gap,
                )
                yield Fault(message, (before.id, after.id))


def one_surgery_a_person(plan: Plan) -> Faults:
    for name, held in _holds_of_people(plan).items():
        for moment, ids in _shortages(plan, held, quantity=1):
            yield Fault(_("{name} is in two surgeries at once on {moment}.", name=name, moment=moment), ids)


def daily_hours(plan: Plan) -> Faults:
    for name, held in _holds_of_people(plan).items():
        limit = plan.staff[name].max_daily_minutes if name in plan.staff else None
        if limit is None:
            continue
        days = defaultdict(list)
        for _span, surgery in held:
            days[surgery.booking.start.date()].append(surgery)
        for day, surgeries in days.items():
            minutes = sum(surgery.booking.minutes for surgery in surgeries)
            if minutes > limit and not all(surgery.started for surgery in surgeries):
                message = _(
                    "{name} operates for {minutes} minutes on {day}, over the limit of {limit}.",
                    name=name,
                    minutes=minutes,
                    day=day_name(day),
                    limit=limit,
                )
                yield Fault(message, tuple(surgery.id for surgery in surgeries))


def equipment(plan: Plan) -> Faults:
    stock = {item.name: item for item in plan.week.roster.equipment}
    turnaround = defaultdict(int, {name: item.turnaround for name, item in stock.items()})
    holds = _grouped(
        (name, (Span(surgery.span.start, surgery.span.end + turnaround[name]), surgery))
        for surgery in plan.surgeries
        for name in surgery.request.equipment
    )
    for name, held in holds.items():
        quantity = stock[name].quantity if name in stock else 0
        for moment, ids in _shortages(plan, held, quantity, plan.week.roster.away(name)):
            yield Fault(_("No {equipment} is free on {moment}.", equipment=name, moment=moment), ids)


def beds(plan: Plan) -> Faults:
    quantities = {unit.name: unit.quantity for unit in plan.week.roster.beds}
    holds = _grouped(
        (unit, (Span(surgery.span.end, surgery.span.end + surgery.request.recovery_minutes), surgery))
        for surgery in plan.surgeries
        if (unit := surgery.request.recovery)
    )
    for unit, held in holds.items():
        for moment, ids in _shortages(plan, held, quantities.get(unit, 0), plan.week.roster.away(unit)):
            yield Fault(_("No bed is free in {unit} on {moment}.", unit=unit, moment=moment), ids)


def _grouped(holds: Iterable[tuple[str, Hold]]) -> dict[str, list[Hold]]:
    groups = defaultdict(list)
    for name, hold in holds:
        groups[name].append(hold)
    return groups


def _holds_of_people(plan: Plan) -> dict[str, list[Hold]]:
    return _grouped(
        (name, (surgery.span, surgery))
        for surgery in plan.surgeries
        for name in dict.fromkeys(surgery.booking.team)
    )


def _shortages(
    plan: Plan, holds: list[Hold], quantity: int, away: Iterable[Span] = ()
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each moment at which one more unit is wanted than there is, and the surgeries that then want one."""
    starting, ending = defaultdict(list), defaultdict(list)
    for number, (span, holder) in enumerate([*holds, *((span, None) for span in away)]):
        if span.start < span.end:
            starting[span.start].append((number, holder))
            ending[span.end].append(number)
    holders: dict[int, Surgery | None] = {}
    for minute in sorted(starting.keys() | ending.keys()):
        for number in ending[minute]:
            del holders[number]
        holders.update(starting[minute])
        if starting[minute] and len(holders) > quantity:
            surgeries = [surgery for surgery in holders.values() if surgery is not None]
            if not all(surgery.started for surgery in surgeries):
                yield moment_name(plan.week.moment(minute)), tuple(surgery.id for surgery in surgeries)
