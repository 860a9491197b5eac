"""`pace check`: how the input is understood, and all that is wrong with it."""

import json
import sys
from collections.abc import Iterable
from datetime import date, datetime
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from babel.dates import format_date

from pace_core.i18n import _, locale_name
from pace_core.model import InputRefusedError, Place, Problem
from pace_flows import options
from pace_flows.console import in_language_of, say

if TYPE_CHECKING:
    from pace_core.intake import ColumnReading, Inspection

_WIDEST_HEADER = 36


def check(
    requests: options.RequestsArgument,
    roster: Annotated[
        list[Path] | None, typer.Argument(help="The rooms, staff, equipment and beds: one file or several.")
    ] = None,
    config: options.ConfigOption = None,
    week: options.WeekOption = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the week as it was understood.")] = False,
) -> None:
    """Show how each column is understood, and every problem in the input. Nothing is planned."""
    from pace_core.intake import inspect_week, inspection_document, refusal_document

    try:
        settings = options.settings_for(requests, config)
    except InputRefusedError as refusal:
        if as_json:
            _print_json(refusal_document(refusal.problems))
        raise
    with in_language_of(settings):
        try:
            inspection = inspect_week(requests, roster, config=settings, week=week)
        except InputRefusedError as refusal:
            if as_json:
                _print_json(refusal_document(refusal.problems))
            raise
        if as_json:
            _print_json(inspection_document(inspection))
        else:
            _show(inspection)


def _print_json(document: dict[str, object]) -> None:
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    print(json.dumps(document, ensure_ascii=not is_unicode, indent=1, default=_iso))


def _iso(value: date) -> str:
    return value.isoformat(timespec="minutes") if isinstance(value, datetime) else value.isoformat()


def _show(inspection: "Inspection") -> None:
    week = inspection.week
    _show_columns(inspection.readings)
    _show_list(_("Notices:"), week.notices, "bold yellow")
    _show_list(_("These rows are held back until they are mended:"), inspection.problems, "bold red")
    say(
        _(
            "Week of {day}. Requests ready: {ready}. Held back: {held}. Rooms: {rooms}. Staff: {staff}.",
            day=format_date(week.monday, "long", locale=locale_name()),
            ready=len(week.requests),
            held=len(week.held),
            rooms=len(week.roster.rooms),
            staff=len(week.roster.staff),
        ),
        "bold yellow" if week.held else "bold green",
    )


def _show_columns(readings: Iterable["ColumnReading"]) -> None:
    for place, group in groupby(readings, lambda entry: Place(entry.place.file, entry.place.sheet)):
        columns = list(group)
        width = min(_WIDEST_HEADER, max(len(column.header) for column in columns))
        say(place, "bold")
        for column in columns:
            meaning = column.meaning or _("not used in planning")
            detail = f" ({column.detail})" if column.detail else ""
            line = f"  {column.place.cell:<5} {column.header:<{width}}  ->  {meaning}{detail}"
            say(line, "" if column.meaning else "dim")
        say()


def _show_list(heading: str, problems: tuple[Problem, ...], style: str) -> None:
    if problems:
        say(heading, style)
        for problem in problems:
            say(f"- {problem}")
        say()
