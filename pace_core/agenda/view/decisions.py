"""What the coordinator has to look at: requests left out, overdue ones and notices."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from pace_core.agenda.view.changes import slot
from pace_core.agenda.view.patients import discreet, patient_label
from pace_core.agenda.view.words import folded, length, short_date
from pace_core.i18n import _
from pace_core.model import HeldRequest, Problem, Request, Schedule, Week


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Pending:
    """A row that could not be read has no priority or duration."""

    id: str
    patient: str
    procedure: str
    outcome: str
    """Why it is left out, or else when it is booked."""
    specialty: str = ""
    surgeons: tuple[str, ...] = ()
    priority: int | None = None
    minutes: int | None = None
    length: str = ""
    latest: date | None = None
    due: str = ""
    is_overdue: bool = False


def left_out(week: Week, schedule: Schedule) -> tuple[Pending, ...]:
    """Rows to be mended come first, then the most pressing."""
    held = {row.id: row for row in week.held}
    entries = (
        _pending(week, held.get(e.id) or week.request(e.id) or HeldRequest(id=e.id, reason=""), e.reason)
        for e in schedule.unscheduled
    )
    return tuple(sorted(entries, key=lambda e: (e.priority or 0, e.latest or date.max)))


def overdue(week: Week, schedule: Schedule) -> tuple[Pending, ...]:
    """Those that are booked; the others are among the left out."""
    pairs = ((week.request_for(booking), booking) for booking in schedule.surgeries)
    entries = (
        _pending(week, request, slot(booking)) for request, booking in pairs if week.is_overdue(request)
    )
    return tuple(sorted(entries, key=lambda entry: entry.latest or date.max))


def notices(week: Week, schedule: Schedule) -> Iterator[Problem]:
    for notice in (*map(Problem, schedule.notices), *week.notices):
        yield Problem(discreet(notice.message, week.settings), notice.place)
    agenda = week.settings.agenda
    headers = set(map(folded, {header for request in week.requests for header, _text in request.extras}))
    for column in (*agenda.columns, *agenda.contact_columns):
        if week.requests and folded(column) not in headers:
            yield Problem(_("[agenda] lists the column {name}, but no request has text in it.", name=column))


def _pending(week: Week, row: Request | HeldRequest, outcome: str) -> Pending:
    patient, outcome = patient_label(row.patient, week.settings), discreet(outcome, week.settings)
    if isinstance(row, HeldRequest):
        return Pending(id=row.id, patient=patient, procedure=row.procedure, outcome=outcome)
    return Pending(
        id=row.id,
        patient=patient,
        procedure=row.procedure,
        outcome=outcome,
        specialty=row.specialty,
        surgeons=row.surgeons,
        priority=week.priority(row),
        minutes=row.duration,
        length=length(row.duration),
        latest=row.latest,
        due=short_date(row.latest) if row.latest else "",
        is_overdue=week.is_overdue(row),
    )
