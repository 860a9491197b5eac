"""Every catalogue says all that the source says, with the same placeholders."""

import ast
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from string import Formatter

import pytest
from babel.messages import Catalog
from babel.messages.pofile import read_po

from pace_core.i18n import catalogue, day_name, ngettext, speaking
from tests.agenda.readers import events, text_by_format, workbook
from tests.agenda.weeks import configured, moved, ordinary, rendered, scheduled
from tests.builders import MONDAY

UPDATE = "run `python -m pace_core.i18n.catalogue` and translate"


@pytest.fixture(scope="module")
def source():
    return catalogue.source_messages()


@pytest.fixture(scope="module", params=sorted(catalogue.FOLDER.glob("*.po")), ids=lambda path: path.stem)
def translated(request):
    return [message for message in read_po(BytesIO(request.param.read_bytes())) if message.id]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return {(name, spec) for _text, name, spec, _conversion in Formatter().parse(text) if name is not None}


def test_every_message_is_translated(source, translated):
    done = {message.id for message in translated if catalogue.is_translated(message)}
    assert [message.id for message in source if message.id and message.id not in done] == [], UPDATE


def test_no_translation_outlives_its_message(source, translated):
    assert [message.id for message in translated if message.id not in source] == [], UPDATE


def test_placeholders_are_kept(translated):
    for message in translated:
        english = [placeholders(text) for text in forms(message.id)]
        for text in filter(None, forms(message.string)):
            # A form for one thing may leave out the count, where the English does.
            assert placeholders(text) in english, message.id


def test_no_translation_adds_or_drops_the_marks_that_hide_a_cell(translated):
    for message in translated:
        marks = {(text.count("“"), text.count("”")) for text in forms(message.id) + forms(message.string)}
        assert len(marks) == 1, message.id


@pytest.mark.parametrize("package", ["pace_core", "pace_flows"])
def test_only_literals_are_passed_for_translation(source, package):
    """The extractor cannot see any other message."""
    unseen = [
        f"{path.name}:{node.lineno}"
        for path in Path(str(files(package))).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("_", "ngettext")
        if not (isinstance(node.args[0], ast.Constant) and node.args[0].value in source)
    ]
    assert unseen == []


def test_a_new_language_is_started_and_keeps_its_translations(tmp_path):
    path, messages = tmp_path / "pl.po", Catalog()
    for text in ("Room", "Gone", ("{count} bed", "{count} beds")):
        messages.add(text)
    assert len(catalogue.update(path, messages)) == 3
    assert b"nplurals=3" in path.read_bytes() and b"msgstr[2]" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b'"Room"\nmsgstr ""', b'"Room"\nmsgstr "Sala"'))
    messages.delete("Gone")
    assert [message.id for message in catalogue.update(path, messages)] == [("{count} bed", "{count} beds")]
    assert b"Sala" in path.read_bytes() and b"Gone" not in path.read_bytes()


def test_an_unknown_language_is_refused(capsys):
    assert catalogue.main(["portuguese"]) == 2
    assert "such as es" in capsys.readouterr().err


def test_portuguese_dates_and_plurals():
    with speaking("pt-BR"):
        assert day_name(MONDAY) == "11 de janeiro (segunda-feira)"
        assert ngettext("{count} surgery", "{count} surgeries", 2) == "2 cirurgias"


def test_every_format_speaks_portuguese(tmp_path):
    week, first = ordinary()
    week = configured(week, hospital={"language": "pt-BR"})
    rendered(tmp_path, week, scheduled(week, [moved(first.surgeries[0], "tue 07:00")], first), draft=True)
    for text in text_by_format(tmp_path).values():
        wanted = ["Terça-feira, 12 de janeiro de 2027", "RASCUNHO", "ESQUERDO", "Revisão 1"]
        assert [words for words in wanted if words not in text] == []
        assert [word for word in ("Tuesday", "Revision", "Cleaning", "Procedure") if word in text] == []
    assert workbook(tmp_path).sheetnames[0] == "Segunda-feira"
    assert "Cirurgia 00101" in events(tmp_path / "people" / "surgeon-a.ics")[0]["SUMMARY"]
