"""Connect to a scheduler."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from coterie import __version__
from coterie.errors import ClusterError, UsageError

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


def connect_cluster(address: str) -> Any:
    """Return a dask client whose cluster has workers, all with this version of Coterie."""
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("A cluster needs dask. Install Coterie with its extra: pip install '.[dask]'.") from None
    try:
        # A Client waits for ever on a port that accepts and then says nothing, such as the dashboard's.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, asyncio.wait_for(_greet(address), _CONNECT_SECONDS)).result()
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise ClusterError(
            f"No dask scheduler answers at {address}. Check that it runs, and write its address like tcp://HOST:8786."
        ) from None
    try:
        await_workers(client)
        if any(version != __version__ for version in client.run(_version, on_error="return").values()):
            raise ClusterError(f"Not every worker at {address} has Coterie {__version__}. Install it on all of them.")
    except BaseException:
        client.close()
        raise
    return client


def await_workers(client: Any) -> list[str]:
    """Return the addresses of the workers, waiting a while if there is none."""
    try:
        if not (workers := client.nthreads()):
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        return sorted(workers or client.nthreads())
    except OSError:
        raise ClusterError("The cluster has no workers, or its scheduler is gone. Start them, and try again.") from None


@contextmanager
def executor_at(address: str) -> Iterator[Executor]:
    """Yield an executor on the cluster, which runs a dead worker's tasks again."""
    with connect_cluster(address) as client:
        yield client.get_executor(pure=False)


async def _greet(address: str) -> None:
    from distributed import Security
    from distributed.comm import connect

    comm = await connect(address, _CONNECT_SECONDS, **Security().get_connection_args("client"))
    await comm.close()


def _version() -> str:
    return __version__
