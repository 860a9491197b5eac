"""A week made ready for the search."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from pace_core.i18n import _, speaking
from pace_core.model import Edit, Request, Schedule, Week
from pace_core.search.kernels import loading
from pace_core.search.kernels.layout import FAR, Integers
from pace_core.search.situation import Situation, take_stock
from pace_core.search.tables import Tables, lay_out


@dataclass(frozen=True, repr=False)
class Instance:
    tables: Tables


@dataclass(frozen=True, repr=False)
class Surveyed:
    """An instance of which it is known what each request can do alone."""

    tables: Tables
    least_lengths: Integers
    """FAR for a request that is impossible."""
    wanted: Integers
    """The cases that the search is to find a place for."""


def build_instance(
    week: Week,
    *,
    previous: Schedule | None = None,
    now: datetime | None = None,
    edits: Iterable[Edit] = (),
    fresh: bool = False,
) -> Instance:
    with speaking(week.settings.hospital.language):
        return Instance(_lay_out(take_stock(week, previous, now, edits, fresh)))


def _lay_out(situation: Situation) -> Tables:
    # Keeping published teams means knowing people apart.
    return lay_out(situation, crews=not situation.replanning)


def survey(tables: Tables) -> Surveyed:
    situation, cases = tables.situation, tables.empty.cases
    least_lengths = np.empty(len(cases), np.int32)
    loading.survey(tables.empty, least_lengths)
    impossible = {
        request.id for request, least in zip(situation.requests, least_lengths, strict=True) if least == FAR
    }
    earlier_edits = {edit.id for edit in situation.edits} - situation.newly_edited
    if lapsed := sorted(earlier_edits & impossible):
        return survey(_lay_out(_without_edits(situation, lapsed)))
    cases["tier"] = [
        _tier(situation, request, bool(stands), request.id in earlier_edits)
        for request, stands in zip(situation.requests, cases["could_stand"], strict=True)
    ]
    passed_over = impossible | situation.already_left_out
    wanted = [case for case, request in enumerate(situation.requests) if request.id not in passed_over]
    return Surveyed(tables, least_lengths, np.array(wanted, np.int32))


def _without_edits(situation: Situation, ids: list[str]) -> Situation:
    """A patient whose edited booking has become impossible is better moved than left out."""
    notices = (
        _("The edit of {id} can no longer stand, so it was planned like any other request.", id=key)
        for key in ids
    )
    edits = tuple(edit for edit in situation.edits if edit.id not in ids)
    return replace(situation, edits=edits, notices=(*situation.notices, *notices))


def _tier(situation: Situation, request: Request, stands: bool, edited_earlier: bool) -> int:
    """No number of minutes of a later tier makes up for one of an earlier.

    A new edit comes after all else that is fixed, so that it is the edit which is refused in a clash.
    """
    priority = situation.week.priority(request) - 1
    if edited_earlier:
        return 0
    if request.id in situation.newly_edited:
        return 7
    if request.fixed_start:
        return 1 + 2 * priority + (not stands)
    return 8 + 3 * priority + (0 if stands else 1 if request.id in situation.published else 2)
