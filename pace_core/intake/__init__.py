"""Files in, a `Week` out: file → cells → table → typed values."""

from pace_core.intake.clean import (
    Kind,
    RequestList,
    RosterReading,
    assemble_week,
    identify,
    is_ignored,
    read_requests,
    read_roster,
    read_settings,
    read_week,
)
from pace_core.intake.writing import write_blank_workbooks, write_carry_over, write_week

__all__ = [
    "Kind",
    "RequestList",
    "RosterReading",
    "assemble_week",
    "identify",
    "is_ignored",
    "read_requests",
    "read_roster",
    "read_settings",
    "read_week",
    "write_blank_workbooks",
    "write_carry_over",
    "write_week",
]
