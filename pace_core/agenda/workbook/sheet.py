"""One printable table of the workbook: its titles, header, rows and page set-up."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time
from functools import cache
from io import BytesIO
from typing import Any, Generic, TypeVar

from pace_core.agenda.view.edition import Edition
from pace_core.i18n import _

Row = TypeVar("Row")
Value = str | int | date | time | None

HEADER_ROW = 2
"""Counted from 0, under the title and the line that names the revision."""
_A4 = 9
_INK, _GREY, _RULE = "#1B2733", "#55626E", "#B9C2CA"
_CELL = {"valign": "top", "align": "left", "text_wrap": True, "bottom": 1, "bottom_color": _RULE}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16, "valign": "vcenter"},
    "stamp": {"font_color": _GREY, "valign": "top"},
    "draft": {"bold": True, "font_color": "#A32A15", "valign": "top"},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1B3A57", "valign": "vcenter", "text_wrap": True, "align": "left"},
    "band": {"bold": True, "font_size": 14, "bg_color": "#DFE8EF", "valign": "vcenter"},
    "aside": {"italic": True, "font_size": 10, "font_color": _GREY, "bottom": 1, "bottom_color": _RULE},
    "cell": _CELL,
    "changed": _CELL | {"bg_color": "#FFF1C7"},
}  # fmt: skip


@dataclass(frozen=True)
class Field(Generic[Row]):
    heading: str
    width: float
    value: Callable[[Row], Value]
    bold: bool = False


class Styles:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._numbers: dict[type, str] = {
            # Translators: an Excel number format; keep the English letters d, m and y.
            date: _("dd/mm/yyyy"),
            time: "hh:mm",
            str: "@",
        }
        self.of = cache(self._add)

    def _add(self, name: str, kind: type = str, bold: bool = False) -> Any:
        """Text is formatted as text, so that it stays text when somebody edits the cell."""
        base = {"font_color": _INK, "bold": bold, "num_format": self._numbers.get(kind, "General")}
        return self._book.add_format(base | _STYLES[name])


class Sheet(Generic[Row]):
    def __init__(
        self, book: Any, styles: Styles, edition: Edition, name: str, title: str, fields: Sequence[Field[Row]]
    ) -> None:
        self.cells = book.add_worksheet(name)
        self.next_row = HEADER_ROW + 1
        self._styles, self._fields = styles, fields
        self._write(0, 0, " · ".join(filter(None, [title, edition.hospital])), "title")
        stamp = " · ".join(filter(None, [edition.draft, edition.stamp]))
        self._write(1, 0, stamp, "draft" if edition.draft else "stamp")
        for row, height in enumerate((28, 20, 21)):
            self.cells.set_row(row, height)
        for column, field in enumerate(fields):
            self.cells.set_column(column, column, field.width)
            self._write(HEADER_ROW, column, field.heading, "header")
        self.cells.freeze_panes(HEADER_ROW + 1, 0)
        self.cells.hide_gridlines(2)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._set_up_printing(edition)

    def add_row(self, row: Row, *, is_changed: bool = False) -> None:
        style = "changed" if is_changed else "cell"
        for column, field in enumerate(self._fields):
            self._write(self.next_row, column, field.value(row), style, field.bold)
        self.next_row += 1

    def add_table(self, rows: Iterable[Row], is_changed: Callable[[Row], bool] = lambda _row: False) -> None:
        for row in rows:
            self.add_row(row, is_changed=is_changed(row))
        self.cells.autofilter(HEADER_ROW, 0, self.next_row - 1, len(self._fields) - 1)

    def add_band(self, text: str) -> None:
        self.cells.set_row(self.next_row, 24)
        self._add_line(text, "band")

    def add_aside(self, text: str) -> None:
        if text:
            self._add_line(text, "aside")

    def _add_line(self, text: str, style: str) -> None:
        """Merged cells would stop a sheet from being sorted, so the text runs over its blank neighbours."""
        for column in range(len(self._fields)):
            self._write(self.next_row, column, None if column else text, style)
        self.next_row += 1

    def _write(self, row: int, column: int, value: Value, style: str, bold: bool = False) -> None:
        if value is None:
            self.cells.write_blank(row, column, None, self._styles.of(style, object, bold))
            return
        look = self._styles.of(style, type(value), bold)
        if isinstance(value, str):
            write_text(self.cells, row, column, value, look)
        elif isinstance(value, int):
            self.cells.write_number(row, column, value, look)
        else:
            self.cells.write_datetime(row, column, value, look)

    def _set_up_printing(self, edition: Edition) -> None:
        cells = self.cells
        cells.set_landscape()
        cells.set_paper(_A4)
        cells.fit_to_pages(1, 0)
        cells.repeat_rows(0, HEADER_ROW)
        cells.set_margins(left=0.4, right=0.4, top=0.85 if edition.logo else 0.5, bottom=0.6)
        cells.set_footer(f"&L{edition.week_label}&C&B{edition.draft}&R{_('Page')} &P {_('of')} &N")
        if edition.logo:
            picture = BytesIO(edition.logo)
            cells.set_header("&R&G", {"image_right": "logo.png", "image_data_right": picture})


def write_text(cells: Any, row: int, column: int, text: str, look: Any) -> None:
    if not text:
        cells.write_blank(row, column, None, look)
    elif text.startswith("<r>"):
        # XlsxWriter would take this for its own markup; in two runs it is escaped like any text.
        cells.write_rich_string(row, column, text[:1], text[1:], look)
    else:
        cells.write_string(row, column, text, look)
