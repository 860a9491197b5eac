"""Cells that hold one of a few words: yes or no, a priority, a status."""

from collections.abc import Iterable

from pace_core.i18n import _, quoted
from pace_core.intake.values import CellError, is_blank, number
from pace_core.intake.vocabulary import OwnWords, listed_words, sheet_kind, tokens, word


class Choices:
    def __init__(self, own_words: OwnWords, priorities: Iterable[str]) -> None:
        self._own = own_words
        priorities = [text for text in priorities if not is_blank(text)]
        self._yes_is_urgent = all(word("flag", text) and not text[-1].isdigit() for text in priorities)
        # "Normal" is the middle of high, normal and low, and otherwise the least pressing.
        has_low = any(word("priority", own_words(text)) == "low" for text in priorities)
        self._ranks = {"1": 1, "2": 2, "3": 3, "low": 3, "normal": 2 if has_low else 3}
        self.worded_priorities: dict[str, int] = {}

    def flag(self, text: str) -> bool:
        answer = self._word("flag", text)
        if answer is None:
            raise CellError(_("{text} is neither yes nor no.", text=quoted(text)))
        return answer == "yes"

    def contaminated(self, text: str) -> bool:
        answer = self._word("contaminated", text)
        return answer == "yes" if answer else self.flag(text)

    def priority(self, text: str) -> int | None:
        """Also `High priority`, `1 - Urgent`, and a column of yes and no."""
        found = self._word("priority", text) or _priority_in(text)
        if found is None and self._yes_is_urgent:
            if not self.flag(text):
                return None
            found = "1"
        if found is None:
            raise CellError(
                _(
                    "{text} is not a priority. Write 1 (most pressing), 2 or 3, or give its meaning in "
                    "pace.toml, under [input.words].",
                    text=quoted(text),
                )
            )
        if not text[0].isdigit():
            self.worded_priorities.setdefault(text.lower(), self._ranks[found])
        return self._ranks[found]

    def status(self, text: str) -> str:
        """`wanted`, `cancelled` or `completed`. Also "Cancelled by patient"."""
        found = self._word("status", text)
        said = [word("status", token) for token in tokens(text)]
        if found is None and said[:1] == ["cancelled"] and not {"wanted", "paused"} & set(said):
            found = "cancelled"
        if found == "paused":
            raise CellError(_("Its status is {text}. Clear that to have it planned.", text=quoted(text)))
        if found is None:
            raise CellError(
                _(
                    "{text} is not a status that PACE knows. Give its meaning in pace.toml, under "
                    '[input.words]: "wanted", "cancelled" or "completed".',
                    text=quoted(text),
                )
            )
        return found

    def _word(self, group: str, text: str) -> str | None:
        text = self._own(text)
        if (value := number(text, thousands=False)) is not None:
            return word(group, str(int(value))) if value.is_integer() else None
        return None if text.startswith(("-", "−", "<", ">")) or "?" in text else word(group, text)


def _priority_in(text: str) -> str | None:
    first, *rest = tokens(text) or ("",)
    if first.isdecimal() and text.startswith(first) and "".join(rest).isalpha():
        # The number decides, unless its label shows a scale that runs the other way.
        rank, label = word("priority", first), word("priority", " ".join(rest))
        return None if (rank, label) in (("1", "3"), ("1", "low"), ("3", "1")) else rank
    words = [token for token in (first, *rest) if token not in listed_words("priority_words")]
    return word("priority", " ".join(words)) if len(words) == len(rest) and "?" not in text else None


def status_in_title(title: str) -> str | None:
    """What a title such as "Cancelled cases" or "Cirurgias suspensas" says of the rows below it."""
    words = [w for w in tokens(title) if sheet_kind(w) != "requests" and word("report", w) != "counted"]
    text = " ".join(w for w in words if not w.isdecimal())
    return word("status", text) or word("status", text.removesuffix("s"))
