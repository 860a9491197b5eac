"""XML read as a stream, with no entity ever expanded."""

from collections.abc import Iterator
from functools import cache
from typing import IO, cast
from xml.etree.ElementTree import Element, XMLPullParser
from xml.parsers import expat

from pace_core.i18n import _
from pace_core.intake.files.limits import UnreadableError

_CHUNK_BYTES = 64 * 1024


def elements(stream: IO[bytes], *names: str) -> Iterator[Element]:
    """Each element with one of these names, once it is complete. It is emptied afterwards.

    Namespaces are dropped from tags, since the strict and the usual form of a workbook differ in no more.
    """
    parser: XMLPullParser[Element] = XMLPullParser()
    for chunk in _without_doctype(stream):
        parser.feed(chunk)
        for _event, element in cast("Iterator[tuple[str, Element]]", parser.read_events()):
            element.tag = _local(element.tag)
            if element.tag in names:
                yield element
                element.clear()
    parser.close()


def attributes(element: Element) -> dict[str, str]:
    """Without their namespaces. Where two then share a name, the first counts."""
    return {_local(name): value for name, value in reversed(element.attrib.items())}


@cache
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _without_doctype(stream: IO[bytes]) -> Iterator[bytes]:
    """Entities can only be declared before the first element, so a second parser reads ahead that far."""
    started = []
    scout = expat.ParserCreate()
    scout.StartDoctypeDeclHandler = _refuse_doctype
    scout.StartElementHandler = lambda *_element: started.append(True)
    while chunk := stream.read(_CHUNK_BYTES):
        if not started:
            scout.Parse(chunk)
        yield chunk


def _refuse_doctype(*_declaration: object) -> None:
    raise UnreadableError(_("It holds XML declarations that no spreadsheet writes, so it is not read."))
