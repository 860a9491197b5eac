"""The hidden sheet by which a workbook that PACE wrote is known again."""

from pace_core.i18n import _
from pace_core.intake.files import Book, Sheet
from pace_core.model import InputRefusedError, Place, Problem

STAMP_SHEET = "PACE"
AGENDA_MARKER = "pace-agenda"
CARRY_OVER_MARKER = "pace-carry-over"
FORMAT_VERSION = "1"


def stamp_sheet(book: Book, marker: str) -> Sheet | None:
    """Raises `InputRefusedError` if a later release wrote the workbook."""
    for sheet in book.sheets:
        first = sheet.rows.get(1, {})
        if first.get(1) == marker:
            if (version := first.get(2, "")) != FORMAT_VERSION:
                message = _("Its format version is {version}, which needs a newer PACE.", version=version)
                raise InputRefusedError([Problem(message, Place(book.name))])
            return sheet
    return None
