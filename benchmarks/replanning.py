"""How many patients a change of plan moves, beside planning the rest of the week from nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from random import Random
from typing import NamedTuple

from benchmarks.bench import Bench, middle, note, solved
from pace_core.model import DAY, Absence, Booking, ChangeKind, Schedule, Span, Week
from pace_flows.tables import Table

WEEK_NAMES = ("h1", "h4", "shifts")
MONDAY_EVENING = 22 * 60
TUESDAY = Span(DAY, 2 * DAY)
URGENT_REQUESTS = 5
REPLANNING_SECONDS = 5


class Disruption(NamedTuple):
    week: Week
    hit: frozenset[str]
    """The patients whose own booking cannot stand."""


class Upheaval(NamedTuple):
    moved: int
    others_moved: int
    days_changed: int
    dropped: int
    restaffed: int
    added: int


def absent_surgeon(week: Week, published: Schedule, random: Random) -> Disruption:
    return _away_on_tuesday(week, published, lambda booking: booking.surgeons)


def closed_room(week: Week, published: Schedule, random: Random) -> Disruption:
    return _away_on_tuesday(week, published, lambda booking: [booking.room])


def urgent_additions(week: Week, published: Schedule, random: Random) -> Disruption:
    """Like cases that are booked for Tuesday or Wednesday, so that their surgeons are on duty in time."""
    models = [week.request_for(b) for b in published.surgeries if b.start.weekday() in (1, 2)]
    wednesday = week.monday + timedelta(days=2)
    urgent = (
        replace(request, id=f"urgent-{number}", priority=1, earliest=None, latest=wednesday, fixed_start=None)
        for number, request in enumerate(random.sample(models, min(URGENT_REQUESTS, len(models))), 1)
    )
    return Disruption(replace(week, requests=(*week.requests, *urgent)), frozenset())


DISRUPTIONS = {"absent surgeon": absent_surgeon, "closed room": closed_room, "five urgent": urgent_additions}


def replanning(bench: Bench) -> Iterator[Table]:
    seconds = REPLANNING_SECONDS * bench.scale
    rows = []
    for name, week in bench.weeks(WEEK_NAMES).items():
        note(f"{name}: replanning")
        now = week.moment(MONDAY_EVENING)
        figures = defaultdict(list)
        for seed in bench.seed_numbers:
            published = solved(week, bench.seconds_for(name), seed).schedule
            for label, disrupt in DISRUPTIONS.items():
                changed, hit = disrupt(week, published, Random(seed))
                kept, anew = (
                    solved(changed, seconds, seed, previous=published, now=now, fresh=fresh)
                    for fresh in (False, True)
                )
                fresh_upheaval = upheaval(anew.schedule, hit)
                figures[label].append(
                    (
                        len(hit),
                        *upheaval(kept.schedule, hit),
                        round(kept.seconds, 1),
                        fresh_upheaval.moved,
                        fresh_upheaval.days_changed,
                    )
                )
        rows += [[name, label, *map(middle, zip(*runs, strict=True))] for label, runs in figures.items()]
    header = ["hit", "moved", "of whom not hit", "to another day", "dropped", "restaffed", "added", "seconds"]
    yield Table(
        "Replanning",
        "On Monday night the surgeon, or the room, with most cases on Tuesday is lost for that day; or five "
        "requests of priority 1 arrive, due by Wednesday. Hit are the patients whose own booking cannot "
        "stand. The last two columns plan the rest of the week from nothing. "
        f"Medians of {bench.seeds} seeds, with a time limit of {seconds:g} s.",
        ["week", "change", *header, "fresh: moved", "fresh: to another day"],
        rows,
        label_columns=2,
    )


def upheaval(schedule: Schedule, hit: frozenset[str]) -> Upheaval:
    kinds = Counter(change.kind for change in schedule.changes)
    moved = [change for change in schedule.changes if change.kind is ChangeKind.MOVED]
    return Upheaval(
        moved=len(moved),
        others_moved=sum(change.id not in hit for change in moved),
        days_changed=sum(
            c.before.start.date() != c.after.start.date() for c in moved if c.before and c.after
        ),
        dropped=kinds[ChangeKind.DROPPED],
        restaffed=kinds[ChangeKind.RESTAFFED],
        added=kinds[ChangeKind.ADDED],
    )


def _away_on_tuesday(
    week: Week, published: Schedule, used_by: Callable[[Booking], Iterable[str]]
) -> Disruption:
    cases = defaultdict(set)
    for booking in published.surgeries:
        for name in used_by(booking) if booking.start.weekday() == 1 else ():
            cases[name].add(booking.id)
    if not cases:
        return Disruption(week, frozenset())
    busiest = max(sorted(cases), key=lambda name: len(cases[name]))
    roster = replace(week.roster, absences=(*week.roster.absences, Absence(busiest, TUESDAY)))
    return Disruption(replace(week, roster=roster), frozenset(cases[busiest]))
