"""Where the templates are: a workspace's own come before those of the package."""

from importlib.resources import files
from pathlib import Path

from pace_core.i18n import _

BUILT_IN = Path(str(files("pace_templates")))


class LayoutError(Exception):
    """A template cannot be used. The text names the template, and holds nothing of the week."""

    @classmethod
    def of(cls, file: str, line: int | None, cause: str) -> "LayoutError":
        place = _("{file}, line {line}", file=file, line=line) if line else file
        return cls(_("The template {place} cannot be used: {cause}", place=place, cause=cause))


def layout_folders(workspace: Path | None) -> list[Path]:
    return [workspace / "templates", BUILT_IN] if workspace else [BUILT_IN]


def layout_file(name: str, workspace: Path | None) -> Path:
    return next(folder / name for folder in layout_folders(workspace) if (folder / name).is_file())
