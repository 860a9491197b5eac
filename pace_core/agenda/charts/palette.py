"""A look for each specialty that does not depend on seeing colour."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from pace_core.agenda.view.cases import Case
from pace_core.agenda.view.words import folded
from pace_core.i18n import _

# Within a texture the colours are far apart in lightness, which is what grey print and every kind
# of colour blindness keep.
LOOKS = (
    ("plain", "#2f6f9f"),
    ("plain", "#e0a93b"),
    ("plain", "#1b3a57"),
    ("plain", "#b9dff0"),
    ("plain", "#4ba08f"),
    ("stripes", "#f3d9c0"),
    ("stripes", "#a8503c"),
    ("stripes", "#bba9d6"),
    ("stripes", "#24443a"),
    ("stripes", "#8a9440"),
    ("dots", "#d9e6bc"),
    ("dots", "#7a5c9e"),
    ("dots", "#e59faa"),
    ("dots", "#54301f"),
    ("dots", "#5f95cf"),
)
_COMMON_WORDS = frozenset({"surgery", "cirurgia", "cirugía", "cirugia"})
_OTHER = ("grid", "#c4c9ce")


@dataclass(frozen=True, slots=True, kw_only=True)
class Look:
    key: str
    name: str
    code: str
    """A few letters that are written on the bars."""
    texture: str
    colour: str
    is_dark: bool

    @property
    def fill(self) -> str:
        return self.colour if self.texture == "plain" else f"url(#{self.key})"


def looks_by_specialty(cases: Iterable[Case]) -> dict[str, Look]:
    """Given out alphabetically, so that the same specialties look the same from one plan to the next."""
    minutes: Counter[str] = Counter()
    for case in cases:
        minutes[case.specialty] += case.booking.minutes
    looks: dict[str, Look] = {}
    other = _look("other", _("Other specialties"), "", *_OTHER)
    busiest = (name for name, _minutes in minutes.most_common(len(LOOKS)))
    for rank, name in enumerate(sorted(busiest, key=lambda name: (not name, folded(name)))):
        code = _code(name, {look.code for look in looks.values()})
        looks[name] = _look(str(rank), name or _("No specialty"), code, *LOOKS[rank])
    return looks | {name: other for name in minutes if name not in looks}


def _look(key: str, name: str, code: str, texture: str, colour: str) -> Look:
    red, green, blue = bytes.fromhex(colour[1:])
    is_dark = 0.3 * red + 0.59 * green + 0.11 * blue < 120
    return Look(key=f"look-{key}", name=name, code=code, texture=texture, colour=colour, is_dark=is_dark)


def _code(name: str, taken: set[str]) -> str:
    """The start of the first word that tells it apart: "Cirurgia Vascular" is "Vas"."""
    candidates = [word[:3] for word in name.split() if len(word) > 2 and word.lower() not in _COMMON_WORDS]
    candidates += [name[:2] + letter for letter in name[2:].replace(" ", "")] + [name[:3]]
    return next((code for code in candidates if code not in taken), "")
