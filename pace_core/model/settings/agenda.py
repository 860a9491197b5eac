"""`[agenda]`."""

from typing import Literal

from pace_core.model.settings.section import Section


class AgendaSettings(Section):
    patient_label: Literal["name", "initials", "id"] = "name"
    columns: tuple[str, ...] = ()
    logo: str | None = None
