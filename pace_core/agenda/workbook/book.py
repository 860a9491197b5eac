"""The workbook's sheets, in order."""

from collections.abc import Iterable
from datetime import time
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from pace_core.agenda.view.cases import Case
from pace_core.agenda.view.lists import Day, Gap
from pace_core.agenda.view.week import WeekView
from pace_core.agenda.workbook.fields import call_fields, case_fields, editable_headings, left_out_fields
from pace_core.agenda.workbook.sheet import HEADER_ROW, Row, Sheet
from pace_core.agenda.workbook.stamp import add_stamp, room_range
from pace_core.agenda.workbook.styles import FONT, Styles
from pace_core.i18n import _


def write_workbook(view: WeekView, path: Path) -> None:
    content = BytesIO()
    # In memory, so that no patient text is left in the machine's temporary folder.
    book = Workbook(content, {"in_memory": True, "default_format_properties": FONT})
    book.set_properties({"title": view.edition.week, "created": view.edition.revision.made_at})
    styles = Styles(book)
    day_fields = case_fields(view, flat=False)
    for day in view.days:
        cells = book.add_worksheet(day.weekday)
        sheet = Sheet(cells, styles, view.edition, day.title, day_fields, filtered=False)
        _fill_day(sheet, day)
        _guide_edits(sheet, view)
    _fill_week(book.add_worksheet(_("Week")), styles, view)
    _fill_left_out(book.add_worksheet(_("Left out")), styles, view)
    editable = [cells.name for cells in book.worksheets()]
    if view.changes:
        _fill_calls(book.add_worksheet(_("To telephone")), styles, view)
    add_stamp(book, view, editable)
    book.close()
    path.write_bytes(content.getvalue())


def _fill_week(cells: Any, styles: Styles, view: WeekView) -> None:
    hint = _("To change a date, start, room or person, type over it and save this workbook in the inbox.")
    fields = case_fields(view, flat=True)
    sheet = Sheet(cells, styles, view.edition, view.edition.week, fields, filtered=True, hint=hint)
    sheet.add_table(view.cases, is_changed=lambda case: case.change is not None)
    _guide_edits(sheet, view)


def _fill_left_out(cells: Any, styles: Styles, view: WeekView) -> None:
    hint = _("To book one yourself, fill in its date, start and room and save this workbook in the inbox.")
    title = f"{_('Left out')} · {view.edition.week}"
    sheet = Sheet(cells, styles, view.edition, title, left_out_fields(), filtered=True, hint=hint)
    sheet.add_table(view.left_out)
    _guide_edits(sheet, view)
    if not view.left_out:
        sheet.add_aside(_("Every request is scheduled."))


def _fill_calls(cells: Any, styles: Styles, view: WeekView) -> None:
    title = f"{_('Patients to telephone')} · {view.edition.week}"
    sheet = Sheet(cells, styles, view.edition, title, call_fields(view), filtered=True)
    sheet.add_table(view.calls)
    cells.set_tab_color("#E0A93B")
    if not view.calls:
        sheet.add_aside(_("Nothing changes for any patient."))


def _fill_day(sheet: Sheet[Case], day: Day) -> None:
    page_tops = []
    for room in day.lists:
        page_tops.append(sheet.next_row)
        sheet.add_band(f"{room.room}  ·  {room.summary}")
        for case, gaps in zip(room.cases, room.asides, strict=False):
            sheet.add_aside(_in_words(gaps))
            sheet.add_row(case, is_changed=case.change is not None)
        sheet.add_aside(_in_words(room.asides[-1]))
        for line in room.removed:
            sheet.add_aside(f"{_('No longer on this list')}: {line.farewell}")
    if day.unused:
        page_tops.append(sheet.next_row)
        sheet.add_band(_("Rooms with no surgery"))
        for room in day.unused:
            sheet.add_aside(f"{room.room}: {_in_words(room.asides[0])}")
    sheet.cells.set_h_pagebreaks(page_tops[1:])


def _in_words(gaps: Iterable[Gap]) -> str:
    return " · ".join(gap.text for gap in gaps)


def _guide_edits(sheet: Sheet[Row], view: WeekView) -> None:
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
        column = [field.heading for field in sheet.fields].index(heading[key])
        warning = {"error_type": "warning", "error_message": message}
        sheet.cells.data_validation(HEADER_ROW + 1, column, sheet.next_row, column, rule | warning)
