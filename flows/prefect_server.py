"""A Prefect server on loopback, as a child process that cannot outlive its parent.

It prints its port, and stops once its standard input closes, which even a killed parent does.
"""

import os
import socket
import sys
import threading
import time
from contextlib import suppress

HOST = "127.0.0.1"
PORT_TAKEN = "taken"
_PARTING_SECONDS = 1.0
_LONGEST_SHUTDOWN_SECONDS = 5


def main(port: int, *, lasting: bool) -> None:
    try:
        listener = socket.create_server((HOST, port))
    except OSError:
        print(PORT_TAKEN, flush=True)
        return
    address = f"http://{HOST}:{listener.getsockname()[1]}"
    print(address, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    os.environ["PREFECT_API_URL"] = f"{address}/api"
    # Prefect's default lets any page in a browser on this machine use the API.
    origins = f"{address},{address.replace(HOST, 'localhost')}"
    os.environ.setdefault("PREFECT_SERVER_CORS_ALLOWED_ORIGINS", origins)
    orphaned = threading.Event()
    threading.Thread(target=_follow_parent, args=[orphaned], daemon=True).start()
    _serve(listener, orphaned, lasting)


def _follow_parent(orphaned: threading.Event) -> None:
    # Polled, since on Windows a blocked read of standard input holds up the loading of libraries.
    with suppress(OSError, AttributeError):
        os.set_blocking(sys.stdin.fileno(), False)
    while True:
        try:
            if not os.read(sys.stdin.fileno(), 1):
                break
        except BlockingIOError:
            time.sleep(0.1)
    orphaned.set()
    time.sleep(_PARTING_SECONDS + _LONGEST_SHUTDOWN_SECONDS)
    os._exit(0)


def _serve(listener: socket.socket, orphaned: threading.Event, lasting: bool) -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=not lasting, final=True)
    server = uvicorn.Server(
        uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=1)
    )

    def stop_when_orphaned() -> None:
        orphaned.wait()
        # The last task states arrive as events, which the server is still writing down.
        time.sleep(_PARTING_SECONDS)
        server.should_exit = True

    threading.Thread(target=stop_when_orphaned, daemon=True).start()
    server.run(sockets=[listener])


if __name__ == "__main__":
    main(int(sys.argv[1]), lasting=sys.argv[2] == "lasting")
    os._exit(0)
