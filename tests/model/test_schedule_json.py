import json

import pytest

from pace_core import Edit, InputRefusedError, Schedule, schedule_from_json
from pace_core.model import Metrics, Request, Unscheduled, changes_between, schedule_to_json
from tests.builders import MONDAY, at, book

CASE = Request(id="00123", duration=60, surgeons=("Cirurgiã Um",))
BEFORE, AFTER = book(CASE, "mon 07:00"), book(CASE, "tue 09:10", anaesthetist="X", nurses=("N", "M"))
SCHEDULE = Schedule(
    week_start=MONDAY,
    surgeries=(AFTER,),
    unscheduled=(Unscheduled("B", "No room."),),
    metrics=Metrics(makespan_minutes=1030, left_out_minutes=(0, 30, 0)),
    changes=changes_between([BEFORE], [AFTER], {CASE.id}),
    bottleneck="Room time.",
    notices=("An edit has lapsed.",),
    planned_at=at("mon 06:00"),
    started=("Z",),
    edits=(Edit(id=CASE.id, start=AFTER.start, room="OR 1", nurses=("N", "M"), anaesthetists=()),),
)


def changed(**keys):
    return json.dumps(json.loads(schedule_to_json(SCHEDULE)) | keys)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_field_comes_back(encoding):
    assert schedule_from_json(schedule_to_json(SCHEDULE).encode(encoding)) == SCHEDULE


def test_keys_that_a_later_release_adds_are_passed_over():
    assert schedule_from_json(changed(weather="fine")) == SCHEDULE


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (changed(format_version=2), "needs a newer PACE"),
        (changed(format_version="1"), "damaged"),
        (changed(surgeries=[{"id": "A"}]), "room is missing"),
        (changed(planned_at="2027-01-11T06:00Z"), "damaged"),
        (schedule_to_json(SCHEDULE)[:-30], "damaged"),
        ("[]", "damaged"),
    ],
    ids=["newer", "version as text", "part of a row", "a time zone", "cut off", "a list"],
)
def test_anything_else_is_refused_by_name(content, words):
    with pytest.raises(InputRefusedError) as refusal:
        schedule_from_json(content, "plan.json")
    (problem,) = refusal.value.problems
    assert (problem.place.file, words in problem.message) == ("plan.json", True)
