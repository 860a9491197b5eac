"""Tables of figures, as the experiments and benchmarks print them."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple


class Table(NamedTuple):
    title: str
    note: str
    """How the figures were got."""
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    label_columns: int = 1
    """The columns after these hold numbers."""

    def to_markdown(self) -> str:
        numbers = len(self.header) - self.label_columns
        rule = ["---"] * self.label_columns + ["---:"] * numbers
        return "\n".join(
            [f"## {self.title}", "", self.note, "", *map(_line, [self.header, rule, *self.rows]), ""]
        )


def _line(cells: Iterable[str]) -> str:
    return "| " + " | ".join(re.sub(r"([\\|<\[*`])", r"\\\1", cell) for cell in cells) + " |"


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe_machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if found := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            processor = found[1]
    return (
        f"{processor}, {core_count()} cores, {platform.system()}, Python {platform.python_version()}, "
        f"Numba {version('numba')}, PACE {version('pace-scheduler')}"
    )
