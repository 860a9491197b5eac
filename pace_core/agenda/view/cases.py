"""One row of an agenda."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from pace_core.agenda.view.changes import ChangeLine
from pace_core.agenda.view.patients import extra_cells, patient_label, says_nothing, side_in_words
from pace_core.agenda.view.words import clock, length, short_date
from pace_core.i18n import _
from pace_core.model import WEEKDAYS, Booking, Request, Week

_PAGES = dict(
    zip(WEEKDAYS, ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"), strict=True)
)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Case:
    booking: Booking
    request: Request = field(compare=False)
    anchor: str
    start: str
    end: str
    length: str
    patient: str
    procedure: str
    side: str
    specialty: str
    details: tuple[str, ...]
    extras: tuple[tuple[str, str], ...]
    """(header, text) for each of `[agenda] columns`; the text may be blank."""
    equipment: tuple[str, ...]
    bed: str
    bed_length: str
    warnings: tuple[str, ...]
    notes: str
    change: ChangeLine | None

    @property
    def link(self) -> str:
        return f"{day_page(self.booking.start.date())}#{self.anchor}"

    @property
    def tooltip(self) -> str:
        where = f"{self.start}–{self.end} · {self.booking.room} · {self.booking.id}"
        return "\n".join(filter(None, [where, self.procedure, ", ".join(self.booking.surgeons)]))

    @property
    def small_print(self) -> str:
        """What stands under the procedure."""
        extras = (f"{header}: {text}" for header, text in self.extras if text)
        details = (detail.replace(": ", ":\N{NO-BREAK SPACE}", 1) for detail in self.details)
        return " · ".join(filter(None, [self.specialty, *details, *extras]))


def day_page(day: date) -> str:
    """File names are the same in every language, so that links to them last."""
    return f"{_PAGES[WEEKDAYS[day.weekday()]]}.html"


def make_case(week: Week, booking: Booking, number: int, change: ChangeLine | None) -> Case:
    request = week.request_for(booking)
    clinical = dict(request.clinical)
    columns = week.settings.agenda.columns
    return Case(
        booking=booking,
        request=request,
        anchor=f"case-{number}",
        start=clock(booking.start),
        end=clock(booking.end),
        length=length(booking.minutes),
        patient=patient_label(request.patient, week.settings),
        procedure=request.procedure,
        side=side_in_words(clinical.get("side", "")),
        specialty=request.specialty,
        details=tuple(_details(request, clinical)),
        extras=tuple(zip(columns, extra_cells(request, columns), strict=True)),
        equipment=request.equipment,
        bed=request.recovery or "",
        bed_length=length(request.recovery_minutes) if request.recovery else "",
        warnings=tuple(_warnings(week, request, clinical)),
        notes=request.notes,
        change=change,
    )


def _details(request: Request, clinical: dict[str, str]) -> Iterator[str]:
    if request.priority == 1:
        yield _("Priority {number}", number=1)
    if text := clinical.get("position"):
        yield _("Position: {text}", text=text)
    if text := clinical.get("anaesthesia"):
        yield _("Anaesthesia: {text}", text=text)


def _warnings(week: Week, request: Request, clinical: dict[str, str]) -> Iterator[str]:
    if request.contaminated:
        yield _("Contaminated")
    if request.first_case:
        yield _("First case")
    if request.latest and week.is_overdue(request):
        yield _("Overdue since {date}", date=short_date(request.latest))
    if not says_nothing(text := clinical.get("blood", "")):
        yield _("Blood: {text}", text=text)
    if not says_nothing(text := clinical.get("implants", "")):
        yield _("Implants: {text}", text=text)
