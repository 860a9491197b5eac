"""The workbook's sheets, in order."""

from collections.abc import Iterable, Sequence
from datetime import time
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from pace_core.agenda.view.cases import Case
from pace_core.agenda.view.lists import Day, Gap
from pace_core.agenda.view.week import WeekView
from pace_core.agenda.workbook.fields import call_fields, case_fields, editable_headings, left_out_fields
from pace_core.agenda.workbook.sheet import HEADER_ROW, Field, Row, Sheet, Styles
from pace_core.agenda.workbook.stamp import add_stamp, room_range
from pace_core.i18n import _


def write_workbook(view: WeekView, path: Path) -> None:
    content = BytesIO()
    # In memory, so that no patient text is left in the machine's temporary folder.
    book = Workbook(content, {"in_memory": True})
    book.set_properties({"title": view.edition.week, "created": view.edition.revision.made_at})
    styles, week = Styles(book), view.edition.week
    editable = []

    def add_editable(name: str, title: str, fields: Sequence[Field[Row]], rows: int) -> Sheet[Row]:
        editable.append(name)
        sheet = Sheet(book, styles, view.edition, name, title, fields)
        _guide_edits(sheet.cells, view, [field.heading for field in fields], rows)
        return sheet

    day_fields = case_fields(view, flat=False)
    for day in view.days:
        rows = 3 * len(day.cases) + 2 * len(day.rooms) + len(view.changes)
        _fill_day(add_editable(day.weekday, day.title, day_fields, rows), day)
    whole_week = add_editable(_("Week"), week, case_fields(view, flat=True), len(view.cases))
    whole_week.add_table(view.cases, is_changed=lambda case: case.change is not None)
    left_out = add_editable(_("Left out"), f"{_('Left out')} · {week}", left_out_fields(), len(view.left_out))
    left_out.add_table(view.left_out)
    if not view.left_out:
        left_out.add_aside(_("Every request is scheduled."))
    if view.changes:
        title = f"{_('Patients to telephone')} · {week}"
        calls = Sheet(book, styles, view.edition, _("To telephone"), title, call_fields(view))
        calls.add_table(view.calls)
        calls.cells.set_tab_color("#E0A93B")
        if not view.calls:
            calls.add_aside(_("Nothing changes for any patient."))
    add_stamp(book, view, editable)
    book.close()
    path.write_bytes(content.getvalue())


def _fill_day(sheet: Sheet[Case], day: Day) -> None:
    page_tops = []
    for room in day.lists:
        page_tops.append(sheet.next_row)
        sheet.add_band(f"{room.room}  ·  {room.summary}")
        for case, gaps in zip(room.cases, room.gaps, strict=False):
            sheet.add_aside(_in_words(gaps))
            sheet.add_row(case, is_changed=case.change is not None)
        sheet.add_aside(_in_words(room.gaps[-1]))
        for line in room.removed:
            sheet.add_aside(f"{_('No longer on this list')}: {line.farewell}")
    if day.unused:
        page_tops.append(sheet.next_row)
        sheet.add_band(_("Rooms with no surgery"))
        for room in day.unused:
            sheet.add_aside(f"{room.room}: {_in_words(room.gaps[0])}")
    sheet.cells.set_h_pagebreaks(page_tops[1:])


def _in_words(gaps: Iterable[Gap]) -> str:
    return " · ".join(gap.text for gap in gaps)


def _guide_edits(cells: Any, view: WeekView, headings: list[str], rows: int) -> None:
    """Offer the rooms in a list, and question a date or time as it is typed."""
    heading = editable_headings()
    days = view.week.days or (view.week.monday,)
    rules: dict[str, dict[str, object]] = {
        "date": {"validate": "date", "criteria": "between", "minimum": days[0], "maximum": days[-1]},
        "start": {"validate": "time", "criteria": "between", "minimum": time(), "maximum": time(23, 59)},
        "room": {"validate": "list", "source": room_range(view)},
    }
    message = _("Give a date in this week, a time such as 09:30 and a room of the roster.")
    for key, rule in rules.items():
        column = headings.index(heading[key])
        warning = {"error_type": "warning", "error_message": message}
        cells.data_validation(HEADER_ROW + 1, column, HEADER_ROW + max(rows, 1), column, rule | warning)
