"""Rules that one surgery keeps or breaks by itself. Each yields a sentence a fault."""

from collections.abc import Iterator
from datetime import timedelta

from pace_core.i18n import _, day_name, listed
from pace_core.model import DAY, Person, Request, Role, Room, Span
from pace_core.rules.plan import Plan, Surgery, moment_name


def duration(plan: Plan, surgery: Surgery) -> Iterator[str]:
    booking, request = surgery.booking, surgery.request
    if booking.end - booking.start != timedelta(minutes=request.duration):
        yield _(
            "It is booked for {booked} minutes, but needs {needed}.",
            booked=booking.minutes,
            needed=request.duration,
        )


def working_day(plan: Plan, surgery: Surgery) -> Iterator[str]:
    day = surgery.booking.start.date()
    if day not in plan.week.days:
        yield _("{day} is not a working day of this week.", day=day_name(day))


def theatre_hours(plan: Plan, surgery: Surgery) -> Iterator[str]:
    calendar = plan.week.settings.calendar
    midnight = surgery.span.start // DAY * DAY
    if not calendar.opens_minute <= surgery.span.start - midnight <= calendar.last_start_minute:
        yield _(
            "It starts at {start}, but surgeries start between {opens} and {last_start}.",
            start=f"{surgery.booking.start:%H:%M}",
            opens=f"{calendar.opens:%H:%M}",
            last_start=f"{calendar.last_start:%H:%M}",
        )
    if surgery.span.end - midnight > calendar.closes_minute:
        yield _(
            "It ends at {end}, after the theatre closes at {closes}.",
            end=f"{surgery.booking.end:%H:%M}",
            closes=f"{calendar.closes:%H:%M}",
        )


def slot(plan: Plan, surgery: Surgery) -> Iterator[str]:
    calendar, start = plan.week.settings.calendar, surgery.booking.start
    minutes_past = (surgery.span.start % DAY - calendar.opens_minute) % calendar.slot_minutes
    if surgery.request.fixed_start is None and (minutes_past or start.second or start.microsecond):
        yield _(
            "It does not start on a slot: there is one every {minutes} minutes from {opens}.",
            minutes=calendar.slot_minutes,
            opens=f"{calendar.opens:%H:%M}",
        )


def fixed_start(plan: Plan, surgery: Surgery) -> Iterator[str]:
    fixed = surgery.request.fixed_start
    if fixed is not None and surgery.booking.start != fixed:
        yield _("Its start is fixed for {moment}.", moment=moment_name(fixed))


def dates(plan: Plan, surgery: Surgery) -> Iterator[str]:
    request, day = surgery.request, surgery.booking.start.date()
    if request.earliest and day < request.earliest:
        yield _("It is before its earliest date, {day}.", day=day_name(request.earliest))
    if request.latest and day > request.latest and not plan.week.is_overdue(request):
        yield _("It is after its latest date, {day}.", day=day_name(request.latest))


def not_in_the_past(plan: Plan, surgery: Surgery) -> Iterator[str]:
    planned_at = plan.schedule.planned_at
    if planned_at is not None and surgery.booking.start < planned_at:
        yield _("It is in the past: the week was planned on {moment}.", moment=moment_name(planned_at))


def room_allowed(plan: Plan, surgery: Surgery) -> Iterator[str]:
    request, name = surgery.request, surgery.booking.room
    named = (request.fixed_room,) if request.fixed_room else request.rooms
    if name not in plan.rooms:
        yield _("The roster has no room {room}.", room=name)
    elif named and name not in named:
        yield _("It is in {room}, but may only be in {rooms}.", room=name, rooms=" / ".join(named))
    elif not named and not _covers(plan.rooms[name], request):
        yield _("{room} does not take its specialty.", room=name)


def room_open(plan: Plan, surgery: Surgery) -> Iterator[str]:
    room = plan.rooms.get(surgery.booking.room)
    if room is not None and not _is_on(plan, room, surgery.span):
        yield _("{room} is not open for all of it.", room=room.name)


def team_complete(plan: Plan, surgery: Surgery) -> Iterator[str]:
    for role in Role:
        given, (named, count) = _given(surgery, role), _needed(surgery.request, role)
        if role not in plan.rostered_roles:
            count = len(named)
        if missing := [name for name in named if name not in given]:
            yield _("Its team lacks {names}.", names=listed(missing))
        elif len(given) != count:
            yield _wrong_number(role, needed=count, given=len(given))
    team = surgery.booking.team
    for name in sorted({name for name in team if team.count(name) > 1}):
        yield _("{name} is in its team twice.", name=name)


def team_qualified(plan: Plan, surgery: Surgery) -> Iterator[str]:
    for role in filter(plan.rostered_roles.__contains__, Role):
        named, _count = _needed(surgery.request, role)
        for name in _given(surgery, role):
            person = plan.staff.get(name)
            if person is None or person.role != role:
                yield _not_in_role(role, name)
            elif name not in named and not _covers(person, surgery.request):
                yield _("{name} does not cover its specialty.", name=name)


def team_on_duty(plan: Plan, surgery: Surgery) -> Iterator[str]:
    for role in filter(plan.rostered_roles.__contains__, Role):
        for name in _given(surgery, role):
            if name in plan.staff and not _is_on(plan, plan.staff[name], surgery.span):
                yield _("{name} is not on duty for all of it.", name=name)


def _covers(resource: Room | Person, request: Request) -> bool:
    return not resource.specialties or request.specialty in resource.specialties


def _is_on(plan: Plan, resource: Room | Person, span: Span) -> bool:
    within_a_shift = any(start <= span.start and span.end <= end for start, end in resource.shifts)
    away = any(start < span.end and span.start < end for start, end in plan.week.roster.away(resource.name))
    return within_a_shift and not away


def _given(surgery: Surgery, role: Role) -> tuple[str, ...]:
    booking = surgery.booking
    if role is Role.ANAESTHETIST:
        return (booking.anaesthetist,) if booking.anaesthetist else ()
    return booking.surgeons if role is Role.SURGEON else booking.nurses


def _needed(request: Request, role: Role) -> tuple[tuple[str, ...], int]:
    """The people whom the request names in this role, and how many it needs in all."""
    if role is Role.SURGEON:
        return request.surgeons, len(request.surgeons) or 1
    if role is Role.NURSE:
        return request.named_nurses, request.nurses
    if not request.needs_anaesthetist:
        return (), 0
    return (request.anaesthetist,) if request.anaesthetist else (), 1


def _wrong_number(role: Role, **numbers: int) -> str:
    if role is Role.SURGEON:
        return _("Surgeons needed: {needed}. In its team: {given}.", **numbers)
    if role is Role.NURSE:
        return _("Nurses needed: {needed}. In its team: {given}.", **numbers)
    return _("Anaesthetists needed: {needed}. In its team: {given}.", **numbers)


def _not_in_role(role: Role, name: str) -> str:
    if role is Role.SURGEON:
        return _("{name} is not a surgeon in the roster.", name=name)
    if role is Role.NURSE:
        return _("{name} is not a nurse in the roster.", name=name)
    return _("{name} is not an anaesthetist in the roster.", name=name)
