"""Whatever people type stays text."""

from dataclasses import replace

import pytest

from pace_core.agenda import person_files
from pace_core.intake import read_week
from pace_core.model import BedUnit, Equipment, Problem, Request
from tests.agenda.readers import events, page, squeezed, table, text_by_format, workbook
from tests.agenda.weeks import rendered, scheduled
from tests.builders import MONDAY, SAMPLES, book, make_week

SLOTS = [(day, hour) for day in ("mon", "tue", "wed", "thu", "fri") for hour in ("07", "10", "14", "17")]


def one_after_another(week):
    return [
        book(request, f"{day} {hour}:00") for request, (day, hour) in zip(week.requests, SLOTS, strict=False)
    ]


def assert_inert(folder):
    for path in folder.rglob("*.html"):
        assert not page(path).all("script")
    assert not [cell for sheet in workbook(folder) for row in sheet for cell in row if cell.data_type == "f"]


def assert_as_typed(folder, texts):
    for name, shown in text_by_format(folder).items():
        for text in texts:
            # The PDF's reader puts spaces where lines break.
            same = (lambda words: words.replace(" ", "")) if name == "pdf" else str
            assert same(squeezed(text)) in same(shown), name


def test_the_sample_appears_as_typed(tmp_path):
    requests, clean = SAMPLES / "text-stays-text" / "requests.csv", SAMPLES / "clean"
    week = read_week(requests, clean / "roster.xlsx", config=clean / "pace.toml", week=MONDAY)
    rendered(tmp_path, week, scheduled(week, one_after_another(week)))
    assert_inert(tmp_path)
    typed = [
        '=HYPERLINK("#A1","x")',
        "<script>alert(1)</script> {{ 7*191 }}",
        "one Bcc: x@hospital.example",
        "#panic() *a* $b$ @c",
    ]
    assert_as_typed(tmp_path, typed)


@pytest.mark.parametrize(
    "text", ['"></style><script>x</script>', "=1+1 &P &Z", "<r><t>x</t></r>", "a\\,b;c\r\nEND:VEVENT"]
)
def test_any_field_may_hold_anything(tmp_path, text):
    named = {"patient", "procedure", "notes", "specialty", "recovery"}
    request = Request(id=text, duration=60, surgeons=(text,), equipment=(text,), **dict.fromkeys(named, text))
    week = make_week(
        [request],
        rooms=[text],
        settings={"hospital": {"name": text}},
        equipment=[Equipment(text, 1)],
        beds=[BedUnit(text, 1)],
    )
    week = replace(week, notices=(Problem(text),))
    first = scheduled(week, [book(request, "tue 07:00", text)])
    schedule = scheduled(week, [book(request, "mon 07:00", text)], previous=first)
    rendered(tmp_path, week, schedule, draft=True)
    assert_inert(tmp_path)
    assert_as_typed(tmp_path, [text.partition("\r")[0]])
    (row,) = table(workbook(tmp_path)["Week"])
    assert {row[heading].replace("_x000D_", "\r") for heading in ("Id", "Room", "Patient", "Notes")} == {text}
    (event,) = events(tmp_path / person_files(week, schedule)[text].calendar)
    assert event["LOCATION"] == f"{squeezed(text)}, {squeezed(text)}"


def test_no_name_steers_or_shares_a_path(tmp_path):
    names = ["../../up", "C:\\x", "/etc/x", "NUL", "José", "JOSE", "李", "王", "x" * 300, "x" * 301, ".."]
    week = make_week([Request(id=str(n), duration=60, surgeons=(name,)) for n, name in enumerate(names)])
    schedule = scheduled(week, one_after_another(week))
    folder = rendered(tmp_path / "in" / "here", week, schedule)
    paths = [folder / path for pair in person_files(week, schedule).values() for path in pair]
    assert sorted(paths) == sorted((folder / "people").iterdir())
    assert len({path.name.lower() for path in paths}) == 2 * len(names)
    assert "nul" not in {path.stem for path in paths}
    assert [path.name for path in (tmp_path / "in").iterdir()] == ["here"]
