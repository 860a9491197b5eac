"""What makes the demo's week look like a theatre's own: clinical detail, notes and a few awkward cases."""

from dataclasses import replace
from datetime import timedelta
from random import Random

from pace_core.model import DAY, Absence, Person, Request, Role, Week
from pace_core.synthetic.procedures import SPECIALTIES
from pace_core.synthetic.rosters import hours

_GIVEN_NAMES = (
    "Ana", "Bruno", "Clara", "Davi", "Elena", "Farid", "Grace", "Hugo", "Inês", "João", "Keiko", "Luís",
    "Maya", "Nuno", "Olga", "Paulo", "Rita", "Samir", "Tereza", "Victor", "Wanda", "Yara",
)  # fmt: skip
_FAMILY_NAMES = ("Example", "Sample", "Fictitious", "Madeup", "Notreal", "Pretend", "Invented", "Imaginary")
_NOTES = (
    "Interpreter needed",
    "Difficult airway",
    "Pacemaker",
    "Anticoagulant stopped",
    "Penicillin allergy",
)
_FIRST_CASE_NOTES = ("Latex allergy", "Diabetic, on insulin")
_PROCEDURES = {procedure.name: procedure for each in SPECIALTIES for procedure in each.procedures}


def dressed(week: Week, random: Random) -> Week:
    names = [f"{given} {family}" for given in _GIVEN_NAMES for family in _FAMILY_NAMES]
    patients = random.sample(names, len(week.requests))
    requests = [_detailed(r, patient, random) for r, patient in zip(week.requests, patients, strict=True)]
    staff = {person.name: _with_usual_hours(person) for person in week.roster.staff}

    overdue, fixed, too_late, *_others = (n for n, r in enumerate(requests) if _is_routine(r))
    requests[overdue] = replace(requests[overdue], priority=1, latest=week.monday - timedelta(days=4))
    first_shift = staff[requests[fixed].surgeons[0]].shifts[0]
    requests[fixed] = replace(
        requests[fixed], fixed_start=week.moment(first_shift.start + 60), notes="Visiting specialist attends"
    )
    on_leave = requests[too_late].surgeons[0]
    requests[too_late] = replace(requests[too_late], priority=2, latest=week.monday)

    absences = (Absence(week.roster.rooms[3].name, hours(2, 7, 13)), Absence(on_leave, hours(0, 0, 24)))
    roster = replace(week.roster, staff=tuple(staff.values()), absences=absences)
    hospital = week.settings.hospital.model_copy(update={"name": "Example Hospital (synthetic data)"})
    settings = week.settings.model_copy(update={"hospital": hospital})
    return replace(week, requests=tuple(requests), roster=roster, settings=settings)


def _is_routine(request: Request) -> bool:
    return request.priority == 3 and request.duration <= 120 and not request.first_case


def _with_usual_hours(person: Person) -> Person:
    """Anaesthetists and nurses work whole days, so that they can see a room's list through."""
    if person.role is Role.SURGEON:
        return replace(person, max_daily_minutes=600)
    return replace(person, shifts=tuple(hours(shift.start // DAY, 7, 21) for shift in person.shifts))


def _detailed(request: Request, patient: str, random: Random) -> Request:
    procedure = _PROCEDURES[request.procedure]
    clinical = {
        "side": random.choice(("Left", "Right")) if procedure.has_side else "",
        "blood": "2 units" if request.recovery == "ICU" else "",
        "implants": procedure.implant,
        "position": procedure.position,
        "anaesthesia": procedure.anaesthesia,
    }
    request = replace(request, patient=patient, clinical=tuple(pair for pair in clinical.items() if pair[1]))
    if not request.contaminated and random.random() < 0.04:
        return replace(request, first_case=True, notes=random.choice(_FIRST_CASE_NOTES))
    return replace(request, notes=random.choice(_NOTES)) if random.random() < 0.1 else request
