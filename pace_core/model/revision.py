"""Which edition of a week's agendas this is."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Revision:
    number: int = 1
    made_at: datetime
    """On the hospital's wall clock."""
    draft: bool = False
