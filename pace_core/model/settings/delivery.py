"""`[schedule]`, `[email]` and `[outbox]`."""

from typing import Literal

from pydantic import Field

from pace_core.model.settings.section import Section


class ScheduleSettings(Section):
    cron: str = "0 14 * * fri"


class EmailSettings(Section):
    host: str
    port: int | None = Field(default=None, ge=1, le=65535)
    security: Literal["starttls", "ssl", "none"] = "starttls"
    sender: str
    to: tuple[str, ...] = ()
    alerts: tuple[str, ...] | None = None
    personal: bool = False


class OutboxSettings(Section):
    keep_weeks: int | None = Field(default=None, ge=1)
