"""Prefect as PACE runs it: on loopback, quiet, calling nobody, and with no server started by hand.

Prefect reads its settings when it is first imported, so enter `prefect_api` before that.
"""

import os
import shutil
import sqlite3
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock

from pace_core.i18n import _
from pace_flows import prefect_server

_STARTUP_SECONDS = 300
_SHUTDOWN_SECONDS = 10
_DRAIN_SECONDS = 10
_LOOPBACK = "127.0.0.1,localhost"
_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "false",
    "PREFECT_RESULTS_PERSIST_BY_DEFAULT": "false",
}
_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
}


class PrefectServerError(Exception):
    """The server did not start, or does not answer."""


@contextmanager
def prefect_api(home: Path, *, port: int | None = None, url: str | None = None) -> Iterator[str]:
    """Point Prefect at a server, and yield the URL of its API.

    That is `PREFECT_API_URL`, or else `url`, or else a server that lives as long as this block and keeps its
    database in `home` (or `PREFECT_HOME`). With a `port` (0: any) it also has the UI and fires schedules.
    """
    with ExitStack() as stack:
        stack.enter_context(_environment(home))
        url = os.environ.get("PREFECT_API_URL") or url
        if url:
            os.environ["PREFECT_API_URL"] = url
            _check_answers(url)
        else:
            url = stack.enter_context(_own_server(home, port))

        from prefect.settings import PREFECT_API_URL, temporary_settings

        stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
        stack.callback(drain)
        yield url


@contextmanager
def _environment(home: Path) -> Iterator[None]:
    """In the environment, so that Prefect's own child processes have the same settings."""
    before = dict(os.environ)
    wanted = _DEFAULTS | ({} if os.environ.get("PACE_DEBUG") else _QUIET)
    for name, value in (wanted | {"PREFECT_HOME": str(home.resolve())}).items():
        os.environ.setdefault(name, value)
    for name in ("NO_PROXY", "no_proxy"):
        os.environ[name] = ",".join(
            filter(None, [before.get(name) or before.get(name.swapcase()), _LOOPBACK])
        )
    Path(os.environ["PREFECT_HOME"]).expanduser().mkdir(parents=True, exist_ok=True)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _own_server(home: Path, port: int | None) -> Iterator[str]:
    folder = Path(os.environ["PREFECT_HOME"]).expanduser()
    with ExitStack() as stack:
        # Two servers must not build one database at once.
        with FileLock(folder / "starting.lock"):
            if folder == home.resolve() and _is_ruined(folder / "prefect.db"):
                _set_database_aside(folder)
            try:
                url = stack.enter_context(_server_process(folder, port))
            except _DidNotStartError:
                if folder != home.resolve():
                    raise
                _set_database_aside(folder)
                url = stack.enter_context(_server_process(folder, port))
        yield url


class _DidNotStartError(PrefectServerError):
    pass


@contextmanager
def _server_process(folder: Path, port: int | None) -> Iterator[str]:
    log = folder / "server.log"
    kind = "temporary" if port is None else "lasting"
    defaults = {
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_ENABLED": str(port is not None),
        # Prefect otherwise unpacks its UI inside its own package, which may be read-only.
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(folder / f"ui-{version('prefect')}"),
    }
    with log.open("wb") as errors:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", prefect_server.__name__, str(port or 0), kind],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env=defaults | dict(os.environ) | {"PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING"},
            # Ctrl-C is for the run, which needs its server until the end.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    assert process.stdin and process.stdout
    try:
        address = process.stdout.readline().decode().strip()
        if address == prefect_server.PORT_TAKEN:
            raise PrefectServerError(_("Port {port} is in use. Choose another with --port.", port=port))
        url = os.environ["PREFECT_API_URL"] = f"{address}/api"
        if not address or not _answers(url, _STARTUP_SECONDS):
            raise _DidNotStartError(_("The Prefect server did not start. Its log is {path}.", path=log))
        yield url
    finally:
        process.stdin.close()
        process.stdout.close()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SHUTDOWN_SECONDS)
        process.kill()
        process.wait()


def _is_ruined(database: Path) -> bool:
    """The damage that shows at a glance, which saves waiting for a server to fail on it."""
    try:
        if database.exists():
            with closing(sqlite3.connect(database)) as connection:
                connection.execute("select count(*) from sqlite_master")
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT)
    return False


def _set_database_aside(folder: Path) -> None:
    """A power cut or a full disk can ruin it, and it holds only the history of runs."""
    aside = folder / "damaged"
    shutil.rmtree(aside, ignore_errors=True)
    aside.mkdir()
    for file in [*folder.glob("prefect.db*"), *folder.glob("server.log")]:
        file.replace(aside / file.name)


def _answers(url: str, seconds: float) -> bool:
    """A server that is starting already listens, so this also waits for it."""
    from prefect.client.orchestration import SyncPrefectClient
    from prefect.settings import (
        PREFECT_CLIENT_MAX_RETRIES,
        get_current_settings,
        temporary_settings,
    )

    api = get_current_settings().api
    key, login = (secret and secret.get_secret_value() for secret in (api.key, api.auth_string))
    with (
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}),
        SyncPrefectClient(
            url, api_key=key or None, auth_string=login or None, httpx_settings={"timeout": seconds}
        ) as client,
    ):
        return client.api_healthcheck() is None


def _check_answers(url: str) -> None:
    if not _answers(url, 30):
        raise PrefectServerError(_("The Prefect server that PREFECT_API_URL names does not answer."))


def drain() -> None:
    """Logs and task states are sent in the background, and would be lost with the server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=_DRAIN_SECONDS)
