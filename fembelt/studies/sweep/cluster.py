"""The Dask cluster of a sweep: a local one that listens on loopback only, or the user's own."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from types import ModuleType

import dask.config
import psutil
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, Security
from distributed.comm import get_address_host_port
from distributed.utils import silence_logging_cmgr

from fembelt.errors import InputError, SetupError
from fembelt.support.processes import ONE_THREAD
from fembelt.units import quoted

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10
_SETTINGS: dict[str, object] = {
    "distributed.scheduler.worker-saturation": 1.0,  # no point waits behind another while a worker is idle
    "distributed.scheduler.worker-ttl": None,  # a nanny notices a death; a laptop's sleep is none
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # Dask's watch over itself takes several per cent of each core.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
    # In place of Dask's own, whose trimming of the heap makes every large array fault its pages in anew.
    "distributed.nanny.pre-spawn-environ": ONE_THREAD,
}


@contextmanager
def local_client(workers: int | None, points: int) -> Iterator[Client]:
    """A process for each core, with one thread each. Every host is given, or Dask would look for a route outside."""
    # It reports each ended worker's connection with a traceback, and may do so after the cluster's silence is over.
    logging.getLogger("distributed.batched").setLevel(logging.WARNING)
    with dask.config.set(_SETTINGS), _spawning(), ExitStack() as running:
        with _ctrl_c_put_off():
            try:
                cluster = LocalCluster(
                    n_workers=min(workers or CPU_COUNT, points),
                    threads_per_worker=1,
                    memory_limit=0,  # the memory is the solver's, so Dask could only pause or kill it
                    host=_LOOPBACK,
                    dashboard_address=f"{_LOOPBACK}:0",
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.CRITICAL,
                )
            except (RuntimeError, OSError) as error:
                raise SetupError(f"The local cluster did not start: {error.__cause__ or error}") from error
            client = running.enter_context(Client(running.enter_context(cluster), set_as_default=False))
            running.callback(_end_workers, cluster)
        yield client


@contextmanager
def remote_client(address: str) -> Iterator[Client]:
    try:
        host, port = get_address_host_port(address)
    except (ValueError, NotImplementedError):
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise InputError(f"--scheduler takes an address such as tcp://HOST:8786, not {quoted(address)}.")
    if address.startswith("tls:") and not Security().get_connection_args("client")["ssl_context"]:
        raise SetupError(
            f"{address} needs certificates: name them in Dask's configuration, under distributed.comm.tls."
        )
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise SetupError(f"No Dask scheduler answers at {address}: {error}") from error
    try:
        yield client
    finally:
        with silence_logging_cmgr(logging.CRITICAL):  # of its attempts to find a lost scheduler again
            client.close()


def _end_workers(cluster: LocalCluster) -> None:
    """Workers hold nothing worth waiting for, and if asked to close would first finish their points."""
    for nanny in cluster.workers.values():
        nanny.close_gracefully()  # so that it starts no other
        if nanny.pid:
            with suppress(psutil.Error):
                psutil.Process(nanny.pid).kill()


@contextmanager
def _ctrl_c_put_off() -> Iterator[None]:
    """A half-started cluster cannot be closed. Workers that start in this block stay deaf to Ctrl-C."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # which would otherwise unblock the signal as it starts
    pressed = []
    handler = signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler or signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if pressed:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _spawning() -> Iterator[None]:
    """Keep workers from running the caller's script anew, and their environment from staying in this process."""
    main, environment = (
        sys.modules["__main__"],
        {name: os.environ.get(name) for name in (*ONE_THREAD, "PYTHONHASHSEED")},
    )
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        for name, value in environment.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value
