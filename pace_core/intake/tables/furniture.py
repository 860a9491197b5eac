"""Rows that belong to the report and not to its data: totals, page footers, banners."""

import re

from pace_core.intake.vocabulary import listed_words, tokens, word

_FIGURE = re.compile(r"[\d\s.,:%]+(h|min|h ?\d+ ?(min)?)?|#.*|=.*", re.IGNORECASE)


def is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(text))


def is_total(cells: dict[int, str], procedure_column: int | None) -> bool:
    """Labels that say "Total", among figures. A total hip replacement is a procedure."""
    labels = [(column, text) for column, text in cells.items() if not is_figure(text)]
    opens = [bool(tokens(text)) and word("report", tokens(text)[0]) == "total" for _column, text in labels]
    if not any(opens):
        # A spreadsheet's own subtotals read "Urology Total".
        closes = len(labels) == 1 and tokens(labels[0][1])[-1:] in (("total",), ("subtotal",))
        return closes and labels[0][0] != procedure_column
    if len(labels) <= 2 and opens[0] and labels[0][0] != procedure_column:
        return len(labels) == 1 or _only_counts(labels[0][1])
    return all(
        _only_counts(text) or (":" in text and first) for (_, text), first in zip(labels, opens, strict=True)
    )


def _only_counts(text: str) -> bool:
    return all(
        token.isdecimal()
        or token in listed_words("small")
        or word("unit", token)
        or word("report", token) in ("total", "counted")
        for token in tokens(text)
    )


def is_footer(cells: dict[int, str]) -> bool:
    """Such as "Page 2 of 3", "Printed 08/01/2027" or "18 rows". A patient may be called Page."""
    text = " ".join(cells.values())
    words = tokens(text)
    if len(cells) > 3 or not words:
        return not words
    first = next(iter(cells.values()))
    if len(cells) == 1 and (text.startswith(("```", "*", "# ")) or (len(words) > 1 and _only_counts(text))):
        return any(not token.isdecimal() and len(token) > 1 for token in words)
    dated = ":" in first or any(map(str.isdecimal, tokens(first))) or len(tokens(first)) > 3
    return word("report", words[0]) == "footer" and (dated or (len(cells) == 1 and words[0] != "page"))
