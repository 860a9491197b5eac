"""A week's requests from all its lists: later ones add, update by id, and as new exports cancel."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import chain, count
from typing import Any

from pace_core.delivery.cases import Row, case_of, id_list, other_patient
from pace_core.delivery.sources import Source
from pace_core.i18n import _
from pace_core.model import HeldRequest, Problem, Request

Cells = Callable[[Request], tuple[tuple[str, str], ...]]

_SECOND_OF_AN_ID = re.compile(r".* \(\d+\)", re.DOTALL)
_OWN_FIELD = (
    *("patient", "procedure", "notes", "specialty", "duration", "nurses", "equipment", "rooms", "recovery"),
    *("recovery_minutes", "priority", "earliest", "latest", "fixed_start", "fixed_room"),
    *("contaminated", "first_case"),
)
_FIELDS_OF_COLUMN = {name: (name,) for name in _OWN_FIELD} | {
    "surgeon": ("surgeons",),
    "anaesthetist": ("anaesthetist", "needs_anaesthetist"),
}


@dataclass(frozen=True, kw_only=True)
class Listing:
    """One requests file, as read."""

    source: Source
    requests: tuple[Request, ...] = ()
    held: tuple[HeldRequest, ...] = ()
    withdrawn: tuple[Request, ...] = ()
    notices: tuple[Problem, ...] = ()
    only_adds: bool = False
    columns: frozenset[str] = frozenset()
    """Those that the file has; none means all."""

    @property
    def wanted(self) -> tuple[Row, ...]:
        return (*self.requests, *self.held)


@dataclass(frozen=True)
class Entry:
    row: Row
    listing: Listing = field(repr=False)
    wanted: bool = True
    omitted: bool = False
    """Cancelled by a new export that lacks it, and not by its status."""

    @property
    def listed_at(self) -> datetime:
        return self.listing.source.seen_at


@dataclass
class Merged:
    entries: dict[str, Entry] = field(default_factory=dict)
    notices: list[Problem] = field(default_factory=list)

    @property
    def requests(self) -> tuple[Request, ...]:
        return tuple(e.row for e in self.entries.values() if e.wanted and isinstance(e.row, Request))

    @property
    def held(self) -> tuple[HeldRequest, ...]:
        return tuple(e.row for e in self.entries.values() if e.wanted and isinstance(e.row, HeldRequest))

    @property
    def withdrawn(self) -> tuple[Request, ...]:
        return tuple(_as_request(e.row) for e in self.entries.values() if not e.wanted)


def merge(listings: Iterable[Listing], cells_of: Cells) -> Merged:
    """`listings` are oldest first. `cells_of` writes out a request that is held back, for carrying over."""
    merger = _Merger(cells_of)
    for listing in listings:
        merger.add(listing)
    return merger.finish()


def hold(row: Row, key: str, reason: str, cells_of: Cells) -> HeldRequest:
    cells = row.cells if isinstance(row, HeldRequest) else cells_of(row)
    return HeldRequest(
        id=key, reason=reason, patient=row.patient, procedure=row.procedure, cells=cells, place=row.place
    )


@dataclass(eq=False)
class _Standing:
    """A list of which no new export has come."""

    listing: Listing
    keys: set[str]
    notices: list[Problem]
    own: set[str] = field(default_factory=set)
    """The ids that it, or an export before it, brought in. It only corrects its others."""
    displaced: set[str] = field(default_factory=set)
    """Ids of an export before it, which stand even where it gives them to other patients."""


class _Merger:
    def __init__(self, cells_of: Cells) -> None:
        self._cells_of = cells_of
        self._entries: dict[str, Entry] = {}
        self._standing: list[_Standing] = []
        self._cancellations: list[tuple[Source, str, list[str]]] = []

    def add(self, listing: Listing) -> None:
        rows = [(row, True) for row in listing.wanted] + [(row, False) for row in listing.withdrawn]
        ids = {row.id for row, _wanted in rows}
        keyed = {self._key(row): (row, wanted) for row, wanted in reversed(rows)}
        keyed = dict(reversed(keyed.items()))
        exported = [
            old
            for old in self._standing
            if not (listing.only_adds or old.listing.only_adds)
            and 2 * len(old.keys & keyed.keys()) > len(old.keys)
        ]
        new = _Standing(listing, set(keyed), list(listing.notices), keyed.keys() - self._entries.keys())
        for old in exported:
            self._standing.remove(old)
            self._cancel(old, (old.keys | old.displaced) - keyed.keys() - ids, listing.source)
            new.displaced |= (old.keys | old.displaced) & ids
            new.own |= old.own
        self._standing.append(new)

        passed_over, completed, overruled = [], [], []
        for key, (row, wanted) in keyed.items():
            known = self._entries.get(key)
            if key != row.id:
                self._add_clash(key, row, wanted, new)
            elif known and listing.only_adds and not known.omitted:
                passed_over.append(key)
            else:
                updated = _updated(known, row, listing, whole=key in new.own) if known and wanted else row
                if isinstance(updated, Request) and updated != _named(row, updated):
                    completed.append(key)
                if (
                    known
                    and _came_together(known.listing, listing)
                    and (known.row, known.wanted) != (updated, wanted)
                ):
                    overruled.append(key)
                self._entries[key] = Entry(_named(updated, known.row) if known else updated, listing, wanted)
        new.notices += _notices(listing.source, passed_over, completed, overruled)

    def finish(self) -> Merged:
        """The second row of one id needs no place once its patient has come back under an id of their own."""
        mended = {
            case_of(entry.row)
            for key, entry in self._entries.items()
            if entry.wanted and entry.row.patient and not _SECOND_OF_AN_ID.fullmatch(key)
        }
        entries = {
            key: entry
            for key, entry in self._entries.items()
            if not (_is_second(key, entry) and case_of(entry.row) in mended and self._is_stale(entry))
        }
        notices = []
        for source, earlier, keys in reversed(self._cancellations):
            if keys := [key for key in keys if self._entries[key].omitted]:
                message = _(
                    "It is a new export of {name}, so what it omits is cancelled: {ids}.",
                    name=earlier,
                    ids=id_list(keys),
                )
                notices.append(source.problem(message))
        return Merged(entries, [*notices, *chain.from_iterable(s.notices for s in reversed(self._standing))])

    def _is_stale(self, entry: Entry) -> bool:
        """Whether a later list, and not merely its own twin row, stands for this one."""
        case = case_of(entry.row)
        return any(
            other.listing is not entry.listing and other.wanted and case_of(other.row) == case
            for other in self._entries.values()
            if other.row.patient
        )

    def _key(self, row: Row) -> str:
        """Its id, unless that is another patient's."""
        case = case_of(row)
        keys = chain([row.id], (f"{row.id} ({number})" for number in count(2)))
        return next(
            key
            for key in keys
            if key not in self._entries or not other_patient(case_of(self._entries[key].row), case)
        )

    def _add_clash(self, key: str, row: Row, wanted: bool, new: _Standing) -> None:
        first = self._entries[row.id].listing.source.name
        if wanted:
            message = _(
                "The id {id} is another patient's in {name}, whose request is unchanged. Give this row"
                " an id of its own; if only the name was mended, also cancel the earlier one.",
                id=row.id,
                name=first,
            )
            reason = str(Problem(message, row.place))
            self._entries[key] = Entry(hold(row, key, reason, self._cells_of), new.listing)
        elif key in self._entries:
            self._entries[key] = replace(self._entries[key], wanted=False)
        else:
            message = _(
                "It cancels {id}, which is another patient's in {name}. Nothing was cancelled.",
                id=row.id,
                name=first,
            )
            new.notices.append(Problem(message, row.place))

    def _cancel(self, old: _Standing, keys: set[str], export: Source) -> None:
        cancelled = [key for key, entry in self._entries.items() if key in keys and entry.wanted]
        for key in cancelled:
            self._entries[key] = replace(self._entries[key], wanted=False, omitted=True)
        self._cancellations.append((export, old.listing.source.name, cancelled))


