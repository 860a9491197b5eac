"""`[input]` and `[defaults]`: how to read what the files leave open."""

from typing import Literal

from pydantic import Field, PositiveInt, field_validator

from pace_core.i18n import _
from pace_core.model.settings.section import Section


class InputSettings(Section):
    duration_unit: Literal["minutes", "hours"] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    encoding: str | None = None
    """The code page of text files that are not Unicode."""
    words: dict[str, str] = Field(default_factory=dict)
    """The hospital's own word for a status, priority, role, yes, no or shift, and what it stands for."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(_("It is not an encoding, such as cp1252.")) from None
        return name


class DefaultsSettings(Section):
    rooms: int | None = Field(default=None, ge=1, le=1000)
    durations: dict[str, PositiveInt] = Field(default_factory=dict)
