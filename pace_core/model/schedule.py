"""Who is operated on where, when and by whom, and who is not."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import StrEnum

from pace_core.model.request import Edit


@dataclass(frozen=True, slots=True, kw_only=True)
class Booking:
    """Times are the hospital's wall clock, with no time zone."""

    id: str
    room: str
    start: datetime
    end: datetime
    surgeons: tuple[str, ...] = ()
    anaesthetist: str | None = None
    nurses: tuple[str, ...] = ()

    @property
    def minutes(self) -> int:
        return (self.end - self.start) // timedelta(minutes=1)

    @property
    def team(self) -> tuple[str, ...]:
        return (*self.surgeons, *filter(None, [self.anaesthetist]), *self.nurses)


@dataclass(frozen=True, slots=True)
class Unscheduled:
    id: str
    reason: str = field(repr=False)


class ChangeKind(StrEnum):
    ADDED = "added"
    MOVED = "moved"
    RESTAFFED = "restaffed"
    DROPPED = "dropped"
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class Change:
    id: str
    kind: ChangeKind
    before: Booking | None
    after: Booking | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Metrics:
    """Lengths are in theatre minutes; both bounds are proven for the surgeries scheduled."""

    makespan_minutes: int = 0
    lower_bound_minutes: int = 0
    longest_day_minutes: int = 0
    longest_day_bound_minutes: int = 0
    left_out_minutes: tuple[int, ...] = (0, 0, 0)
    """Of priority 1, 2 and 3."""
    surgeon_days: int = 0
    surgeon_idle_minutes: int = 0
    order_breaches: int = 0
    anaesthetist_changes: int = 0
    nurse_changes: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Schedule:
    week_start: date
    surgeries: tuple[Booking, ...] = ()
    unscheduled: tuple[Unscheduled, ...] = ()
    metrics: Metrics = Metrics()
    changes: tuple[Change, ...] = ()
    bottleneck: str = ""
    """A sentence on which resource limits the week."""
    notices: tuple[str, ...] = ()
    """What the planner had to decide and the coordinator should know, such as an edit that has lapsed."""
    planned_at: datetime | None = None
    """Nothing was put before this moment."""
    started: tuple[str, ...] = ()
    """Ids that had started by `planned_at`. They stay as published, whatever the input now says of them."""
    edits: tuple[Edit, ...] = ()
    """The coordinator's edits in force, which later replanning keeps."""
