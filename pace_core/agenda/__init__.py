"""A `Schedule` in, agendas out: one view model, written as HTML, Excel, PDF and calendars."""

from pace_core.agenda.layouts import LayoutError
from pace_core.agenda.rendering import render, render_problems, warm_up
from pace_core.agenda.view.people import PersonFiles, person_files

__all__ = ["LayoutError", "PersonFiles", "person_files", "render", "render_problems", "warm_up"]
