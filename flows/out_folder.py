"""The `--out` folder of `pace solve`, which may hold an earlier solve and the user's own files."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from pace_core.i18n import _
from pace_core.model import InputRefusedError, Place, Problem
from pace_flows.console import say

MANIFEST = ".pace-files.json"
FORMAT_VERSION = 1


class OutFolder:
    """A file is PACE's to replace or remove only while it is as the manifest records it."""

    def __init__(self, path: Path) -> None:
        """Fails at once where the folder cannot be written, and not after the search."""
        self.path = path
        path.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=path).close()
        self._recorded = self._read_manifest()

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Yield an empty folder. Only once it is filled do its files take the place of the earlier ones."""
        with TemporaryDirectory(prefix=".pace-", dir=self.path) as name:
            staging = Path(name)
            yield staging
            files = [file for file in staging.rglob("*") if file.is_file()]
            fresh = {file.relative_to(staging).as_posix(): _digest(file) for file in files}
            for stale in self._recorded.keys() - fresh.keys():
                self._remove(stale)
            for relative, digest in fresh.items():
                self._make_way(relative, digest)
                (staging / relative).replace(self.path / relative)
        manifest = {"format_version": FORMAT_VERSION, "sha256": fresh}
        (self.path / MANIFEST).write_text(json.dumps(manifest, indent=1, sort_keys=True), "utf-8")

    def _read_manifest(self) -> dict[str, str]:
        try:
            manifest = json.loads((self.path / MANIFEST).read_bytes())
            if manifest["format_version"] == FORMAT_VERSION:
                return dict(manifest["sha256"])
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return {}
        message = _("A newer PACE wrote this folder. Choose another one.")
        raise InputRefusedError([Problem(message, Place(self.path.name))])

    def _remove(self, relative: str) -> None:
        file = self.path / relative
        inside = file.resolve().is_relative_to(self.path.resolve())
        if inside and file.is_file() and _digest(file) == self._recorded[relative]:
            file.unlink()
            with suppress(OSError):
                file.parent.rmdir()

    def _make_way(self, relative: str, digest: str) -> None:
        file = self.path / relative
        file.parent.mkdir(parents=True, exist_ok=True)
        if file.exists() and not (file.is_file() and _digest(file) in (digest, self._recorded.get(relative))):
            names = (file.with_stem(f"{file.stem}.kept-{number}") for number in count(1))
            kept = file.rename(next(name for name in names if not name.exists()))
            say(_("Your own {file} is kept as {name}.", file=file, name=kept.name), "yellow")
        # Renaming over a file makes some file systems flush it, which for all the lists takes a second.
        file.unlink(missing_ok=True)


def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
