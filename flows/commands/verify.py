"""`pace verify`: hold a schedule, or an edited agenda, against the rules."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated
from zipfile import is_zipfile

import typer

from pace_core import rules
from pace_core.i18n import _, ngettext
from pace_core.model import Schedule, Unscheduled, Week
from pace_flows import options
from pace_flows.console import REFUSED, in_language_of, say, show_breaches, show_problems


def verify(
    requests: options.RequestsArgument,
    roster: options.RosterArgument = None,
    schedule: Annotated[Path | None, typer.Argument(help="A schedule.json or an edited agenda.xlsx.")] = None,
    config: options.ConfigOption = None,
) -> None:
    """List every rule that a schedule breaks."""
    from pace_core.intake import agenda_stamp, read_week

    if schedule is None:
        roster, schedule = None, roster
    if schedule is None:
        raise typer.BadParameter("Name the schedule to verify.")
    settings = options.settings_for(requests, config)
    with in_language_of(settings):
        if is_zipfile(schedule) or schedule.suffix.lower() in (".xlsx", ".xls", ".ods"):
            week = read_week(requests, roster, config=settings, week=agenda_stamp(schedule).monday)
            plan = _as_edited(schedule, week)
        else:
            plan = options.read_schedule(schedule)
            week = read_week(requests, roster, config=settings, week=plan.week_start)
        if breaches := rules.verify(week, plan):
            show_breaches(breaches)
            say(ngettext("{count} rule is broken.", "{count} rules are broken.", len(breaches)), "bold red")
            raise typer.Exit(REFUSED)
        counts = {"scheduled": len(plan.surgeries), "left_out": len(plan.unscheduled)}
        say(_("No rule is broken. Scheduled: {scheduled}. Left out: {left_out}.", **counts), "bold green")


def _as_edited(workbook: Path, week: Week) -> Schedule:
    """The workbook's rows as they now stand. A schedule.json beside it adds history and earlier edits."""
    from pace_core.intake import read_agenda_edits

    edited = read_agenda_edits(workbook, week)
    show_problems(edited.notices)
    published = Schedule(week_start=week.monday)
    beside = workbook.with_name("schedule.json")
    if beside.is_file() and (found := options.read_schedule(beside)).week_start == week.monday:
        published = found
    touched = {edit.id for edit in edited.edits}
    return replace(
        published,
        surgeries=edited.bookings,
        unscheduled=tuple(Unscheduled(key, _("The workbook leaves it out.")) for key in edited.unscheduled),
        started=tuple(key for key in published.started if key not in touched),
        edits=(*published.edits, *edited.edits),
    )
