"""A synthetic hospital's waiting list."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from random import Random

from pace_core.model import DAY, Person, Request, Role, Roster
from pace_core.synthetic.hospitals import Hospital
from pace_core.synthetic.procedures import SPECIALTIES, Procedure

_LONGEST_MINUTES = 600


def draw_requests(hospital: Hospital, roster: Roster, monday: date, random: Random) -> tuple[Request, ...]:
    specialties = random.choices(SPECIALTIES, [each.share for each in SPECIALTIES], k=hospital.surgeries)
    procedures = [random.choice(specialty.procedures) for specialty in specialties]
    durations = _durations(hospital, procedures, random)
    surgeons = [person for person in roster.staff if person.role is Role.SURGEON]
    teams = {each.name: [s for s in surgeons if each.name in s.specialties] for each in SPECIALTIES}
    load: Counter[str] = Counter()
    requests = []
    for number, (specialty, procedure, duration) in enumerate(
        zip(specialties, procedures, durations, strict=True), 1
    ):
        # The least busy of a few, so that work is spread unevenly but nobody gets all of it.
        surgeon = min(random.choices(teams[specialty.name], k=4), key=lambda person: load[person.name])
        duration = min(duration, max(end - start for start, end in surgeon.shifts))
        load[surgeon.name] += duration
        request = Request(
            id=f"C{number:04}",
            patient=f"Patient {number:04}",
            procedure=procedure.name,
            specialty=specialty.name,
            duration=duration,
            surgeons=() if hospital.is_pooled else (surgeon.name,),
            needs_anaesthetist=procedure.anaesthesia != "Local",
            nurses=2 if duration > 270 and not hospital.is_pooled else 1,
            equipment=(procedure.equipment,) if procedure.equipment else (),
            contaminated=random.random() < 0.05,
        )
        request = _with_recovery(request, procedure, random)
        requests.append(_with_urgency(request, surgeon, monday, random) if hospital.has_shifts else request)
    return tuple(requests)


def _durations(hospital: Hospital, procedures: list[Procedure], random: Random) -> list[int]:
    """Log-normal about each procedure's typical length, scaled to the hospital's mean."""
    step = 1 if hospital.is_pooled else hospital.slot_minutes
    drawn = [procedure.typical_minutes * random.lognormvariate(0, 0.25) for procedure in procedures]
    scale = hospital.mean_duration * len(drawn) / sum(drawn)
    return [min(max(30, round(minutes * scale / step) * step), _LONGEST_MINUTES) for minutes in drawn]


def _with_recovery(request: Request, procedure: Procedure, random: Random) -> Request:
    if not request.needs_anaesthetist:
        return request
    if random.random() < procedure.icu_chance:
        return replace(request, recovery="ICU", recovery_minutes=DAY)
    return replace(request, recovery="PACU", recovery_minutes=random.choice((60, 60, 90, 120)))


def _with_urgency(request: Request, surgeon: Person, monday: date, random: Random) -> Request:
    """Most pressing cases have a deadline, which their surgeon's shifts allow."""
    (priority,) = random.choices((1, 2, 3), (1, 3, 6))
    if priority > 1 or random.random() < 0.4:
        return replace(request, priority=priority)
    first_day = min(start // DAY for start, end in surgeon.shifts if end - start >= request.duration)
    return replace(request, priority=1, latest=monday + timedelta(days=max(first_day, random.randint(1, 3))))
