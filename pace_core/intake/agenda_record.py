"""The hidden sheet of agenda.xlsx: which revision it is, and what was published."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from pace_core.i18n import _
from pace_core.intake.files import Book, load
from pace_core.intake.names import split_list
from pace_core.intake.own_workbooks import AGENDA_MARKER, stamp_sheet
from pace_core.model import Booking, InputRefusedError, Place, Problem

_WIDEST_ROW = 8


class AgendaStamp(NamedTuple):
    monday: date
    revision: int
    draft: bool = False
    made_at: datetime | None = None


@dataclass(frozen=True)
class AgendaRecord:
    stamp: AgendaStamp
    headers: dict[str, str]
    """As printed, by field."""
    sheets: frozenset[str]
    bookings: dict[str, Booking]


def agenda_stamp(path: Path) -> AgendaStamp:
    """Raises `InputRefusedError` for any file but an agenda workbook."""
    return read_record(load(path)).stamp


def read_record(book: Book) -> AgendaRecord:
    sheet = stamp_sheet(book, AGENDA_MARKER)
    if sheet is None:
        message = _(
            "It is not an agenda that PACE wrote. Edit the agenda.xlsx from the outbox, keeping its sheets."
        )
        raise InputRefusedError([Problem(message, Place(book.name))])
    lines = defaultdict(list)
    for _number, cells in sorted(sheet.rows.items()):
        lines[cells.get(1)].append([str(cells.get(column, "")) for column in range(2, _WIDEST_ROW + 1)])
    try:
        return _record(lines)
    except (LookupError, ValueError):
        message = _("Its hidden sheet was changed. Make the edits again in the agenda.xlsx from the outbox.")
        raise InputRefusedError([Problem(message, sheet.place())]) from None


def _record(lines: defaultdict[str | None, list[list[str]]]) -> AgendaRecord:
    stamp = AgendaStamp(
        date.fromisoformat(lines["week"][0][0]),
        int(lines["revision"][0][0]),
        any(line[0] == "yes" for line in lines["draft"]),
        next((datetime.fromisoformat(line[0]) for line in lines["made_at"]), None),
    )
    headers = {name: header for name, header, *_rest in lines["column"]}
    if "id" not in headers:
        raise ValueError("no id column")
    bookings = {
        key: Booking(
            id=key,
            start=datetime.fromisoformat(start),
            end=datetime.fromisoformat(end),
            room=room,
            surgeons=tuple(split_list(surgeons)),
            anaesthetist=anaesthetist or None,
            nurses=tuple(split_list(nurses)),
        )
        for key, start, end, room, surgeons, anaesthetist, nurses in lines["booking"]
    }
    return AgendaRecord(stamp, headers, frozenset(line[0] for line in lines["sheet"]), bookings)
