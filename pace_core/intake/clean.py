"""Workbooks in their clean form."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from pathlib import Path
from typing import Any

import openpyxl

from pace_core import model as m


class Kind(StrEnum):
    REQUESTS = "requests"
    ROSTER = "roster"
    AGENDA = "agenda"


@dataclass(frozen=True)
class RosterReading:
    roster: m.Roster
    notices: tuple[m.Problem, ...] = ()


@dataclass(frozen=True)
class RequestList:
    requests: tuple[m.Request, ...] = ()
    held: tuple[m.HeldRequest, ...] = ()
    withdrawn: tuple[m.Request, ...] = ()
    notices: tuple[m.Problem, ...] = ()
    only_adds: bool = False


def _sheets(path: Path) -> dict[str, list[dict[Any, Any]]]:
    sheets = {}
    for sheet in openpyxl.load_workbook(path):
        header, *rows = sheet.iter_rows(values_only=True)
        sheets[sheet.title] = [dict(zip(header, row, strict=False)) for row in rows]
    return sheets


def _names(cell: Any) -> tuple[str, ...]:
    return tuple(part.strip() for part in str(cell or "").split(";") if part.strip())


def _shifts(row: dict[Any, Any]) -> tuple[m.Span, ...]:
    if not any(day in row for day in m.WEEKDAYS):
        return m.ALWAYS
    spans = []
    for number, day in enumerate(m.WEEKDAYS):
        for shift in _names(row.get(day)):
            first, last = (int(clock[:2]) * 60 + int(clock[3:]) for clock in shift.split("-"))
            start = number * m.DAY + first
            spans.append(m.Span(start, start + ((last - first) % m.DAY or m.DAY)))
    return m.joined(spans)


def is_ignored(path: Path) -> bool:
    return path.name.startswith((".", "~"))


def identify(path: Path, settings: m.Settings) -> frozenset[Kind]:
    kinds = {"Requests": Kind.REQUESTS, "Rooms": Kind.ROSTER}
    return frozenset(kinds[name] for name in _sheets(path) if name in kinds)


def read_settings(path: Path | None) -> m.Settings:
    return m.Settings.model_validate(tomllib.loads(path.read_text("utf-8")) if path else {})


def read_roster(paths: Sequence[Path], settings: m.Settings, monday: date) -> RosterReading:
    sheets = {name: rows for path in paths for name, rows in _sheets(path).items()}

    def minute(moment: datetime) -> int:
        return (moment - datetime.combine(monday, time())) // timedelta(minutes=1)

    roster = m.Roster(
        rooms=tuple(m.Room(r["room"], _names(r.get("specialties")), _shifts(r)) for r in sheets["Rooms"]),
        staff=tuple(
            m.Person(
                r["name"],
                m.Role(r["role"]),
                _names(r.get("specialties")),
                _shifts(r),
                r.get("email") or "",
                round((r.get("max_daily_hours") or 0) * 60) or None,
            )
            for r in sheets.get("Staff", [])
        ),
        equipment=tuple(
            m.Equipment(r["equipment"], r["quantity"], r.get("turnaround") or 0)
            for r in sheets.get("Equipment", [])
        ),
        beds=tuple(m.BedUnit(r["unit"], r["quantity"]) for r in sheets.get("Beds", [])),
        cleaning=tuple(
            m.CleaningRule(r["from"], r["to"], r["minutes"], r.get("min_duration") or 0)
            for r in sheets.get("Cleaning", [])
        ),
        absences=tuple(
            m.Absence(
                r["resource"],
                m.Span(minute(r["from"]), (end := minute(r["to"])) + (0 if end % m.DAY else m.DAY)),
            )
            for r in sheets.get("Absences", [])
        ),
    )
    return RosterReading(roster)


def read_requests(path: Path, roster: m.Roster, settings: m.Settings, monday: date) -> RequestList:
    return RequestList(
        tuple(
            m.Request(
                id=str(r["id"]),
                duration=r["duration"],
                patient=r.get("patient") or "",
                procedure=r.get("procedure") or "",
                notes=r.get("notes") or "",
                specialty=r.get("specialty") or "",
                surgeons=_names(r.get("surgeon")),
                anaesthetist=None if r.get("anaesthetist") == "none" else r.get("anaesthetist"),
                needs_anaesthetist=r.get("anaesthetist") != "none",
                nurses=1 if r.get("nurses") is None else r["nurses"],
                equipment=_names(r.get("equipment")),
                rooms=_names(r.get("rooms")),
                recovery=None if r.get("recovery") == "none" else r.get("recovery"),
                recovery_minutes=r.get("recovery_minutes") or 60,
                priority=r.get("priority"),
                earliest=r["earliest"].date() if r.get("earliest") else None,
                latest=r["latest"].date() if r.get("latest") else None,
                fixed_start=r.get("fixed_start"),
                fixed_room=r.get("fixed_room"),
                contaminated=r.get("contaminated") == "yes",
                first_case=r.get("first_case") == "yes",
                clinical=tuple((kind, r[kind]) for kind in m.CLINICAL_KINDS if r.get(kind)),
            )
            for r in _sheets(path)["Requests"]
        )
    )


def assemble_week(
    monday: date, settings: m.Settings, roster_reading: RosterReading, request_list: RequestList
) -> m.Week:
    return m.Week(
        monday=monday,
        settings=settings,
        roster=roster_reading.roster,
        requests=request_list.requests,
        held=request_list.held,
        withdrawn=request_list.withdrawn,
        closed=frozenset(settings.calendar.closed),
        notices=roster_reading.notices + request_list.notices,
    )


def read_week(
    requests: Path | str,
    roster: Path | str | Sequence[Path] | None = None,
    *,
    config: Path | str | m.Settings | None = None,
    week: date | None = None,
) -> m.Week:
    settings = config if isinstance(config, m.Settings) else read_settings(Path(config) if config else None)
    monday = m.monday_of(week or datetime.now(settings.hospital.zone).date() + timedelta(days=7))
    paths = [Path(roster)] if isinstance(roster, str | Path) else list(roster or [Path(requests)])
    reading = read_roster(paths, settings, monday)
    return assemble_week(
        monday, settings, reading, read_requests(Path(requests), reading.roster, settings, monday)
    )
