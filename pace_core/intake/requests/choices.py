"""Cells that hold one of a few words: yes or no, a priority, a status."""

from collections.abc import Iterable

from pace_core.i18n import _, quoted
from pace_core.intake.values import CellError, number
from pace_core.intake.vocabulary import OwnWords, tokens, word


class Choices:
    def __init__(self, own_words: OwnWords, priorities: Iterable[str]) -> None:
        self._own = own_words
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

    def priority(self, text: str) -> int:
        """Also `1 - Urgent`, where the number decides."""
        first, *rest = tokens(text) or ("",)
        numbered = first.isdecimal() and text.startswith(first) and "".join(rest).isalpha()
        found = self._word("priority", text) or (word("priority", first) if numbered else None)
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
        if found is None and (words := tokens(text)) and word("status", words[0]) == "cancelled":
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
