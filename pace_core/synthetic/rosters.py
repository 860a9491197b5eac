"""A synthetic hospital's rooms, people, equipment and beds."""

from heapq import nlargest
from random import Random

from pace_core.model import ALWAYS, DAY, BedUnit, CleaningRule, Equipment, Person, Role, Room, Roster, Span
from pace_core.synthetic.hospitals import Hospital
from pace_core.synthetic.procedures import SPECIALTIES, TURNAROUNDS

_SURGEON_HOURS = ((7, 14), (7, 19), (7, 21), (12, 21))
_POOL_HOURS = ((7, 13), (7, 19), (7, 19), (9, 21), (13, 21))
_MAJOR_SPECIALTIES = ("Cardiac", "Neurosurgery")
_DAY_CASE_SPECIALTIES = ("Ophthalmology", "ENT", "Urology", "Gynaecology")


def hours(day: int, first: float, last: float) -> Span:
    return Span(day * DAY + round(first * 60), day * DAY + round(last * 60))


def draw_roster(hospital: Hospital, random: Random) -> Roster:
    recovery_beds = hospital.rooms * 2 // 3 if hospital.is_pooled else hospital.rooms + 1
    return Roster(
        rooms=tuple(_room(hospital, number, random) for number in range(1, hospital.rooms + 1)),
        staff=_staff(hospital, random),
        equipment=tuple(
            Equipment(name, quantity, turnaround)
            for (name, turnaround), quantity in zip(TURNAROUNDS.items(), hospital.equipment, strict=True)
        ),
        beds=(BedUnit("PACU", recovery_beds), BedUnit("ICU", hospital.icu_beds)),
        cleaning=_cleaning(hospital),
    )


def _room(hospital: Hospital, number: int, random: Random) -> Room:
    name = f"OR {number:02}"
    if not hospital.has_shifts:
        return Room(name)
    specialties: tuple[str, ...] = ()
    if number > 0.9 * hospital.rooms:
        specialties = _DAY_CASE_SPECIALTIES
    elif number > 0.45 * hospital.rooms:
        specialties = tuple(each.name for each in SPECIALTIES if each.name not in _MAJOR_SPECIALTIES)
    shifts = tuple(hours(day, 7, 13 if random.random() < 0.08 else 21) for day in range(5))
    return Room(name, specialties, shifts)


def _staff(hospital: Hospital, random: Random) -> tuple[Person, ...]:
    posts: dict[Role, list[tuple[str, ...]]] = {
        Role.SURGEON: [(specialty,) for specialty in _surgeons_specialties(hospital)],
        Role.ANAESTHETIST: [()] * hospital.anaesthetists,
        Role.NURSE: [()] * hospital.nurses,
    }
    return tuple(
        Person(
            f"{role.title()} {number:03}",
            role,
            covered,
            _shifts(role, random) if hospital.has_shifts else ALWAYS,
            email=f"{role}{number}@hospital.example",
        )
        for role in Role
        for number, covered in enumerate(posts[role], 1)
    )


def _surgeons_specialties(hospital: Hospital) -> list[str]:
    """Apportioned by cases, so that those with long operations are busy; a pool is sized by its minutes."""
    count = hospital.surgeons
    claims = [
        (each.share * (each.typical_minutes if hospital.is_pooled else 1) / (2 * held + 1), each.name)
        for each in SPECIALTIES
        for held in range(count)
    ]
    return [name for _, name in nlargest(count, claims)]


def _shifts(role: Role, random: Random) -> tuple[Span, ...]:
    choices = _SURGEON_HOURS if role is Role.SURGEON else _POOL_HOURS
    days = random.sample(range(5), random.choice((3, 3, 4, 4, 5) if role is Role.SURGEON else (4, 5)))
    return tuple(hours(day, *random.choice(choices)) for day in sorted(days))


def _cleaning(hospital: Hospital) -> tuple[CleaningRule, ...]:
    usual: tuple[CleaningRule, ...]
    if hospital.is_pooled:
        usual = (CleaningRule("*", "same", 30), CleaningRule("*", "other", 45))
    elif hospital.has_shifts:
        usual = (CleaningRule("*", "*", 15), CleaningRule("*", "other", 30), CleaningRule("*", "*", 45, 300))
    else:
        usual = (
            CleaningRule("*", "*", 30),
            CleaningRule("*", "other", 60, 120),
            CleaningRule("*", "*", 60, 300),
        )
    return (*usual, CleaningRule("contaminated", "*", 60))
