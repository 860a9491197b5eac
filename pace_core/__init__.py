"""Plan a week of elective surgery.

    week = read_week("requests.xlsx", "roster.xlsx")
    schedule = solve(week)
    assert not verify(week, schedule)
    render(week, schedule, Path("agendas"))

The names in `__all__` are the library. The subpackages are its inside, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pace_core.agenda import render
    from pace_core.intake import read_week
    from pace_core.model import (
        Edit,
        InputRefusedError,
        Revision,
        Schedule,
        Settings,
        Week,
        schedule_from_json,
    )
    from pace_core.rules import Breach, verify
    from pace_core.search import solve

__all__ = [
    "Breach",
    "Edit",
    "InputRefusedError",
    "Revision",
    "Schedule",
    "Settings",
    "Week",
    "read_week",
    "render",
    "schedule_from_json",
    "solve",
    "verify",
]

# Loaded on first use, so that verifying a schedule does not wait for Numba.
_HOMES = {"read_week": "intake", "solve": "search", "verify": "rules", "Breach": "rules", "render": "agenda"}

if not TYPE_CHECKING:  # A type checker would take any misspelt name for one that this provides.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'model')}"), name)

    def __dir__() -> list[str]:
        return __all__
