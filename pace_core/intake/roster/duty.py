"""Rooms and staff, with the hours when each is on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from pace_core.i18n import _, day_name, quoted
from pace_core.intake.names import split_list
from pace_core.intake.report import Report, some_of
from pace_core.intake.roster.days import Days, read_days
from pace_core.intake.roster.legend import Legend
from pace_core.intake.roster.roles import rows_with_roles
from pace_core.intake.roster.service import is_out_of_service
from pace_core.intake.tables import Column, Row, Table
from pace_core.intake.tables.typed_columns import duration_column
from pace_core.intake.values import CellError
from pace_core.intake.values.clocks import clock
from pace_core.intake.values.durations import Durations
from pace_core.intake.vocabulary import (
    MAPPED,
    OwnWords,
    folded,
    header_meaning,
    listed_words,
    sheet_kind,
    tokens,
    word,
)
from pace_core.model import ALWAYS, DAY, Person, Problem, Role, Room, Settings, Span, joined

OnDuty = TypeVar("OnDuty", Room, Person)
_RANGE_LIKE = re.compile(
    r"^\d\d?([:h]\d\d)? ?(h|[ap]m)? ?(-|–|to|às|a) ?\d\d?([:h]\d\d)? ?(h|[ap]m)?($|;)", re.I
)
_HOURS_LIKE = re.compile(rf"\d\d?[:h]\d\d|{_RANGE_LIKE.pattern}", re.I)
DATE_LIKE = re.compile(r"\d[/-]\d|\d\.\d+\.\d|\d[ -][^\W\d]{3,9}[ -]\d")
_EMAIL = re.compile(r"[^\s@<>,;:\"()]+@[^\s@<>,;:\"()]+")


@dataclass
class Duty:
    """Reads the tables of rooms, or of staff."""

    settings: Settings
    monday: date
    working_days: tuple[date, ...]
    legend: Legend
    report: Report

    def rooms(self, tables: list[Table]) -> tuple[Room, ...]:
        found = []
        read = self._tables(tables)
        self._require_cover([(table, days) for table, days, _rows in read])
        for table, days, rows in read:
            if days.are_of_another_week:
                continue
            for row in rows:
                if name := row.required("room", _name):
                    found.append((row, days, Room(name, _specialties(row), self._shifts(row, days))))
            finish_table(table, rows, self.report)
        return self._merged(found)

    def staff(self, tables: list[Table]) -> tuple[Person, ...]:
        found = []
        listing: dict[Role, list[tuple[Table, Days]]] = {role: [] for role in Role}
        for table, days, rows in self._tables(tables):
            with_roles = rows_with_roles(table, rows, OwnWords(self.settings.input.words), self.report)
            for role in {role for _row, role in with_roles}:
                listing[role].append((table, days))
            if days.are_of_another_week:
                continue
            limits = duration_column(table, "max_daily_hours", self.report, "hours")
            for row, role in with_roles:
                if name := _name(row.person("name")):
                    limit = self._limit(row, limits)
                    person = Person(
                        name, role, _specialties(row), self._shifts(row, days), self._email(row), limit
                    )
                    found.append((row, days, person))
                elif not row.faults:
                    row.fault("name", _("{name} is missing.", name="name"))
            finish_table(table, rows, self.report)
        # This month's surgeons must not vouch for last month's nurses.
        for of_one_role in listing.values():
            self._require_cover(of_one_role)
        return self._merged(found)

    def _tables(self, tables: list[Table]) -> list[tuple[Table, Days, list[Row]]]:
        read = []
        for table in tables:
            rows = table.prepare(self.report)
            read.append((table, read_days(table, self.settings, self.monday, self.report), rows))
            self._refuse_unread_hours(table)
        return read

    def _require_cover(self, tables: list[tuple[Table, Days]]) -> None:
        dated = [(table, days) for table, days in tables if days.dates]
        covered = {day for _table, days in dated for day in days.dates}
        if dated and (missing := [day for day in self.working_days if day not in covered]):
            message = _(
                "The roster runs from {first} to {last}, and has no column for {days}. "
                "Drop one that covers the week of {monday}.",
                first=min(covered),
                last=max(covered),
                days=some_of(map(day_name, missing)),
                monday=self.monday,
            )
            self.report.problem(dated[0][0].place(), message)

    def _refuse_unread_hours(self, table: Table) -> None:
        """Hours under a header that is not understood would leave somebody on duty always, or never."""
        for column in table.spare:
            if column.strength != MAPPED and self._holds_hours(table, column):
                message = _(
                    "{header} seems to hold working hours, but is not a day that PACE knows. Give each day "
                    "one column, headed by its name or date, with cells such as 07:00-19:00. To pass over "
                    'this one, write "Its header" = "ignore" in pace.toml, under [columns].',
                    header=quoted(column.header),
                )
                self.report.problem(table.place(column), message)
            elif column.strength != MAPPED and _holds_leave(table, column):
                message = _(
                    "{header} seems to hold absences. List them on a sheet Absences, with the columns "
                    'resource, from and to. To pass over this column, write "Its header" = "ignore" in '
                    "pace.toml, under [columns].",
                    header=quoted(column.header),
                )
                self.report.problem(table.place(column), message)

    def _holds_hours(self, table: Table, column: Column) -> bool:
        cells = [text for text in table.cells(column) if text]
        if not cells or self.legend.stands_in(table.sheet, column.index):
            return False
        if any(word("weekday", token) for token in tokens(column.header)):
            return True
        if not table.has_days:
            meaning = header_meaning("absences", column.header)
            initials = [other for other in table.spare if len(other.header) <= 2]
            if (meaning and meaning.field == "day") or (len(initials) >= 5 and column in initials):
                return True
            if 2 * sum(map(_names_days_or_shifts, cells)) > len(cells):
                return True
        # Beside day columns, a time alone is a total.
        pattern = _RANGE_LIKE if table.has_days else _HOURS_LIKE
        return 2 * sum(bool(pattern.search(text)) or self.legend.explains(text) for text in cells) > len(
            cells
        )

    def _shifts(self, row: Row, days: Days) -> tuple[Span, ...]:
        if is_out_of_service(row, OwnWords(self.settings.input.words), self.report):
            return ()
        if not row.table.has_days:
            return ALWAYS
        spans = []
        for column, offset, text in _day_cells(row, days):
            place = row.table.sheet.place(row.number, column.index)
            try:
                found = self.legend(text)
            except CellError as error:
                (row.faults if offset >= 0 else self.report.notices).append(Problem(error.message, place))
                continue
            if found.assumed_afternoon:
                message = _("Shifts such as {text} were read as ending in the afternoon.", text=quoted(text))
                self.report.notice(row.table.place(), message)
            if any(end > DAY and 18 * 60 <= end - start <= 22 * 60 for start, end in found.spans):
                self.report.notice(place, _("{text} was read as ending on the next day.", text=quoted(text)))
            spans += [Span(max(0, offset * DAY + start), offset * DAY + end) for start, end in found.spans]
        return joined(span for span in spans if span.end > 0)

    def _limit(self, row: Row, limits: Durations) -> int | None:
        minutes = row.value("max_daily_hours", lambda text: None if word("nothing", text) else limits(text))
        if minutes is not None and not 0 < minutes <= DAY:
            row.fault("max_daily_hours", _("A daily limit is over 0 and at most 24 hours; blank is none."))
        return minutes

    def _email(self, row: Row) -> str:
        text = row.raw("email").removeprefix("mailto:")
        addresses = _EMAIL.findall(text)
        if len(addresses) != 1 and tokens(text) and not word("nothing", text):
            message = _("{text} is not one email address, so nothing is sent to it.", text=quoted(text))
            self.report.notice(row.place("email"), message)
        return str(addresses[0]) if len(addresses) == 1 else ""

    def _merged(self, found: list[tuple[Row, Days, OnDuty]]) -> tuple[OnDuty, ...]:
        """One entry a name. Two rows add up if they give different days, or share a merged name cell."""
        merged: dict[str, tuple[Row, Days, OnDuty]] = {}
        for row, days, entry in found:
            first_row, first_days, first = merged.setdefault(
                folded(entry.name) or entry.name, (row, days, entry)
            )
            if first_row is row:
                continue
            other_days = days.dates and first_days.dates and not set(days.dates) & set(first_days.dates)
            continued = row.table is first_row.table and row.number in row.table.sheet.merged
            if replace(entry, name=first.name) == first:
                self.report.notice(
                    row.place(),
                    _("The row repeats row {row} exactly, so it counts once.", row=first_row.number),
                )
            elif (other_days or continued) and replace(entry, name=first.name, shifts=first.shifts) == first:
                both = replace(first, shifts=joined(first.shifts + entry.shifts))
                merged[folded(entry.name) or entry.name] = first_row, first_days, both
            else:
                self.report.problem(row.place(), listed_twice(entry.name, first_row))
        return tuple(entry for _row, _days, entry in merged.values())


def listed_twice(name: str, first: Row) -> str:
    return _("{name} is already listed: see {place}.", name=quoted(name), place=first.place())


def finish_table(table: Table, rows: list[Row], report: Report) -> None:
    """Hand the rows' faults, and how the columns were understood, to the report."""
    overfull = table.overfull_rows()
    for row in rows:
        if row.number in overfull:
            row.mark_overfull()
        if row.is_struck("room", "name", "equipment", "unit", "resource"):
            row.fault(None, _("The row is struck through. Delete it, or remove the line."))
        report.problems += row.faults
    table.describe(report)


