from dataclasses import replace
from datetime import date, timedelta

import pytest

from pace_core.model import (
    Absence,
    BedUnit,
    Change,
    ChangeKind,
    CleaningRule,
    Edit,
    Equipment,
    HeldRequest,
    Person,
    Request,
    Role,
    Room,
    Schedule,
    Unscheduled,
    changes_between,
)
from pace_core.rules import verifier, verify
from tests.builders import MONDAY, at, book, make_week, span

A, B, C = (Request(id=key, duration=60) for key in "ABC")
ADA = Person("Ada", Role.SURGEON)
ROOMS = ("OR 1", "OR 2", "OR 3")
TUESDAY = date(2027, 1, 12)


def plan(*bookings, **fields):
    return Schedule(**{"week_start": MONDAY, "surgeries": bookings} | fields)


def broken(week, schedule, **previous):
    return [(breach.rule, "".join(breach.ids)) for breach in verify(week, schedule, **previous)]


def alone(start="mon 07:00", room="OR 1", team=None, roster=None, **fields):
    request = replace(A, **fields)
    return make_week([request], **roster or {}), plan(book(request, start, room, **team or {}))


def pair(start, room="OR 2", roster=None, **fields):
    """A is in OR 1 from 07:00 to 08:00 on Monday, and B, which is like it, is where it is told."""
    first, second = replace(A, **fields), replace(B, **fields)
    week = make_week([first, second], ROOMS, **roster or {})
    return week, plan(book(first, "mon 07:00"), book(second, start, room))


def with_ada(start="mon 07:00", named=False, absences=(), **person):
    return alone(
        start,
        specialty="ENT",
        surgeons=("Ada",) if named else (),
        team={"surgeons": ("Ada",)},
        roster={"staff": [replace(ADA, **person)], "absences": absences},
    )


LASER = {"equipment": [Equipment("Laser", 1, turnaround=15)]}
ICU = {"beds": [BedUnit("ICU", 1)]}
NURSES = {"staff": [Person(name, Role.NURSE) for name in ("Nia", "Noor")]}
ANAESTHETIST = {"staff": [Person("Ali", Role.ANAESTHETIST)]}
EYE_ROOM = {"rooms": [Room("OR 1", ("Eyes",))]}
SPLIT_DAY = (span("mon 07:00-08:00"), span("mon 08:15-12:00"))
A_AT_SEVEN = book(A, "mon 07:00")

