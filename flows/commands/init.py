"""`pace init`: a new workspace."""

import shutil
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from pace_core.i18n import _
from pace_flows.console import say
from pace_flows.options import SETTINGS_FILE


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", file_okay=False, help="Made if it is missing.")],
) -> None:
    """Make a workspace, with a commented pace.toml and blank workbooks. Nothing is overwritten."""
    from pace_core.intake import write_blank_workbooks

    for name in ("inbox", "outbox"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as temporary:
        blanks = Path(temporary)
        write_blank_workbooks(blanks)
        (blanks / SETTINGS_FILE).write_bytes(
            (files("pace_templates") / "workspace" / SETTINGS_FILE).read_bytes()
        )
        for blank in sorted(blanks.iterdir()):
            target = folder / blank.name
            if target.exists():
                say(_("Kept {path}", path=target))
            else:
                shutil.copyfile(blank, target)
                say(_("Made {path}", path=target))
    say(_("Put the filled workbooks, or your own exports, in {inbox}. Then:", inbox=folder / "inbox"))
    say(f'pace run --workspace "{folder}"', "bold")
