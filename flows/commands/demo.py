"""`pace demo`: the whole flow on a synthetic week."""

from datetime import date, timedelta
from itertools import chain, count
from pathlib import Path

import typer

from pace_core.i18n import _
from pace_flows.console import say
from pace_flows.options import SETTINGS_FILE

WORKSPACE = "pace-demo"
SEED = 1
SEARCH_SECONDS = 10


def demo() -> None:
    """Make the workspace pace-demo/ with a synthetic week in its inbox, and plan it. No mail is sent."""
    from pace_core.intake import write_week
    from pace_core.synthetic import generate_week

    week = generate_week("demo", SEED, date.today() + timedelta(weeks=1))
    workspace = _unused_folder()
    inbox = workspace / "inbox"
    inbox.mkdir(parents=True)
    write_week(week, inbox)
    (inbox / SETTINGS_FILE).rename(workspace / SETTINGS_FILE)
    say(_("Put {count} synthetic requests and a roster in {inbox}.", count=len(week.requests), inbox=inbox))

    from pace_flows.weekly import run_week

    raise typer.Exit(run_week(workspace, week=week.monday, now=None, time_limit=SEARCH_SECONDS, draft=False))


def _unused_folder() -> Path:
    """An earlier demo may have become somebody's real workspace, mail settings and all."""
    names = chain([WORKSPACE], (f"{WORKSPACE}-{number}" for number in count(2)))
    return next(path for path in map(Path, names) if not path.exists())
