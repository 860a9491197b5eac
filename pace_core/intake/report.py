"""What reading has to say: faults, assumptions, and how each column was understood."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from pace_core.i18n import _, listed
from pace_core.model import InputRefusedError, Place, Problem

_MOST_NAMED = 12


@dataclass(frozen=True)
class ColumnReading:
    place: Place
    header: str
    meaning: str | None
    """The column's name in the clean form; None if it plays no part in planning."""
    detail: str = ""


@dataclass
class Report:
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    readings: list[ColumnReading] = field(default_factory=list)

    def problem(self, place: Place, message: str) -> None:
        self.problems.append(Problem(message, place))

    def notice(self, place: Place, message: str) -> None:
        self.notices.append(Problem(message, place))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note a refusal and go on, so that all problems are reported together."""
        try:
            yield
        except InputRefusedError as refusal:
            self.problems += refusal.problems

    def refuse_if_faulty(self) -> None:
        if self.problems:
            raise InputRefusedError(dict.fromkeys(self.problems))


def some_of(items: Iterable[object], most: int = _MOST_NAMED) -> str:
    """For example, "A, B and 20 more"."""
    names = list(dict.fromkeys(map(str, items)))
    return listed(
        names if len(names) <= most else [*names[:most], _("{count} more", count=len(names) - most)]
    )
