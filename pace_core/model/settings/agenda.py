"""`[agenda]`."""

from typing import Literal

from pace_core.model.settings.section import Section


class AgendaSettings(Section):
    patient_label: Literal["name", "initials", "id"] = "name"
    columns: tuple[str, ...] = ()
    contact_columns: tuple[str, ...] = ()
    """Request columns that are shown only on the sheet of patients to telephone."""
    logo: str | None = None
    """A picture's path, from the workspace."""
