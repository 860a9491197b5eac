"""The public surface. What is listed here has been released: add to it, and never take away."""

import inspect
import subprocess
import sys

import pytest

import pace_core
from tests.builders import MONDAY, WEEKS

PARAMETERS = {
    "read_week": ["requests", "roster", "config", "week"],
    "solve": ["week", "previous", "now", "edits", "fresh", "on_progress", "stop"],
    "schedule_from_json": ["content", "file"],
    "verify": ["week", "schedule", "previous"],
    "render": ["week", "schedule", "folder", "revision", "workspace", "earlier"],
}
TYPES = ["Breach", "Edit", "InputRefusedError", "Revision", "Schedule", "Settings", "Week"]


def test_the_public_names():
    assert sorted(pace_core.__all__) == dir(pace_core) == sorted([*PARAMETERS, *TYPES])
    assert all(inspect.isclass(getattr(pace_core, name)) for name in TYPES)
    with pytest.raises(AttributeError):
        pace_core.slove  # noqa: B018


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_public_parameters(name):
    assert list(inspect.signature(getattr(pace_core, name)).parameters) == PARAMETERS[name]


def test_verifying_does_not_load_the_search():
    script = "import sys; from pace_core import verify; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_from_files_to_agendas(tmp_path):
    folder = WEEKS / "paper"
    settings = pace_core.Settings(calendar={"slot_minutes": 1}, solver={"iterations": 2000, "workers": 1})
    week = pace_core.read_week(folder / "requests.xlsx", folder / "roster.xlsx", config=settings, week=MONDAY)
    schedule = pace_core.solve(week)
    pace_core.render(week, schedule, tmp_path)
    assert pace_core.verify(week, schedule) == []
    assert len(schedule.surgeries) == 7
    assert (tmp_path / "monday.html").is_file()
