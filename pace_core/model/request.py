"""One surgery that somebody asked for."""

from dataclasses import dataclass, field
from datetime import date, datetime

from pace_core.model.problem import Place


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """Names of rooms, people, equipment and beds are spelled as the roster spells them.

    Patient text is kept out of `repr`, so that no log or traceback can show it.
    """

    id: str
    duration: int
    patient: str = field(default="", repr=False)
    procedure: str = field(default="", repr=False)
    notes: str = field(default="", repr=False)
    specialty: str = ""
    surgeons: tuple[str, ...] = ()
    anaesthetist: str | None = None
    needs_anaesthetist: bool = True
    nurses: int = 1
    named_nurses: tuple[str, ...] = ()
    """Counted within `nurses`. Only a coordinator's edit names them."""
    equipment: tuple[str, ...] = ()
    rooms: tuple[str, ...] = ()
    recovery: str | None = None
    recovery_minutes: int = 60
    priority: int | None = None
    """As stated; `Week.priority` fills in a blank."""
    earliest: date | None = None
    latest: date | None = None
    fixed_start: datetime | None = None
    fixed_room: str | None = None
    contaminated: bool = False
    first_case: bool = False
    clinical: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """(kind, text) for the kinds in `CLINICAL_KINDS`, which are always printed."""
    extras: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """(header, text) of all other columns, printed only when `[agenda] columns` lists the header."""
    place: Place = field(default=Place(), compare=False, repr=False)


CLINICAL_KINDS = ("side", "blood", "implants", "position", "anaesthesia")


@dataclass(frozen=True, slots=True, kw_only=True)
class HeldRequest:
    """A row that cannot be planned as it stands. It is listed as unscheduled, with this reason."""

    id: str
    reason: str = field(repr=False)
    patient: str = field(default="", repr=False)
    procedure: str = field(default="", repr=False)
    cells: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """(column, text) of the whole row, so that it can be carried over to another week and mended there."""
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Edit:
    """A coordinator's last word on one surgery. A team field that is None stays with the planner."""

    id: str
    start: datetime
    room: str
    surgeons: tuple[str, ...] | None = None
    anaesthetists: tuple[str, ...] | None = None
    """One name, or empty for a surgery with no anaesthetist."""
    nurses: tuple[str, ...] | None = None
