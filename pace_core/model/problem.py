"""What is wrong with the input, or was assumed about it, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from pace_core.i18n import _


@dataclass(frozen=True, slots=True)
class Place:
    """A file's name (never its path), a sheet and a cell such as `E3`; blank where unknown."""

    file: str = ""
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        sheet = self.sheet and _("sheet {name}", name=self.sheet)
        cell = self.cell and _("cell {name}", name=self.cell)
        return ", ".join(filter(None, [self.file, sheet, cell]))


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault or a notice. Text from a request's cells appears in `message` only through `quoted`."""

    message: str
    place: Place = Place()

    def __str__(self) -> str:
        place = str(self.place)
        return f"{place}: {self.message}" if place else self.message


class InputRefusedError(Exception):
    """The input cannot be trusted. Exception text ends up in logs, so it holds only a count."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(f"input refused with {len(self.problems)} problem(s)")

    def __reduce__(self) -> tuple[type["InputRefusedError"], tuple[tuple[Problem, ...]]]:
        return type(self), (self.problems,)
