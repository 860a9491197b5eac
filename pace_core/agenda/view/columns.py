"""The columns of a printed list, and the size of type at which a list fits its page."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from math import ceil

from pace_core.agenda.view.cases import Case
from pace_core.agenda.view.lists import RoomList
from pace_core.i18n import _

TYPE_SIZES = (10.5, 9.5, 8.5)
"""In points. A list too long for the smallest runs on to further pages."""
_TABLE_WIDTH, _TABLE_HEIGHT = 785, 465  # Points of an A4 landscape page, under its heading.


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
        ("time", _("Time"), 9.6, True),
        ("patient", _("Patient") if named else _("Id"), 13.5 if named else 9, True),
        ("procedure", _("Procedure"), 21, True),
        ("surgeons", _("Surgeon"), 11.5, any(case.booking.surgeons for case in cases)),
        (
            "team",
            _("Anaesthetist / nurses"),
            14.5,
            any(len(c.booking.team) > len(c.booking.surgeons) for c in cases),
        ),
        ("equipment", _("Equipment"), 10, any(case.equipment for case in cases)),
        ("bed", _("Bed after"), 6.9, any(case.bed for case in cases)),
        ("notes", _("Warnings and notes"), 15, True),
    ]
    total = sum(width for _key, _heading, width, shown in columns if shown)
    return tuple(Column(key, heading, width / total) for key, heading, width, shown in columns if shown)


def type_size(room: RoomList, columns: Collection[Column]) -> float:
    """From an estimate of the lines of text: laying a page out to measure it would double the work."""
    for size in TYPE_SIZES:
        lines = sum(_lines(case, columns, size) + 0.6 for case in room.cases)
        lines += 1.05 * sum(map(bool, room.gaps)) + len(room.removed) + 2 * bool(room.removed)
        if lines * size * 1.2 <= _TABLE_HEIGHT:
            return size
    return TYPE_SIZES[-1]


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