BREACHES = [
    ("duration", "A", make_week([replace(A, duration=61)]), plan(A_AT_SEVEN)),
    ("working_day", "A", *alone("sat 07:00")),
    ("working_day", "A", replace(make_week([A]), closed=frozenset([MONDAY])), plan(A_AT_SEVEN)),
    ("theatre_hours", "A", *alone("mon 06:45")),
    ("theatre_hours", "A", *alone("mon 19:15")),
    ("theatre_hours", "A", *alone("mon 19:00", duration=121)),
    ("slot", "A", *alone("mon 07:10")),
    ("slot", "A", *alone("mon 07:00:30")),
    ("fixed_start", "A", *alone(fixed_start=at("mon 07:10"))),
    ("dates", "A", *alone(earliest=TUESDAY)),
    ("dates", "A", *alone("wed 07:00", latest=TUESDAY)),
    ("not_in_the_past", "A", make_week([A]), plan(A_AT_SEVEN, planned_at=at("mon 07:01"))),
    ("room_allowed", "A", *alone(room="Car park")),
    ("room_allowed", "A", *alone(roster=EYE_ROOM)),
    ("room_allowed", "A", *alone(rooms=("OR 2",))),
    ("room_allowed", "A", *alone(rooms=("OR 1",), fixed_room="OR 2")),
    ("room_open", "A", *alone("mon 07:30", roster={"rooms": [Room("OR 1", shifts=SPLIT_DAY)]})),
    ("room_open", "A", *alone(roster={"absences": [Absence("OR 1", span("mon 07:59-09:00"))]})),
    ("team_complete", "A", *alone(surgeons=("Ada", "Bo"), team={"surgeons": ("Ada", "Cy")})),
    ("team_complete", "A", *alone(roster={"staff": [ADA]})),
    ("team_complete", "A", *alone(roster=ANAESTHETIST)),
    (
        "team_complete",
        "A",
        *alone(needs_anaesthetist=False, roster=ANAESTHETIST, team={"anaesthetist": "Ali"}),
    ),
    ("team_complete", "A", *alone(nurses=2, roster=NURSES, team={"nurses": ("Nia",)})),
    ("team_complete", "A", *alone(nurses=2, roster=NURSES, team={"nurses": ("Nia", "Nia")})),
    ("team_complete", "A", *alone(team={"nurses": ("Nia",)})),
    ("team_qualified", "A", *alone(roster=NURSES, team={"nurses": ("Nobody",)})),
    ("team_qualified", "A", *with_ada(specialties=("Eyes",))),
    ("team_on_duty", "A", *with_ada("mon 07:30", shifts=SPLIT_DAY)),
    ("team_on_duty", "A", *with_ada(absences=[Absence("Ada", span("mon 06:00-07:01"))])),
    ("right_week", "", make_week(), plan(week_start=MONDAY + timedelta(weeks=1))),
    ("listed_once", "A", make_week([A]), plan()),
    ("listed_once", "A", make_week([A]), plan(A_AT_SEVEN, unscheduled=(Unscheduled("A", "Full."),))),
    ("listed_once", "H", replace(make_week(), held=(HeldRequest(id="H", reason="No duration."),)), plan()),
    ("requested", "A", replace(make_week(), withdrawn=(A,)), plan(A_AT_SEVEN)),
    ("requested", "A", replace(make_week(), held=(HeldRequest(id="A", reason="?"),)), plan(A_AT_SEVEN)),
    ("requested", "A", make_week(), plan(unscheduled=(Unscheduled("A", "Full."),))),
    ("reason_given", "A", make_week([A]), plan(unscheduled=(Unscheduled("A", " "),))),
    ("really_started", "A", make_week([A]), plan(A_AT_SEVEN, started=("A",))),
    ("really_started", "A", make_week([A]), plan(A_AT_SEVEN, started=("A",), planned_at=at("mon 07:00"))),
    ("one_surgery_a_room", "AB", *pair("mon 07:45", "OR 1")),
    ("cleaning", "AB", *pair("mon 08:15", "OR 1")),
    ("cleaning", "AB", *pair("mon 08:30", "OR 1", {"cleaning": [CleaningRule("A", "same", 31)]})),
    ("one_surgery_a_person", "AB", *pair("mon 07:45", surgeons=("Ada",))),
    (
        "daily_hours",
        "AB",
        *pair("mon 12:00", surgeons=("Ada",), roster={"staff": [replace(ADA, max_daily_minutes=119)]}),
    ),
    ("equipment", "AB", *pair("mon 08:00", roster=LASER, equipment=("Laser",))),
    (
        "equipment",
        "A",
        *alone(
            equipment=("Laser",), roster=LASER | {"absences": [Absence("Laser", span("mon 08:10-09:00"))]}
        ),
    ),
    ("beds", "AB", *pair("tue 07:00", roster=ICU, recovery="ICU", recovery_minutes=1441)),
    ("beds", "A", *alone(recovery="ICU")),
]

JUST_ALLOWED = [
    alone("mon 19:00", duration=120),
    alone("mon 07:10", fixed_start=at("mon 07:10")),
    alone("tue 07:00", earliest=TUESDAY, latest=TUESDAY),
    alone("fri 07:00", latest=MONDAY - timedelta(days=1)),
    alone(roster=EYE_ROOM, rooms=("OR 1",)),
    alone(roster=EYE_ROOM, rooms=("OR 2",), fixed_room="OR 1"),
    with_ada(named=True, specialties=("Eyes",)),
    with_ada(shifts=SPLIT_DAY, absences=[Absence("Ada", span("mon 08:00-09:00"))]),
    pair("mon 08:30", "OR 1"),
    pair("mon 08:00", "OR 1", {"cleaning": [CleaningRule("*", "*", 0), CleaningRule("*", "*", 45, 61)]}),
    pair("mon 08:00", surgeons=("Ada",), roster={"staff": [replace(ADA, max_daily_minutes=120)]}),
    pair("mon 08:15", roster=LASER, equipment=("Laser",)),
    pair("tue 07:00", roster=ICU, recovery="ICU", recovery_minutes=1440),
]


