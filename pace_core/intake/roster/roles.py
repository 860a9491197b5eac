"""The role of each row of staff."""

from pace_core.i18n import _, quoted
from pace_core.intake.report import Report, some_of
from pace_core.intake.tables import Row, Table
from pace_core.intake.tables.finding import mapping_advice
from pace_core.intake.values import CellError
from pace_core.intake.vocabulary import OwnWords, listed_words, tokens, word
from pace_core.model import Role


def rows_with_roles(table: Table, rows: list[Row], own: OwnWords, report: Report) -> list[tuple[Row, Role]]:
    """Without a column for it, the role comes from a title such as "Nurses", or from the sheet's name."""
    section = next(filter(None, (word("role", own(title)) for title in table.titles())), None)
    data, has_column = {row.number: row for row in rows}, "role" in table.columns
    found, others, lone, doubtful = [], [], [], []
    # Merged titles, and those above a repeated header, are not among the table's rows.
    for number in sorted(n for n in table.sheet.rows if table.heading.first_row <= n <= max(data, default=0)):
        row = data.get(number)
        text, *more = table.sheet.rows[number].values()
        is_alone = not more and (row is None or len(row.cells) == 1)
        if is_alone and (titled := _role_in_title(own(text))):
            section = titled
            continue
        if is_alone and not has_column and (row is None or table.has_days):
            doubtful.append(number)
        if row is None:
            continue
        if is_alone and has_column:
            lone.append(number)
        elif not has_column and section is None:
            message = _("No column gives the role: surgeon, anaesthetist or nurse.")
            report.problem(table.place(), f"{message} {mapping_advice('role')}")
            return []
        else:
            role = row.required("role", lambda text: _role(own(text))) if has_column else section
            if role == "other":
                others.append(number)
            elif role:
                found.append((row, Role(role)))
    if lone:
        message = _("Rows with no role and no hours were not read: {rows}.", rows=some_of(lone))
        report.notice(table.sheet.place(lone[0]), message)
    if doubtful:
        message = _(
            "Rows that may be titles name no role, so those below them keep the role from above: {rows}.",
            rows=some_of(doubtful),
        )
        report.notice(table.sheet.place(doubtful[0]), message)
    if others:
        message = _("Rows of roles that PACE does not plan were not read: {rows}.", rows=some_of(others))
        report.notice(table.sheet.place(others[0]), message)
    return found


def _role_in(text: str) -> str | None:
    """Also a job title with one role in it, such as "Consultant Anaesthetist"."""
    roles = {word("role", token) for token in tokens(text)} - {None}
    return word("role", text) or (roles.pop() if len(roles) == 1 else None)


def _role_in_title(text: str) -> str | None:
    """Also "Nursing team". "Nurse 7" and "Ana Porter" are people."""
    words = [
        token for token in tokens(text) if token not in listed_words("of_a_team") | listed_words("small")
    ]
    rest = " ".join(words)
    is_anaesthesia = rest in listed_words("anaesthesia")
    return word("role", text) or word("role", rest) or (Role.ANAESTHETIST if is_anaesthesia else None)


def _role(text: str) -> str:
    if role := _role_in(text):
        return role
    raise CellError(
        _(
            "{text} is not a role that PACE knows. Write surgeon, anaesthetist, nurse or other, or give its "
            "meaning in pace.toml, under [input.words].",
            text=quoted(text),
        )
    )
