from openpyxl import load_workbook

from pace_core.intake import inspect_week, write_marked_copy
from pace_core.model import Place, Problem
from tests.builders import MONDAY, SAMPLES
from tests.intake.sheets import CLEAN_ROSTER, read


def marked(source, target):
    assert write_marked_copy(source, inspect_week(source, CLEAN_ROSTER, week=MONDAY).problems, target)
    cells = (cell for row in load_workbook(target).active for cell in row)
    return {cell.coordinate: cell.comment.text for cell in cells if cell.comment and cell.fill.fill_type}


def test_a_workbook_is_copied_with_its_faulty_cells_marked(tmp_path):
    source, target = SAMPLES / "bad-rows" / "requests.xlsx", tmp_path / "marked.xlsx"
    comments = marked(source, target)
    assert list(comments) == ["E3", "E6", "F12", "G18"]
    assert "Cirurgiã Quatro" in comments["F12"]
    assert read(target).requests == read(source).requests


def test_a_text_file_becomes_a_workbook_in_which_text_stays_text(requests_csv, tmp_path):
    source = requests_csv(["id", "procedure", "duration"], ["007", "=1+1", 60], ["008", "", "long"])
    assert list(marked(source, tmp_path / "marked.xlsx")) == ["C3"]
    assert read(tmp_path / "marked.xlsx").requests == read(source).requests


def test_nothing_is_written_without_a_cell_to_mark(tmp_path):
    source, target = SAMPLES / "refuse-cut-short" / "requests.xlsx", tmp_path / "marked.xlsx"
    assert not write_marked_copy(source, [Problem("Wrong.", Place(source.name, "Requests", "A1"))], target)
    assert not write_marked_copy(CLEAN_ROSTER, [Problem("Wrong.", Place("roster.xlsx"))], target)
    assert not target.exists()