def _updated(known: Entry, row: Row, listing: Listing, *, whole: bool) -> Row:
    """A correction that lacks a column leaves that column as it was."""
    lacking = _FIELDS_OF_COLUMN.keys() - listing.columns if listing.columns and not whole else set()
    old = known.row
    if not lacking or isinstance(row, HeldRequest):
        return row
    if isinstance(old, HeldRequest):
        if any(text and column in lacking - {"patient", "procedure"} for column, text in old.cells):
            message = _(
                "It mends a row that was held back, but lacks some of its columns. Send the whole row."
            )
            return replace(old, reason=str(Problem(message, row.place)))
        return row
    kept: dict[str, Any] = {name: getattr(old, name) for c in lacking for name in _FIELDS_OF_COLUMN[c]}
    clinical = {kind: text for kind, text in old.clinical if kind not in listing.columns} | dict(row.clinical)
    extras = dict(old.extras) | dict(row.extras)
    return replace(row, **kept, clinical=tuple(clinical.items()), extras=tuple(extras.items()))


def _named(row: Row, earlier: Row) -> Row:
    """A row that only cancels or corrects need not say again whom it is for."""
    return replace(row, patient=row.patient or earlier.patient, procedure=row.procedure or earlier.procedure)


def _came_together(one: Listing, another: Listing) -> bool:
    return one.source.noticed == another.source.noticed and one is not another


def _is_second(key: str, entry: Entry) -> bool:
    return isinstance(entry.row, HeldRequest) and bool(_SECOND_OF_AN_ID.fullmatch(key))


def _as_request(row: Row) -> Request:
    if isinstance(row, Request):
        return row
    return Request(id=row.id, duration=0, patient=row.patient, procedure=row.procedure)


def _notices(
    source: Source, passed_over: list[str], completed: list[str], overruled: list[str]
) -> list[Problem]:
    messages = [
        passed_over and _("It only adds, and the week has these already: {ids}.", ids=id_list(passed_over)),
        completed
        and _("The columns that it lacks keep their earlier values for {ids}.", ids=id_list(completed)),
        overruled
        and _(
            "It was saved after another file that came with it, so it decides {ids}.", ids=id_list(overruled)
        ),
    ]
    return [source.problem(message) for message in messages if isinstance(message, str)]
