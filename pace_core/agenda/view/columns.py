"""The columns of a printed list, and the size of type at which a list fits its page."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from pace_core.agenda.view.cases import Case
from pace_core.agenda.view.lists import RoomList
from pace_core.i18n import _

_TABLE_WIDTH, _TABLE_HEIGHT = 785, 465  # Points of an A4 landscape page, under its heading.


class Fit(NamedTuple):
    size: float
    """Of the type, in points."""
    padding: float
    """Above and below a row's text, in ems."""


_ROOMIEST_FIRST = (Fit(10.5, 0.7), Fit(10.5, 0.45), Fit(10.5, 0.25), Fit(9.5, 0.25), Fit(8.5, 0.2))
_RUNNING_ON = Fit(9.5, 0.3)


@dataclass(frozen=True, slots=True)
class Column:
    key: str
    heading: str
    share: float
    """Of the table's width."""


def list_columns(cases: Sequence[Case]) -> tuple[Column, ...]:
    """A column that is empty all week gives its room to the others."""
    named = any(case.patient for case in cases)
    columns = [
        ("time", _("Time"), 9.4, True),
        ("patient", _("Patient") if named else _("Id"), 13 if named else 9, True),
        ("procedure", _("Procedure"), 26 if any(case.details for case in cases) else 20, True),
        ("surgeons", _("Surgeon"), 11, any(case.booking.surgeons for case in cases)),
        (
            "team",
            _("Anaesthetist / nurses"),
            13.5,
            any(len(c.booking.team) > len(c.booking.surgeons) for c in cases),
        ),
        ("equipment", _("Equipment"), 9.8, any(case.equipment for case in cases)),
        ("bed", _("Bed after"), 6.4, any(case.bed for case in cases)),
        ("notes", _("Warnings and notes"), 13.5, True),
    ]
    total = sum(width for _key, _heading, width, shown in columns if shown)
    return tuple(Column(key, heading, width / total) for key, heading, width, shown in columns if shown)


def fit_to_page(room: RoomList, columns: Collection[Column]) -> Fit:
    """From an estimate of the lines of text: laying a page out to measure it would double the work."""
    asides = sum(map(bool, room.gaps)) + 1.1 * len(room.removed) + 1.6 * bool(room.removed)
    for fit in _ROOMIEST_FIRST:
        lines = asides + sum(_lines(case, columns, fit.size) for case in room.cases)
        if (lines * 1.18 + len(room.cases) * 2 * fit.padding) * fit.size <= _TABLE_HEIGHT:
            return fit
    return _RUNNING_ON


def _lines(case: Case, columns: Iterable[Column], size: float) -> float:
    booking, change = case.booking, case.change
    marks = (change.label, change.note) if change else ()
    paragraphs = {
        "time": ("start", "length"),
        "patient": (case.patient, booking.id),
        "procedure": (f"{case.procedure} {case.side}", case.small_print),
        "surgeons": booking.surgeons,
        "team": (booking.anaesthetist or "–", ", ".join(booking.nurses)),
        "equipment": case.equipment,
        "bed": (case.bed, case.bed_length),
        "notes": (*marks, *case.warnings, *case.notes.splitlines()),
    }
    letters = {column.key: (column.share * _TABLE_WIDTH - 8) / (size * 0.52) for column in columns}
    return max(sum(ceil(len(text) / width) for text in paragraphs[key]) for key, width in letters.items())
