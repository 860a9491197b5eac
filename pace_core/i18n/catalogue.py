"""Bring the catalogues up to date with the source, or start a new language.

python -m pace_core.i18n.catalogue          every catalogue in this folder
python -m pace_core.i18n.catalogue es       only this one, which is started if it is new
"""

import ast
import sys
from collections.abc import Iterator, Sequence
from importlib.resources import files
from io import BytesIO
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

FOLDER = Path(__file__).parent
_PACKAGES = ("pace_core", "pace_flows", "pace_templates")
_SUFFIXES = (".py", ".html", ".txt")
_FORMS_BY_FUNCTION = {"_": 1, "ngettext": 2}
_COMMENT = "# Translators:"
_HEADER = """\
# The words of PACE in {language}.
# Keep each {{placeholder}} as it is. Curly quotation marks are only for text out of a cell:
# mail leaves out whatever stands between them."""


def source_messages() -> Catalog:
    """Every literal that is passed to `_` or `ngettext`, in the code and in the templates."""
    messages = Catalog(project="PACE")
    for name, path in _sources():
        for text, comments in _in_python(path) if path.suffix == ".py" else _in_template(path):
            # Without line numbers, which would change the catalogue at every edit of the code.
            messages.add(text, locations=[(name, 0)], auto_comments=comments)
    return messages


def update(path: Path, messages: Catalog) -> list[Message]:
    """Add the new messages, drop those no longer used, and return those still to be translated."""
    locale = Locale.parse(path.stem)
    catalogue = Catalog(locale=locale, header_comment=_HEADER.format(language=locale.english_name))
    known = read_po(BytesIO(path.read_bytes())) if path.exists() else Catalog(locale=locale)
    catalogue.mime_headers = [("Plural-Forms", known.plural_forms)]
    for message in filter(lambda message: message.id, messages):
        old = known.get(message.id)
        kept = old if old and old.id == message.id else Message(message.id)
        catalogue.add(
            message.id,
            kept.string,
            message.locations,
            flags=kept.flags & {"fuzzy"},
            auto_comments=message.auto_comments,
            user_comments=kept.user_comments,
        )
    body = BytesIO()
    write_po(body, catalogue, width=110, omit_header=True, include_lineno=False)
    path.write_bytes(_header(catalogue).encode() + body.getvalue().rstrip() + b"\n")
    return [message for message in catalogue if message.id and not is_translated(message)]


def is_translated(message: Message) -> bool:
    forms = message.string if isinstance(message.string, tuple | list) else [message.string]
    return all(forms) and not message.fuzzy


def main(languages: Sequence[str]) -> int:
    try:
        paths = [FOLDER / f"{Locale.parse(name.replace('-', '_'))}.po" for name in languages]
    except (UnknownLocaleError, ValueError):
        print("Name each language by its code, such as es or pt-BR.", file=sys.stderr)
        return 2
    messages = source_messages()
    for path in paths or sorted(FOLDER.glob("*.po")):
        print(f"{path}: {len(update(path, messages))} of {len(messages)} messages to translate")
    return 0


def _sources() -> Iterator[tuple[str, Path]]:
    for package in _PACKAGES:
        root = Path(str(files(package)))
        for path in sorted(root.rglob("*")):
            if path.suffix in _SUFFIXES:
                yield f"{package}/{path.relative_to(root).as_posix()}", path


def _in_python(path: Path) -> Iterator[tuple[str | tuple[str, ...], list[str]]]:
    """From the syntax tree, since Babel's own extractor misses calls inside f-strings."""
    source = path.read_text(encoding="utf-8")
    lines = ["", "", *source.split("\n")]
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        count = _FORMS_BY_FUNCTION.get(call.func.id, 0) if isinstance(call.func, ast.Name) else 0
        forms = tuple(str(form.value) for form in call.args[:count] if isinstance(form, ast.Constant))
        if forms and len(forms) == count:
            comment = lines[call.lineno].partition(_COMMENT)[2].strip()  # From the line above.
            yield forms if count > 1 else forms[0], [comment] if comment else []


def _in_template(path: Path) -> Iterator[tuple[str | tuple[str, ...], list[str]]]:
    keywords = {name: tuple(range(1, count + 1)) for name, count in _FORMS_BY_FUNCTION.items()}
    found = extract_from_file("jinja2.ext:babel_extract", path, keywords, options={"silent": "false"})
    return ((text, comments) for _line, text, comments, _context in found)


def _header(catalogue: Catalog) -> str:
    """Only the fields that gettext needs: Babel's own has dates, and blanks for people's names."""
    fields = (
        "Project-Id-Version: PACE",
        f"Language: {catalogue.locale}",
        "MIME-Version: 1.0",
        "Content-Type: text/plain; charset=utf-8",
        "Content-Transfer-Encoding: 8bit",
        f"Plural-Forms: {catalogue.plural_forms}",
    )
    lines = [catalogue.header_comment, 'msgid ""', 'msgstr ""', *(f'"{field}\\n"' for field in fields)]
    return "\n".join(lines) + "\n\n"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