def _day_cells(row: Row, days: Days) -> Iterator[tuple[Column, int, str]]:
    """A day's start and end, in a column each, are one cell."""
    waiting = [(column, offset, row.cells.get(column.index, "")) for column, offset in days.offsets.items()]
    while waiting:
        column, offset, text = waiting.pop(0)
        if waiting and waiting[0][1] == offset and _is_time(text) and _is_time(waiting[0][2]):
            text = f"{text}-{waiting.pop(0)[2]}"
        yield column, offset, text


def _is_time(text: str) -> bool:
    """A bare number may as well count hours."""
    return not text.isdecimal() and clock(text) is not None


def _names_days_or_shifts(text: str) -> bool:
    """Such as "Mon, Wed" or "Nights"."""
    words = [w for w in tokens(text) if w not in listed_words("small") | listed_words("conjunctions")]
    known = sum(bool(word("weekday", w)) or w in listed_words("parts_of_the_day") for w in words)
    return 2 * known > len(words)


def _holds_leave(table: Table, column: Column) -> bool:
    return sheet_kind(column.header) == "absences" and any(map(DATE_LIKE.search, table.cells(column)))


def _name(text: str) -> str:
    return " ".join(text.split())


def _specialties(row: Row) -> tuple[str, ...]:
    names = row.value("specialties", split_list) or []
    everything = any(word("cleaning", name) == "*" for name in names)
    return () if everything else tuple(dict.fromkeys(names))
