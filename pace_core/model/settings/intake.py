"""`[input]` and `[defaults]`: how to read what the files leave open."""

from typing import Literal

from pydantic import Field, PositiveInt

from pace_core.model.settings.section import Section


class InputSettings(Section):
    duration_unit: Literal["minutes", "hours"] | None = None
    date_order: Literal["day-first", "month-first"] | None = None


class DefaultsSettings(Section):
    rooms: int | None = Field(default=None, ge=1, le=1000)
    durations: dict[str, PositiveInt] = Field(default_factory=dict)