@pytest.mark.parametrize(("rule", "ids", "week", "schedule"), BREACHES, ids=[case[0] for case in BREACHES])
def test_a_broken_rule_is_reported_and_no_other(rule, ids, week, schedule):
    assert broken(week, schedule) == [(rule, ids)]


def test_every_rule_is_broken_above():
    rules = {rule.__name__ for rule in verifier.SINGLE_RULES + verifier.WEEK_RULES}
    assert {case[0] for case in BREACHES} == rules


@pytest.mark.parametrize(("week", "schedule"), JUST_ALLOWED)
def test_the_very_limit_of_a_rule_is_allowed(week, schedule):
    assert broken(week, schedule) == []


def test_a_clash_says_who_when_and_against_whom():
    (breach,) = verify(*pair("mon 07:45", surgeons=("Ada",)))
    assert str(breach) == "A, B: Ada is in two surgeries at once on Monday 11 January at 07:45."


def test_taking_a_surgery_out_can_make_its_neighbours_clash():
    week = make_week([A, B, C], cleaning=[CleaningRule("*", "*", 0), CleaningRule("A", "C", 90)])
    last = book(C, "mon 09:00")
    assert broken(week, plan(A_AT_SEVEN, book(B, "mon 08:00"), last)) == []
    assert broken(week, plan(A_AT_SEVEN, last, unscheduled=(Unscheduled("B", "Ill."),))) == [
        ("cleaning", "AC")
    ]


def test_an_edit_fixes_its_surgery_and_may_leave_the_slots():
    week, edits = make_week([A]), (Edit(id="A", start=at("mon 07:10"), room="OR 1"),)
    assert broken(week, plan(book(A, "mon 07:10"), edits=edits)) == []
    assert broken(week, plan(A_AT_SEVEN, edits=edits)) == [("fixed_start", "A")]


def test_history_is_exempt_but_holds_its_room_against_the_others():
    week = make_week([replace(B, duration=5), C])
    history = (A_AT_SEVEN, book(B, "mon 07:10"))
    fields = {"started": ("A", "B"), "planned_at": at("mon 07:30")}
    assert broken(week, plan(*history, book(C, "mon 08:45"), **fields)) == []
    assert broken(week, plan(*history, book(C, "mon 08:30"), **fields)) == [("cleaning", "BC")]


@pytest.mark.parametrize(
    ("bookings", "started", "culprits"),
    [
        ((A_AT_SEVEN, book(B, "wed 07:00")), ("A",), ""),
        ((book(A, "tue 07:00"), book(B, "wed 07:00")), (), "A"),
        ((book(A, "mon 07:00", "OR 2"), book(B, "wed 07:00")), ("A",), "A"),
        ((A_AT_SEVEN, book(B, "mon 09:00")), ("A", "B"), "B"),
    ],
)
def test_the_past_stays_as_published(bookings, started, culprits):
    previous = plan(A_AT_SEVEN, book(B, "tue 07:00"))
    changes = changes_between(previous.surgeries, bookings, "AB")
    schedule = plan(*bookings, started=started, planned_at=at("mon 12:00"), changes=changes)
    found = broken(make_week([A, B], ROOMS), schedule, previous=previous)
    assert found == [("past_untouched", key) for key in culprits]


def test_changes_must_be_exactly_the_difference():
    week, previous, moved = make_week([A]), plan(A_AT_SEVEN), book(A, "tue 07:00")
    change = Change("A", ChangeKind.MOVED, A_AT_SEVEN, moved)
    assert broken(week, plan(moved, changes=(change,)), previous=previous) == []
    assert broken(week, plan(moved), previous=previous) == [("changes_exact", "A")]
    assert broken(week, plan(A_AT_SEVEN, changes=(change,)), previous=previous) == [("changes_exact", "A")]
