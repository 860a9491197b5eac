"""Bytes to text: what the file marks or declares, else Unicode, else a Western code page that fits."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from pace_core.i18n import _
from pace_core.intake.files.limits import UnreadableError, damaged

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_DECLARED = re.compile(rb"""<(?:meta[^>]{0,200}charset|\?xml[^>]{0,200}encoding)\s*=\s*["']?([\w-]+)""", re.I)
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")
_LETTERS = "áàâãäåæçéèêëíìîïñóòôõöøœúùûü"
# What Western text does not have: a foreign sign, a run of accents, or a capital or sign inside a word.
_ODD = re.compile(
    f"[^\x00-\x7f{_LETTERS}{_LETTERS.upper()}ßºª°–—\u2018’“”…€£§«»¿¡µ\xb4·•×½¼±®™²\xa0]|[^\x00-\x7f\xa0–—…•]{{4}}"
    f"|[a-z][{_LETTERS.upper()}]|[a-zA-Z][“”€£§«»¿¡µ·•×½¼±®™²\u2018—–…°][a-zA-Z]"
)


class Decoded(NamedTuple):
    text: str
    assumption: str = ""


class UnknownEncodingError(UnreadableError):
    pass


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """`encoding` is the hospital's code page, which serves only where the bytes are not Unicode."""
    if wide := _wide_encoding(content):
        try:
            return Decoded(content.decode(wide))
        except UnicodeError:
            raise damaged() from None
    content = content.removeprefix(codecs.BOM_UTF8)
    if len(_BINARY.findall(content[:4096])) > 2 + len(content[:4096]) // 100:
        raise not_a_spreadsheet()
    for name in filter(None, ["utf-8", _declared(content), encoding]):
        with suppress(UnicodeError, LookupError):
            return Decoded(content.decode(name))
    if not encoding and (decoded := _patched_unicode(content) or _western(content)):
        return decoded
    raise UnknownEncodingError(
        _(
            "Its letters are in an encoding that PACE cannot tell. Save it as CSV UTF-8, or name the "
            'code page in pace.toml: encoding = "cp1251" under [input], for example.'
        )
    )


def not_a_spreadsheet() -> UnreadableError:
    return UnreadableError(_("It is not a spreadsheet that PACE can read. Save it as .xlsx or CSV."))


def _wide_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    for name, high_bytes in (("utf-16-le", content[1:400:2]), ("utf-16-be", content[:400:2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return name
    return None


def _declared(content: bytes) -> str | None:
    found = _DECLARED.search(content[:4096])
    name = found[1].decode().lower() if found else None
    # As in a browser, a page that says Latin-1 means its Windows superset.
    return "cp1252" if name in ("iso-8859-1", "latin1", "us-ascii") else name


def _patched_unicode(content: bytes) -> Decoded | None:
    """UTF-8 into which a Windows program has written a few letters."""
    text = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if len(_NOT_ASCII.findall(text)) < 2 * strays:
        return None
    text = _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    if len(_ODD.findall(text)) > strays // 4:
        return None
    return Decoded(text, _("It mixes UTF-8 with the code page cp1252. Check the accents in names."))


def _western(content: bytes) -> Decoded | None:
    readings = {name: content.decode(name, "replace") for name in _WESTERN_CODE_PAGES}
    oddities = {name: len(_ODD.findall(text)) for name, text in readings.items()}
    for name in _WESTERN_CODE_PAGES[1:]:
        # Nearly every byte is a letter in these, so they must also get the capitals right.
        oddities[name] += len(re.findall(f"[{_LETTERS}][A-Z]", readings[name]))
    name = min(oddities, key=oddities.__getitem__)
    if oddities[name] > len(_NOT_ASCII.findall(readings[name])) // 20:
        return None
    return Decoded(readings[name], _("Its letters were read in the code page {name}.", name=name))
