"""One row → one request, with whatever is wrong with it."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, partial

from pace_core.i18n import _, quoted
from pace_core.intake.files import Fault
from pace_core.intake.names import Directory
from pace_core.intake.report import Report, some_of
from pace_core.intake.requests.choices import Choices
from pace_core.intake.requests.resources import NOBODY, Resources
from pace_core.intake.tables import Column, Row, Table
from pace_core.intake.tables.typed_columns import date_columns, duration_column, mention_rounding
from pace_core.intake.values import CellError, is_blank, whole_number
from pace_core.intake.vocabulary import OwnWords, fields, folded, word
from pace_core.intake.writing import CARRY_OVER_COLUMN, as_cells, request_record
from pace_core.model import CLINICAL_KINDS, Request, Settings

_LONGEST_SURGERY_HOURS = 48
_LONGEST_STAY_DAYS = 365
_MOST_NURSES = 20
_LONGEST_ID = 200
_SHORT_MINUTES = 10
_ROUNDED_ID = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_DATE_COLUMNS = {"earliest": False, "latest": False, "fixed_start": True}


@dataclass
class Entry:
    row: Row
    request: Request
    """With a blank id if the row has none, and defaults for its faulty cells."""
    status: str
    untrusted: bool = False
    """The row as a whole is in doubt, so no cell's mending will do."""

    def cells(self) -> tuple[tuple[str, str], ...]:
        """The row in the clean form, with its faulty cells as they were typed."""
        record = request_record(self.request) | {"duration": self.request.duration or None}
        faulty = {fault.place for fault in self.row.faults}
        for name in self.row.table.columns.keys() & {*record, "status"}:
            if self.row.place(name) in faulty and self.row.raw(name):
                record[name] = self.row.raw(name)
        if self.untrusted:
            record["status"] = "on hold"
        return as_cells(record)


