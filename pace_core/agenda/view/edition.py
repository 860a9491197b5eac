"""What every page carries, whatever its format."""

from dataclasses import dataclass

from pace_core.agenda.view.words import clock, plain_date, short_date
from pace_core.i18n import _
from pace_core.model import Revision, Week, week_label


@dataclass(frozen=True, slots=True, kw_only=True)
class Edition:
    hospital: str
    language: str
    week: str
    week_label: str
    revision: Revision
    stamp: str
    """The revision's number and when it was made."""
    draft: str
    """The mark of a draft; blank once released."""
    logo: bytes | None
    """A PNG."""


def make_edition(week: Week, revision: Revision, logo: bytes | None) -> Edition:
    made = revision.made_at
    return Edition(
        hospital=week.settings.hospital.name,
        language=week.settings.hospital.language,
        week=_("Week of {date}", date=plain_date(week.monday)),
        week_label=week_label(week.monday),
        revision=revision,
        stamp=_(
            "Revision {number} · made {date} {time}",
            number=revision.number,
            date=short_date(made.date()),
            time=clock(made),
        ),
        draft=_("DRAFT – not yet released") if revision.draft else "",
        logo=logo,
    )
