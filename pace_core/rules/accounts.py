"""Rules that no patient is lost, doubled or moved unnoticed."""

from collections import Counter

from pace_core.i18n import _, day_name
from pace_core.model import Schedule, changes_between
from pace_core.rules.plan import Fault, Faults, Plan


def right_week(plan: Plan) -> Faults:
    if plan.schedule.week_start != plan.week.monday:
        yield Fault(
            _(
                "The schedule is for the week of {planned}, not of {wanted}.",
                planned=day_name(plan.schedule.week_start),
                wanted=day_name(plan.week.monday),
            )
        )


def listed_once(plan: Plan) -> Faults:
    counts = Counter(entry.id for entry in plan.schedule.surgeries)
    counts.update(entry.id for entry in plan.schedule.unscheduled)
    for key in [*(request.id for request in plan.week.requests), *(row.id for row in plan.week.held)]:
        if key not in counts:
            yield Fault(_("It is neither scheduled nor listed as left out."), (key,))
    for key, count in counts.items():
        if count > 1:
            yield Fault(_("It is listed {count} times.", count=count), (key,))


def requested(plan: Plan) -> Faults:
    held = {row.id for row in plan.week.held}
    for booking in plan.schedule.surgeries:
        if booking.id in plan.wanted or booking.id in plan.started:
            continue
        if booking.id in held:
            yield Fault(_("It is scheduled, but its request is held back."), (booking.id,))
        else:
            yield Fault(_("It is scheduled, but is not among the week's requests."), (booking.id,))
    for entry in plan.schedule.unscheduled:
        if entry.id not in plan.wanted and entry.id not in held:
            yield Fault(_("It is listed as left out, but is not among the week's requests."), (entry.id,))


def reason_given(plan: Plan) -> Faults:
    for entry in plan.schedule.unscheduled:
        if not entry.reason.strip():
            yield Fault(_("It is left out with no reason."), (entry.id,))


def really_started(plan: Plan) -> Faults:
    """Being marked as started lifts a surgery's rules, so the mark must be true."""
    planned_at = plan.schedule.planned_at
    for surgery in plan.surgeries:
        if surgery.started and (planned_at is None or surgery.booking.start >= planned_at):
            yield Fault(_("It is marked as started before its time has come."), (surgery.id,))


def past_untouched(plan: Plan, previous: Schedule) -> Faults:
    planned_at = plan.schedule.planned_at
    was_past = [b for b in previous.surgeries if planned_at is not None and b.start < planned_at]
    is_past = [surgery.booking for surgery in plan.surgeries if surgery.started]
    for change in changes_between(was_past, is_past, still_wanted=()):
        if change.before is None:
            yield Fault(_("It is marked as started, but was not published for that time."), (change.id,))
        else:
            yield Fault(_("It had already started, so it must stay as published."), (change.id,))


def changes_exact(plan: Plan, previous: Schedule) -> Faults:
    still_wanted = plan.wanted | {row.id for row in plan.week.held}
    true = Counter(changes_between(previous.surgeries, plan.schedule.surgeries, still_wanted))
    stated = Counter(plan.schedule.changes)
    for key in sorted({change.id for change in (true - stated) + (stated - true)}):
        yield Fault(_("The list of changes does not say truly what happened to it."), (key,))
