"""A copy of a refused file, with each faulty cell coloured and explained."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import ZipFile, is_zipfile

from pace_core.intake.files import Book, Numeric, load
from pace_core.intake.files.cells import LAST_COLUMN, position
from pace_core.intake.files.limits import MEGABYTE
from pace_core.intake.writing import put
from pace_core.model import InputRefusedError, Problem

if TYPE_CHECKING:
    from openpyxl import Workbook

_FILL = "FFC7CE"
_LARGEST_COPIED_WHOLE = 20 * MEGABYTE
_MOST_MERGED_CELLS = 200_000
_MERGED = re.compile(rb'(?:mergeCell|hyperlink)[^>]*\sref="([A-Z]+\d+):([A-Z]+\d+)"')


def write_marked_copy(
    source: Path, problems: Iterable[Problem], target: Path, encoding: str | None = None
) -> bool:
    """Write `target` as .xlsx. False, with nothing written, if no problem names a cell of `source`."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.comments import Comment
    from openpyxl.styles import PatternFill

    messages = defaultdict(list)
    for problem in problems:
        if problem.place.file == source.name and problem.place.cell:
            messages[problem.place.sheet, problem.place.cell].append(problem.message)
    try:
        book = load(source, encoding) if messages else None
    except InputRefusedError:
        book = None
    if book is None:
        return False
    workbook = _opened_whole(source, book) or _rebuilt(book)
    sheets = {ours.name: theirs for ours, theirs in zip(book.sheets, workbook.worksheets, strict=True)}
    for (name, reference), texts in messages.items():
        row, column = position(reference)
        if (sheet := sheets.get(name)) is None or column > LAST_COLUMN:
            continue
        for merged in sheet.merged_cells.ranges:
            if reference in merged:
                row, column = merged.min_row, merged.min_col
        cell = sheet.cell(row, column)
        cell.fill = PatternFill("solid", fgColor=_FILL)
        cell.comment = Comment(ILLEGAL_CHARACTERS_RE.sub(" ", "\n".join(texts))[:5000], "PACE", 140, 360)
        sheet.sheet_state = "visible"
        sheet.sheet_properties.tabColor = _FILL
        sheet.row_dimensions[row].hidden = False
    workbook.save(target)
    return True


def _opened_whole(source: Path, book: Book) -> "Workbook | None":
    """With its formulas and formatting, where openpyxl can open it at little cost."""
    from openpyxl import load_workbook

    if not is_zipfile(source):
        return None
    try:
        with ZipFile(source) as archive:
            if sum(part.file_size for part in archive.infolist()) > _LARGEST_COPIED_WHOLE:
                return None
            ranges = [pair for name in archive.namelist() for pair in _MERGED.findall(archive.read(name))]
        corners = [(*position(first.decode()), *position(last.decode())) for first, last in ranges]
        area = sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in corners)
        if area > _MOST_MERGED_CELLS:
            return None
        with warnings.catch_warnings(action="ignore"):
            workbook = load_workbook(BytesIO(source.read_bytes()), keep_links=False)
    except Exception:  # Whatever stops openpyxl, the cells that were read can still be shown.
        return None
    return workbook if len(workbook.worksheets) == len(book.sheets) else None


def _rebuilt(book: Book) -> "Workbook":
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for source in book.sheets:
        sheet = workbook.create_sheet(re.sub(r"[\\*?:/\[\]]", " ", source.name)[:31] or None)
        sheet.sheet_state = "hidden" if source.hidden and len(workbook.worksheets) > 1 else "visible"
        widths: dict[int, int] = defaultdict(int)
        for row in source.rows:
            for column, text in source.shown(row).items():
                if column <= LAST_COLUMN:
                    put(sheet.cell(row, column), float(text) if isinstance(text, Numeric) else str(text))
                    widths[column] = max(widths[column], len(text))
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = min(width + 2, 50)
    return workbook
