"""The columns of each sheet."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from pace_core.agenda.view.cases import Case
from pace_core.agenda.view.changes import ChangeLine
from pace_core.agenda.view.decisions import Pending
from pace_core.agenda.view.week import WeekView
from pace_core.agenda.view.words import folded
from pace_core.agenda.workbook.sheet import Field, Remarks, Value
from pace_core.i18n import _

Row = TypeVar("Row")
NAME_SEPARATOR = "; "


def editable_headings() -> dict[str, str]:
    """By the key under which the hidden sheet records each, so that edits are read in any language."""
    return {
        "id": _("Id"),
        "date": _("Date"),
        "start": _("Start"),
        "end": _("End"),
        "room": _("Room"),
        "surgeons": _("Surgeon"),
        "anaesthetist": _("Anaesthetist"),
        "nurses": _("Nurses"),
    }


def case_fields(view: WeekView, *, flat: bool) -> list[Field[Case]]:
    """The flat sheet is for filtering, so there the specialty and the change have columns of their own."""
    heading, cases = editable_headings(), view.cases
    width = _widths(cases)
    fields: list[Field[Case]] = [
        Field(heading["date"], 11, lambda case: case.booking.start.date()),
        Field(heading["start"], 6, lambda case: case.booking.start.time(), bold=True),
        Field(heading["end"], 6, lambda case: case.booking.end.time(), bold=True),
        Field(heading["room"], width(lambda case: case.booking.room), lambda case: case.booking.room),
        Field(heading["id"], width(lambda case: case.booking.id), lambda case: case.booking.id),
        *_used(cases, Field(_("Patient"), 18, lambda case: case.patient, bold=True)),
        Field(_("Procedure"), 21, lambda case: case.procedure),
        *_used(cases, Field(_("Side"), width(lambda case: case.side) + 2, lambda case: case.side, bold=True)),
        Field(heading["surgeons"], 15, lambda case: NAME_SEPARATOR.join(case.booking.surgeons)),
        Field(heading["anaesthetist"], 16, lambda case: case.booking.anaesthetist or ""),
        Field(heading["nurses"], 15, lambda case: NAME_SEPARATOR.join(case.booking.nurses)),
        *_used(cases, Field(_("Equipment"), 13, lambda case: NAME_SEPARATOR.join(case.equipment))),
        *_used(cases, Field(_("Bed after"), 12, lambda case: case.bed and f"{case.bed} {case.bed_length}")),
    ]
    if flat:
        fields += _used(
            cases,
            Field(_("Specialty"), 17, lambda case: case.specialty),
            Field(_("Change"), 12, lambda case: case.change.label if case.change else ""),
            Field(_("Warnings"), 26, lambda case: NAME_SEPARATOR.join(case.warnings)),
            Field(_("Details"), 36, lambda case: NAME_SEPARATOR.join(case.details)),
            Field(_("Notes"), 28, lambda case: case.notes),
        )
    else:
        fields.append(Field(_("Warnings and notes"), 28, _remarks))
    return _with_extras(fields, view.week.settings.agenda.columns, lambda case, n: case.extras[n][1])


def left_out_fields() -> list[Field[Pending]]:
    """The last three are for the coordinator to fill in."""
    heading = editable_headings()
    return [
        Field(heading["id"], 11, lambda entry: entry.id),
        Field(_("Patient"), 22, lambda entry: entry.patient, bold=True),
        Field(_("Procedure"), 26, lambda entry: entry.procedure),
        Field(_("Requested by"), 18, lambda entry: NAME_SEPARATOR.join(entry.surgeons) or entry.specialty),
        Field(_("Minutes"), 11, lambda entry: entry.minutes),
        Field(_("Priority"), 13, lambda entry: entry.priority),
        Field(_("Due by"), 12, lambda entry: entry.latest),
        Field(_("Reason"), 60, lambda entry: entry.outcome),
        Field(heading["date"], 11, lambda _entry: None),
        Field(heading["start"], 9, lambda _entry: None),
        Field(heading["room"], 10, lambda _entry: ""),
    ]


def call_fields(view: WeekView) -> list[Field[ChangeLine]]:
    fields: list[Field[ChangeLine]] = [
        Field(_("Id"), 11, lambda line: line.id),
        Field(_("Patient"), 22, lambda line: line.patient, bold=True),
        Field(_("Procedure"), 25, lambda line: line.procedure),
        Field(_("What to say"), 32, lambda line: line.call, bold=True),
        Field(_("Old date"), 14, lambda line: line.before.start.date() if line.before else None),
        Field(_("Old time"), 14, lambda line: line.before.start.time() if line.before else None),
        Field(_("New date"), 13, lambda line: line.after.start.date() if line.after else None, bold=True),
        Field(_("New time"), 13, lambda line: line.after.start.time() if line.after else None, bold=True),
        Field(_("Room"), 10, lambda line: line.after.room if line.after else ""),
    ]
    fields = _with_extras(fields, view.week.settings.agenda.contact_columns, lambda line, n: line.contacts[n])
    return [*fields, Field(_("Called by, when"), 22, lambda _line: "")]


def _remarks(case: Case) -> Remarks:
    change = f"{case.change.label.upper()} {case.change.note}".strip() if case.change else ""
    return Remarks(
        "\n".join(filter(None, [change, *case.warnings])),
        "\n".join(filter(None, [case.notes, " · ".join(case.details)])),
    )


def _used(cases: Sequence[Case], *fields: Field[Case]) -> list[Field[Case]]:
    return [field for field in fields if any(map(field.value, cases))]


def _widths(cases: Sequence[Case]) -> Callable[[Callable[[Case], str]], float]:
    return lambda text: min(max([5, *(len(text(case)) for case in cases)]), 18) + 1.5


def _with_extras(
    fields: Sequence[Field[Row]], headers: Iterable[str], cell: Callable[[Row, int], Value]
) -> list[Field[Row]]:
    """Edits are found by their column's heading, so a request's own column never repeats one."""
    taken = {folded(field.heading) for field in fields}

    def extra(number: int, header: str) -> Field[Row]:
        heading = _("{header} (request)", header=header) if folded(header) in taken else header
        return Field(heading, 17, lambda row: cell(row, number))

    return [*fields, *(extra(number, header) for number, header in enumerate(headers))]