class RowReader:
    """Reads the rows of one table."""

    def __init__(
        self, table: Table, resources: Resources, settings: Settings, monday: date, report: Report
    ) -> None:
        self._table, self._settings, self._report = table, settings, report
        unit = "minutes" if CARRY_OVER_COLUMN in table.columns else settings.input.duration_unit
        self._durations = duration_column(table, "duration", report, unit)
        self._stays = duration_column(table, "recovery_minutes", report)
        self._dates = date_columns(table, _DATE_COLUMNS, settings, monday, report)
        priorities = table.cells(column) if (column := table.column("priority")) else []
        self._choices = Choices(OwnWords(settings.input.words), priorities)
        self._procedures = Directory(settings.defaults.durations)
        self._overfull = table.overfull_rows()
        self._extras = _extra_names([*table.spare, *table.columns.get("record", [])])
        ids = filter(None, table.cells(column)) if (column := table.column("id")) else ()
        self._ids_are_floats = all(re.fullmatch(r"\d+\.0", text) for text in ids)
        self._defaulted: list[Row] = []
        self._surgeons = cache(resources.surgeons)
        self._anaesthetist = cache(resources.anaesthetist)
        self._equipment = cache(resources.equipment)
        self._rooms, self._room = cache(resources.rooms), cache(resources.room)
        self._bed_unit = cache(resources.bed_unit)

    def entry(self, row: Row) -> Entry:
        status = row.value("status", self._choices.status) or "wanted"
        if row.value("cancelled", self._cancelled):
            status = "cancelled"
        entry = Entry(row, self._request(row), status)
        if row.number in self._overfull:
            row.faults.clear()
            row.mark_overfull()
            entry.untrusted, entry.status = True, "wanted"
        elif row.is_struck("id", "patient", "duration"):
            row.fault(None, _("The row is struck through. Delete it, or remove the line to have it planned."))
            entry.untrusted = True
        return entry

    def _request(self, row: Row) -> Request:
        anaesthetist = row.read("anaesthetist", self._anaesthetist)
        nurses = row.value("nurses", _nurse_count)
        stay = row.value("recovery_minutes", self._stay)
        return Request(
            id=row.value("id", self._id) or "",
            patient=row.person("patient") or row.text("record"),
            procedure=row.text("procedure"),
            notes=str(row.raw("notes")),
            specialty=row.value("specialty", lambda text: " ".join(text.split())) or "",
            duration=self._duration(row),
            surgeons=row.read("surgeon", self._surgeons) or (),
            anaesthetist=anaesthetist or None,
            needs_anaesthetist=anaesthetist != NOBODY,
            nurses=1 if nurses is None else nurses,
            equipment=row.read("equipment", self._equipment) or (),
            rooms=row.read("rooms", self._rooms) or (),
            recovery=row.read("recovery", self._bed_unit),
            recovery_minutes=stay or 60,
            priority=row.value("priority", self._choices.priority),
            earliest=row.value("earliest", partial(self._day, "earliest")),
            latest=row.value("latest", partial(self._day, "latest")),
            fixed_start=row.value("fixed_start", self._start),
            fixed_room=row.read("fixed_room", self._room),
            contaminated=bool(row.value("contaminated", self._choices.contaminated)),
            first_case=bool(row.value("first_case", self._choices.flag)),
            clinical=tuple((kind, text) for kind in CLINICAL_KINDS if (text := row.text(kind))),
            extras=tuple((name, str(row.cells[n])) for n, name in self._extras.items() if n in row.cells),
            place=row.place("id"),
        )

    def _cancelled(self, text: str) -> bool:
        return word("status", text) == "cancelled" or self._choices.flag(text)

    def _id(self, text: str) -> str:
        if _ROUNDED_ID.fullmatch(text):
            raise CellError(
                _("The id {text} has lost its last digits. Export the column as text.", text=quoted(text))
            )
        if len(text) > _LONGEST_ID:
            raise CellError(_("An id has at most {most} characters.", most=_LONGEST_ID))
        return " ".join(text.removesuffix(".0" if self._ids_are_floats else "").split())

    def _duration(self, row: Row) -> int:
        if not is_blank(row.raw("duration")):
            return row.read("duration", self._minutes) or 0
        if procedure := next(iter(self._procedures.matches(row.raw("procedure"))), None):
            self._defaulted.append(row)
            return self._settings.defaults.durations[procedure]
        message = _("It has no duration.")
        if self._procedures.names:
            message = _("It has no duration, and pace.toml gives none for its procedure.")
            message += self._procedures.suggest(row.raw("procedure"))
        row.fault("duration", message)
        return 0

    def _minutes(self, text: str) -> int:
        minutes = self._durations(text)
        if not 0 < minutes <= _LONGEST_SURGERY_HOURS * 60:
            raise CellError(
                _(
                    "{text} reads as {minutes} minutes. A surgery takes from 1 minute to {most} hours.",
                    text=quoted(text),
                    minutes=minutes,
                    most=_LONGEST_SURGERY_HOURS,
                )
            )
        return minutes

    def _stay(self, text: str) -> int:
        minutes = self._stays(text)
        if minutes > _LONGEST_STAY_DAYS * 24 * 60:
            raise CellError(_("{text} is a stay of over a year.", text=quoted(text)))
        return minutes

    def _day(self, name: str, text: str) -> date | None:
        return None if word("nothing", text) else self._dates[name](text).day

    def _start(self, text: str) -> datetime | None:
        if word("nothing", text):
            return None
        moment = self._dates["fixed_start"](text)
        if not moment.minute and self._settings.calendar.opens_minute:
            raise CellError(
                _(
                    "{text} has no time of day. Add one, or fix only the day with earliest and latest.",
                    text=quoted(text),
                )
            )
        return moment.at()

    def mention_assumptions(self, entries: list[Entry]) -> None:
        table, notice = self._table, self._report.notice
        mention_rounding(table, "duration", self._durations, self._report)
        mention_rounding(table, "recovery_minutes", self._stays, self._report)
        if rows := self._defaulted:
            numbers = some_of(row.number for row in rows)
            notice(
                rows[0].place("duration"),
                _("Rows whose duration comes from pace.toml: {rows}.", rows=numbers),
            )
        if words := self._choices.worded_priorities:
            meanings = some_of(f"{quoted(text)} = {rank}" for text, rank in words.items())
            notice(
                table.place(table.column("priority")), _("Priorities were read so: {words}.", words=meanings)
            )
        for entry in entries:
            row, request = entry.row, entry.request
            if 0 < request.duration < _SHORT_MINUTES and not row.faults:
                message = _("This surgery was read as {minutes} minutes long.", minutes=request.duration)
                notice(row.place("duration"), message)
            if request.recovery and re.fullmatch("[0:.,]+", row.raw("recovery_minutes")):
                notice(
                    row.place("recovery_minutes"), _("A stay of 0 was read as blank, which is 60 minutes.")
                )
            for index in (*self._extras, *(column.index for column in table.columns.get("notes", ()))):
                if isinstance(text := row.cells.get(index), Fault):
                    message = _("It shows the error {text} in place of a value.", text=quoted(text))
                    notice(table.sheet.place(row.number, index), message)


def _nurse_count(text: str) -> int:
    return 0 if word("nothing", text) == "none" else whole_number(text, _MOST_NURSES)


def _extra_names(columns: list[Column]) -> dict[int, str]:
    """By column: headers made distinct, from each other and from the names of the clean form."""
    names: dict[int, str] = {}
    taken = set(map(folded, fields("requests")))
    for column in sorted(columns, key=lambda column: column.index):
        name = f"{column.header} ({column.index})" if folded(column.header) in taken else column.header
        names[column.index] = name
        taken.add(folded(name))
    return names
