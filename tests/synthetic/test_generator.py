from datetime import timedelta
from statistics import fmean, stdev

import pytest

from pace_core.intake import read_week
from pace_core.model import DAY, Role
from pace_core.synthetic import KINDS, generate_week
from tests.builders import MONDAY, WEEKS
from tests.strategies import small_week


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "tenfold"])
def test_the_seed_decides_the_week(kind):
    assert generate_week(kind, 1, MONDAY) == generate_week(kind, 1, MONDAY + timedelta(days=3))
    assert generate_week(kind, 1, MONDAY).requests != generate_week(kind, 2, MONDAY).requests


@pytest.mark.parametrize(
    ("kind", "surgeries", "rooms"),
    [("h1", 162, 7), ("h2", 192, 12), ("h3", 216, 18), ("h4", 266, 16), ("tenfold", 2660, 160)],
)
def test_the_weeks_have_the_papers_sizes(kind, surgeries, rooms):
    week = generate_week(kind, 1, MONDAY)
    assert (len({request.id for request in week.requests}), len(week.roster.rooms)) == (surgeries, rooms)


@pytest.mark.parametrize("seed", range(5))
def test_with_shifts_each_request_fits_a_shift_of_its_surgeon_by_its_deadline(seed):
    week = generate_week("shifts", seed, MONDAY)
    staff = {person.name: person for person in week.roster.staff}
    for request in week.requests:
        last_day = request.latest.weekday() if request.latest else 4
        shifts = staff[request.surgeons[0]].shifts
        assert any(end - start >= request.duration and start // DAY <= last_day for start, end in shifts)


def statistics(week):
    requests, staff = week.requests, week.roster.staff
    return {
        "mean duration": fmean(request.duration for request in requests),
        "spread of durations": stdev(request.duration for request in requests),
        "surgeons who operate": len({request.surgeons for request in requests}),
        "equipment": fmean(len(request.equipment) for request in requests),
        "beds": fmean(request.recovery is not None for request in requests),
        "nurses": fmean(request.nurses for request in requests),
        "cleaning": fmean(map(week.roster.cleaning_between, requests, requests[1:])),
        "surgeons' hours": sum(b - a for p in staff if p.role is Role.SURGEON for a, b in p.shifts),
        "others' hours": sum(b - a for p in staff if p.role is not Role.SURGEON for a, b in p.shifts),
    }


@pytest.mark.parametrize("kind", ["h1", "h2", "h3", "h4", "shifts", "overloaded"])
def test_a_kind_is_like_the_benchmark_week_of_its_name(kind):
    folder = WEEKS / kind
    week = read_week(
        folder / "requests.xlsx", folder / "roster.xlsx", config=folder / "pace.toml", week=MONDAY
    )
    drawn = [statistics(generate_week(kind, seed, MONDAY)) for seed in range(8)]
    means = {name: fmean(each[name] for each in drawn) for name in drawn[0]}
    assert means == pytest.approx(statistics(week), rel=0.16)


def test_a_pooled_week_names_no_surgeon_and_leaves_the_slots():
    week = generate_week("pooled", 1, MONDAY)
    covered = {person.specialties for person in week.roster.staff}
    assert all(not request.surgeons and (request.specialty,) in covered for request in week.requests)
    assert fmean(request.duration % 15 != 0 for request in week.requests) > 0.8


def test_an_overloaded_week_has_more_work_than_room_time():
    week = generate_week("overloaded", 1, MONDAY)
    room_time = sum(end - start for room in week.roster.rooms for start, end in room.shifts)
    assert sum(request.duration for request in week.requests) > room_time


def test_an_unknown_kind_is_refused_with_the_known_ones():
    with pytest.raises(ValueError, match="h1, h2"):
        generate_week("h5", 1, MONDAY)


def test_small_weeks_mix_all_the_rules():
    weeks = [small_week(seed) for seed in range(40)]
    requests = [request for week in weeks for request in week.requests]
    for field in ("fixed_start", "fixed_room", "rooms", "earliest", "latest", "equipment", "recovery"):
        assert {bool(getattr(request, field)) for request in requests} == {True, False}, field
    for role in Role:
        assert {any(person.role is role for person in week.roster.staff) for week in weeks} == {True, False}
    assert any(person.max_daily_minutes for week in weeks for person in week.roster.staff)
    assert any(week.roster.absences for week in weeks)
    assert any(60 % week.settings.calendar.slot_minutes for week in weeks)
    assert any(
        week.roster.cleaning_between(a, c)
        > week.roster.cleaning_between(a, b) + b.duration + week.roster.cleaning_between(b, c)
        for week in weeks
        for a in week.requests
        for b in week.requests
        for c in week.requests
        if a != b != c != a
    )
