"""A week of a named kind."""

from datetime import date
from random import Random

from pace_core.model import Settings, Week, monday_of
from pace_core.model.settings import CalendarSettings
from pace_core.synthetic.cases import draw_requests
from pace_core.synthetic.demo import dressed
from pace_core.synthetic.hospitals import HOSPITALS
from pace_core.synthetic.rosters import draw_roster
from pace_core.synthetic.tangled import tangled_week

KINDS = (*HOSPITALS, "rules")


def generate_week(kind: str, seed: int, monday: date) -> Week:
    """The same kind and seed give the same week, whichever Monday it is laid on."""
    if kind not in KINDS:
        raise ValueError(f"the kinds of week are {', '.join(KINDS)}")
    random, monday = Random(f"{kind} {seed}"), monday_of(monday)
    if kind == "rules":
        calendar = {"opens": "07:30", "last_start": "18:00", "closes": "20:00"}
        return tangled_week(random, monday, CalendarSettings.model_validate(calendar), size=45, rooms=3)
    hospital = HOSPITALS[kind]
    roster = draw_roster(hospital, random)
    week = Week(
        monday=monday,
        requests=draw_requests(hospital, roster, monday, random),
        roster=roster,
        settings=Settings(calendar=CalendarSettings(slot_minutes=hospital.slot_minutes)),
    )
    return dressed(week, random) if kind == "demo" else week
