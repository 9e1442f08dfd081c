"""Starting and stopping.

The main thread solves and draws, as Ctrl-C arrives there and macOS renders nowhere else. A second one serves.
"""

import errno
import os
import secrets
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from fembelt.designer.server.case_file import CaseFile
from fembelt.designer.server.guard import LOOPBACK, Guard
from fembelt.designer.server.routes import application
from fembelt.designer.server.worker import Worker
from fembelt.errors import SetupError


def serve(case_file: Path | None, port: int, announce: Callable[[str], None]) -> int:
    """Until Ctrl-C; gives the port. `announce` is given the address, with its token, once that takes requests."""
    file = CaseFile(case_file.absolute()) if case_file else None
    if file:
        file.read()  # one that cannot be read is told in the terminal
    listener, worker, token = _listening(port), Worker(), secrets.token_urlsafe(24)
    port = listener.getsockname()[1]
    app = Guard(application(worker, file), port, token)
    config = uvicorn.Config(
        app, log_config=None, log_level="error", access_log=False, lifespan="off", ws="none", proxy_headers=False
    )

    def interrupt(*_: object) -> None:
        # Within a finaliser the exception would only be printed, so the worker is also told.
        worker.stop()
        sys.unraisablehook = lambda _: None
        raise KeyboardInterrupt

    for ending in signal.SIGINT, signal.SIGTERM:
        signal.signal(ending, interrupt)
    threading.Thread(target=_run, args=(uvicorn.Server(config), listener, worker), daemon=True).start()
    with suppress(KeyboardInterrupt):
        announce(f"http://{LOOPBACK}:{port}/?token={token}")
        worker.work()
    return port


def _run(server: uvicorn.Server, listener: socket.socket, worker: Worker) -> None:
    if sys.platform != "win32":  # while Gmsh meshes, writing to a client that has hung up would end the process
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE, signal.SIGINT, signal.SIGTERM})
    try:
        server.run([listener])
    finally:
        worker.stop()


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        why = "another program is using it" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        advice = "Choose another with --port, or leave that out to take a free one."
        raise SetupError(f"Cannot listen on port {port}: {why}. {advice}") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or an answer's body waits 40 ms behind its head
    return listener
