"""Reading each format back as its user's program would."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from icalendar import Calendar
from openpyxl import load_workbook
from pypdf import PdfReader

VOID_TAGS = {"col", "link", "meta"}


@dataclass
class Element:
    tag: str
    attributes: dict = field(default_factory=dict)
    children: list = field(default_factory=list)

    @property
    def text(self):
        if self.tag == "style":
            return ""
        return "".join(child if isinstance(child, str) else child.text for child in self.children)

    def descendants(self):
        for child in self.children:
            if isinstance(child, Element):
                yield child
                yield from child.descendants()

    def all(self, selector):
        """`tag`, `.class` or `#id`."""
        return [
            each
            for each in self.descendants()
            if selector in (each.tag, f"#{each.attributes.get('id')}")
            or selector in (f".{name}" for name in each.attributes.get("class", "").split())
        ]

    def texts(self, selector):
        return [squeezed(each.text) for each in self.all(selector)]


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("document")]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag not in VOID_TAGS:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag, f"</{tag}> closes something else"

    def handle_data(self, data):
        self.open[-1].children.append(data)


def squeezed(text):
    return " ".join(text.split())


def page(path):
    parser = _Parser()
    parser.feed(path.read_text(encoding="utf-8"))
    return parser.open[0]


def pdf_pages(source):
    return [squeezed(each.extract_text()) for each in PdfReader(source).pages]


def workbook(folder):
    return load_workbook(folder / "agenda.xlsx")


def table(sheet):
    """The rows under the header, by heading."""
    header, *rows = sheet.iter_rows(min_row=3, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def sheet_text(sheet):
    return "\n".join(str(value) for row in sheet.values for value in row if value is not None)


def events(path):
    return Calendar.from_ical(path.read_bytes()).walk("VEVENT")


def text_by_format(folder):
    return {
        "html": " ".join(squeezed(page(path).text) for path in folder.glob("*.html")),
        "people": " ".join(squeezed(page(path).text) for path in folder.glob("people/*.html")),
        "xlsx": squeezed(" ".join(map(sheet_text, workbook(folder)))),
        "pdf": " ".join(pdf_pages(folder / "agenda.pdf")),
    }
