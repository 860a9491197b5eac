"""schedule.json, to and from a `Schedule`."""

import json
from dataclasses import asdict, fields
from datetime import date, datetime
from typing import Any

from pace_core.i18n import _
from pace_core.model.problem import InputRefusedError, Place, Problem
from pace_core.model.request import Edit
from pace_core.model.schedule import Booking, Change, ChangeKind, Metrics, Schedule, Unscheduled

FORMAT_VERSION = 1


def schedule_to_json(schedule: Schedule) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "week_start": schedule.week_start,
        "surgeries": [asdict(booking) for booking in schedule.surgeries],
        "unscheduled": [asdict(entry) for entry in schedule.unscheduled],
        "metrics": asdict(schedule.metrics),
        "changes": [
            {"id": c.id, "change": c.kind.value, "before": _side(c.before), "after": _side(c.after)}
            for c in schedule.changes
        ],
        "bottleneck": schedule.bottleneck,
        "notices": schedule.notices,
        "planned_at": schedule.planned_at,
        "started": schedule.started,
        "edits": [asdict(edit) for edit in schedule.edits],
    }
    return json.dumps(document, ensure_ascii=False, indent=1, default=_iso) + "\n"


def schedule_from_json(content: str | bytes, file: str = "schedule.json") -> Schedule:
    """Raises `InputRefusedError` for anything but a whole schedule of a known format version."""
    try:
        document = json.loads(content)
        version = document.get("format_version", FORMAT_VERSION)
        if version <= FORMAT_VERSION:
            return _schedule(document)
        message = _("Its format version is {version}, which needs a newer PACE.", version=version)
    except KeyError as error:
        message = _("It is not a whole schedule: {key} is missing.", key=error.args[0])
    except (ValueError, TypeError, AttributeError, RecursionError):
        message = _("It is damaged, or is not a schedule that PACE wrote.")
    raise InputRefusedError([Problem(message, Place(file))])


def _iso(value: date) -> str:
    return value.isoformat(timespec="minutes") if isinstance(value, datetime) else value.isoformat()


def _side(booking: Booking | None) -> dict[str, Any] | None:
    return None if booking is None else {key: value for key, value in asdict(booking).items() if key != "id"}


def _schedule(document: dict[str, Any]) -> Schedule:
    known = {field.name for field in fields(Metrics)}
    metrics = {key: value for key, value in document.get("metrics", {}).items() if key in known}
    metrics["left_out_minutes"] = tuple(metrics.get("left_out_minutes", (0, 0, 0)))
    return Schedule(
        week_start=date.fromisoformat(document["week_start"]),
        surgeries=tuple(_booking(row) for row in document["surgeries"]),
        unscheduled=tuple(
            Unscheduled(_text(row["id"]), _text(row.get("reason") or "")) for row in document["unscheduled"]
        ),
        metrics=Metrics(**metrics),
        changes=tuple(_change(row) for row in document.get("changes", ())),
        bottleneck=_text(document.get("bottleneck", "")),
        notices=_names(document.get("notices", [])),
        planned_at=_moment(document["planned_at"]) if document.get("planned_at") else None,
        started=_names(document.get("started", [])),
        edits=tuple(_edit(row) for row in document.get("edits", ())),
    )


def _booking(row: dict[str, Any]) -> Booking:
    return Booking(
        id=_text(row["id"]),
        room=_text(row["room"]),
        start=_moment(row["start"]),
        end=_moment(row["end"]),
        surgeons=_names(row["surgeons"]),
        anaesthetist=None if row["anaesthetist"] is None else _text(row["anaesthetist"]),
        nurses=_names(row["nurses"]),
    )


def _change(row: dict[str, Any]) -> Change:
    """A side may list only the fields that changed; it is then too little for a `Booking`."""
    whole = {field.name for field in fields(Booking)}
    sides = ((row.get(side) or {}) | {"id": row["id"]} for side in ("before", "after"))
    before, after = (_booking(side) if whole <= side.keys() else None for side in sides)
    return Change(_text(row["id"]), ChangeKind(row["change"]), before, after)


def _edit(row: dict[str, Any]) -> Edit:
    team = {key: _names(row[key]) for key in ("surgeons", "anaesthetists", "nurses") if row[key] is not None}
    return Edit(id=_text(row["id"]), start=_moment(row["start"]), room=_text(row["room"]), **team)


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is not None:
        raise ValueError("times are wall clock")
    return moment


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError("not text")
    return value


def _names(value: object) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise TypeError("not a list")
    return tuple(map(_text, value))
