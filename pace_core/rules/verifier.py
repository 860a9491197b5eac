"""Every rule, in the order in which breaches are reported. A rule's name is its function's."""

from pace_core.i18n import speaking
from pace_core.model import Schedule, Week
from pace_core.rules import accounts, sharing, single
from pace_core.rules.plan import Breach, Plan

SINGLE_RULES = (
    single.duration,
    single.working_day,
    single.theatre_hours,
    single.slot,
    single.fixed_start,
    single.dates,
    single.not_in_the_past,
    single.room_allowed,
    single.room_open,
    single.team_complete,
    single.team_qualified,
    single.team_on_duty,
)
WEEK_RULES = (
    accounts.right_week,
    accounts.listed_once,
    accounts.requested,
    accounts.reason_given,
    accounts.really_started,
    sharing.one_surgery_a_room,
    sharing.cleaning,
    sharing.one_surgery_a_person,
    sharing.daily_hours,
    sharing.equipment,
    sharing.beds,
)
REPLANNING_RULES = (accounts.past_untouched, accounts.changes_exact)


def verify(week: Week, schedule: Schedule, *, previous: Schedule | None = None) -> list[Breach]:
    """Every rule that the schedule breaks; none means that it may be published.

    With `previous`, what had started must be untouched, and `schedule.changes` the exact difference.
    """
    plan = Plan(week, schedule)
    with speaking(week.settings.hospital.language):
        breaches = [
            Breach(rule.__name__, (surgery.id,), message)
            for surgery in plan.surgeries
            if surgery.id in plan.wanted and not surgery.started
            for rule in SINGLE_RULES
            for message in rule(plan, surgery)
        ]
        breaches += [Breach(rule.__name__, f.ids, f.message) for rule in WEEK_RULES for f in rule(plan)]
        if previous is not None:
            breaches += [
                Breach(rule.__name__, fault.ids, fault.message)
                for rule in REPLANNING_RULES
                for fault in rule(plan, previous)
            ]
    return breaches
