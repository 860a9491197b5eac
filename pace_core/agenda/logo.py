"""The hospital's logo, as one small PNG that every format can take."""

from pathlib import Path

import typst

from pace_core.i18n import _
from pace_core.model import Place, Problem, Settings

HEIGHT = 120  # Pixels.
_SCALED = f"""
#set page(width: auto, height: auto, margin: 0pt, fill: none)
#image(bytes(json(bytes(sys.inputs.picture))), height: {HEIGHT}pt)
"""
_LARGEST = 5_000_000


def read_logo(settings: Settings, workspace: Path | None) -> tuple[bytes | None, tuple[Problem, ...]]:
    """A logo that cannot be used is a notice, since the agendas matter more than it does."""
    if not settings.agenda.logo:
        return None, ()
    path = (workspace or Path()) / settings.agenda.logo
    try:
        if path.is_file() and path.stat().st_size <= _LARGEST:
            picture = {"picture": str(list(path.read_bytes()))}
            return typst.compile(_SCALED.encode(), format="png", ppi=72, sys_inputs=picture), ()
    except (OSError, typst.TypstError):
        pass
    message = _("The logo is left off: it must be a PNG, JPEG or SVG file of up to 5 MB.")
    return None, (Problem(message, Place(path.name)),)
