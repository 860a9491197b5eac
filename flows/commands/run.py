"""`pace run`: the weekly flow, once."""

from pathlib import Path
from typing import Annotated

import typer

from pace_flows import options

WorkspaceOption = Annotated[
    Path, typer.Option(metavar="DIR", file_okay=False, help="The folder with pace.toml, inbox and outbox.")
]


def run(
    workspace: WorkspaceOption = Path(),
    week: options.WeekOption = None,
    now: options.NowOption = None,
    time_limit: options.TimeLimitOption = None,
    draft: Annotated[
        bool, typer.Option("--draft", help="Do not release: only the coordinator is mailed.")
    ] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Plan from nothing: keep only what has started.")
    ] = False,
) -> None:
    """Plan what is in the inbox, publish it in the outbox and mail it."""
    from pace_flows.weekly import run_week

    raise typer.Exit(run_week(workspace, week=week, now=now, time_limit=time_limit, draft=draft, fresh=fresh))
