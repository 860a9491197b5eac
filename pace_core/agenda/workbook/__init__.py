"""agenda.xlsx: the agendas to print, filter and edit."""

from pace_core.agenda.workbook.book import write_workbook

__all__ = ["write_workbook"]
