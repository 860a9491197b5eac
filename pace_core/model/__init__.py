"""The values that every stage passes on: frozen, typed and free of I/O."""

from pace_core.model.figures import changes_between, measure, room_lists
from pace_core.model.problem import InputRefusedError, Place, Problem
from pace_core.model.request import CLINICAL_KINDS, Edit, HeldRequest, Request
from pace_core.model.revision import Revision
from pace_core.model.roster import (
    ALWAYS,
    DAY,
    DEFAULT_CLEANING_MINUTES,
    Absence,
    BedUnit,
    CleaningRule,
    Equipment,
    Person,
    Role,
    Room,
    Roster,
    Span,
    joined,
)
from pace_core.model.schedule import Booking, Change, ChangeKind, Metrics, Schedule, Unscheduled
from pace_core.model.schedule_json import schedule_from_json, schedule_to_json
from pace_core.model.settings import WEEKDAYS, Settings
from pace_core.model.week import Week, monday_of, week_label

__all__ = [
    "ALWAYS",
    "CLINICAL_KINDS",
    "DAY",
    "DEFAULT_CLEANING_MINUTES",
    "WEEKDAYS",
    "Absence",
    "BedUnit",
    "Booking",
    "Change",
    "ChangeKind",
    "CleaningRule",
    "Edit",
    "Equipment",
    "HeldRequest",
    "InputRefusedError",
    "Metrics",
    "Person",
    "Place",
    "Problem",
    "Request",
    "Revision",
    "Role",
    "Room",
    "Roster",
    "Schedule",
    "Settings",
    "Span",
    "Unscheduled",
    "Week",
    "changes_between",
    "joined",
    "measure",
    "monday_of",
    "room_lists",
    "schedule_from_json",
    "schedule_to_json",
    "week_label",
]
