"""The roster and the requests, put together as one `Week`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from pace_core.i18n import _, day_name, quoted, speaking
from pace_core.intake.closed_days import closed_days
from pace_core.intake.contents import open_file
from pace_core.intake.files import is_ignored
from pace_core.intake.names import person_key
from pace_core.intake.report import ColumnReading, Report, some_of
from pace_core.intake.requests import RequestList, read_requests
from pace_core.intake.roster import RosterReading, read_roster
from pace_core.intake.settings_file import read_settings
from pace_core.intake.spellings import settle_spellings
from pace_core.model import (
    WEEKDAYS,
    HeldRequest,
    InputRefusedError,
    Place,
    Problem,
    Request,
    Roster,
    Settings,
    Week,
    monday_of,
)

RosterPaths = Path | str | Sequence[Path | str] | None


@dataclass(frozen=True)
class Inspection:
    """A week, with how it was read."""

    week: Week
    problems: tuple[Problem, ...]
    """Each faulty cell of the rows that are held back."""
    readings: tuple[ColumnReading, ...]


def read_week(
    requests: Path | str,
    roster: RosterPaths = None,
    *,
    config: Path | str | Settings | None = None,
    week: date | None = None,
) -> Week:
    """Read a week from a list of requests and a roster: one file, several, or a folder of them.

    With no roster, it is looked for in the requests' workbook, and then in `[defaults]`. `week` is any day
    of the week to plan; next week by default. Raises `InputRefusedError` with all the problems found.
    """
    return inspect_week(requests, roster, config=config, week=week).week


def inspect_week(
    requests: Path | str,
    roster: RosterPaths = None,
    *,
    config: Path | str | Settings | None = None,
    week: date | None = None,
) -> Inspection:
    settings = config if isinstance(config, Settings) else read_settings(config or None)
    monday = monday_of(week or datetime.now(settings.hospital.zone).date() + timedelta(weeks=1))
    report = Report()
    # A refused roster leaves one that lists nothing, against which the requests' own faults still show.
    reading, request_list = RosterReading(Roster(rooms=())), RequestList()
    with speaking(settings.hospital.language):
        with report.collecting():
            reading = read_roster(_roster_paths(Path(requests), roster, settings), settings, monday)
        with report.collecting():
            request_list = read_requests(Path(requests), reading.roster, settings, monday)
    if report.problems:
        raise InputRefusedError(dict.fromkeys([*report.problems, *request_list.problems]))
    return Inspection(
        assemble_week(monday, settings, reading, request_list),
        request_list.problems,
        request_list.readings + reading.readings,
    )


def _roster_paths(requests: Path, roster: RosterPaths, settings: Settings) -> list[Path]:
    given = [Path(roster)] if isinstance(roster, str | Path) else [Path(path) for path in roster or ()]
    if not given:
        return [requests] if open_file(requests, settings).roster_tables else []
    paths = []
    for path in given:
        inside = (p for p in path.glob("*") if p.is_file() and p.suffix != ".toml" and not is_ignored(p))
        paths += sorted(p for p in inside if p.resolve() != requests.resolve()) if path.is_dir() else [path]
    return paths


def assemble_week(
    monday: date, settings: Settings, roster_reading: RosterReading, request_list: RequestList
) -> Week:
    """`request_list` may be merged from several files, so what needs all the requests is settled here."""
    report = Report(notices=[*roster_reading.notices, *request_list.notices])
    with speaking(settings.hospital.language):
        roster, requests = settle_spellings(roster_reading.roster, request_list.requests, report)
        _mention_repeated_patients([*requests, *request_list.held], report)
        closed = closed_days(settings, monday)
        for day, holiday in sorted(closed.items()):
            if WEEKDAYS[day.weekday()] in settings.calendar.days:
                cause = holiday or "[calendar] closed"
                report.notice(
                    Place(), _("Nothing is planned on {day}: {cause}.", day=day_name(day), cause=cause)
                )
    return Week(
        monday=monday,
        settings=settings,
        roster=roster,
        requests=requests,
        held=request_list.held,
        withdrawn=request_list.withdrawn,
        closed=frozenset(closed),
        notices=tuple(dict.fromkeys(report.notices)),
    )


def _mention_repeated_patients(rows: list[Request | HeldRequest], report: Report) -> None:
    by_patient = defaultdict(list)
    for row in rows:
        if row.patient:
            by_patient[person_key(row.patient)].append(row)
    for first, *others in by_patient.values():
        if others:
            ids = some_of(row.id for row in (first, *others))
            message = _("{patient} has several requests: {ids}.", patient=quoted(first.patient), ids=ids)
            report.notice(others[0].place, message)
