"""Evaluates a posterior on a dask cluster, whose workers may come and go."""

from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

import numpy as np

from iiiv.assess.posterior.probability import Posterior
from iiiv.errors import IiivError, InputError
from iiiv.thermo.compiled import Array

PATIENCE = 60.0  # s; to wait for a new worker
_ATTEMPTS = 4


class Cluster:
    """A pool for emcee. Each worker gets the posterior once, and then only shares of the points."""

    def __init__(self, client: Any, posterior: Posterior) -> None:
        self._client, self._posterior = client, posterior
        self._sent: Any = None

    def _attempt(self, points: Sequence[Array]) -> list[float]:
        client = self._client
        if self._sent is None:
            client.wait_for_workers(1, timeout=PATIENCE)
            self._sent = client.scatter([self._posterior], broadcast=True, hash=False)[0]
        workers = list(client.nthreads()) or [None]
        shares = np.array_split(np.array(points), min(len(workers), len(points)))
        options = {"pure": False, "allow_other_workers": any(workers)}
        jobs = [
            client.submit(Posterior.of_all, self._sent, share, workers=worker, **options)
            for share, worker in zip(shares, workers, strict=False)
        ]
        return [value for share in client.gather(jobs) for value in share]

    def map(self, _: object, points: Sequence[Array]) -> list[float]:
        from distributed import KilledWorker
        from distributed.client import ClosedClientError

        for _attempt in range(_ATTEMPTS):
            try:
                return self._attempt(points)
            except (CancelledError, KilledWorker, ClosedClientError, OSError) as error:
                self._sent = None  # the posterior has gone with the workers that held it
                if self._client.status != "running" or isinstance(error, TimeoutError):
                    break
        raise IiivError(
            "The dask scheduler or all its workers were lost. The chain is saved: the same "
            "command resumes it, once the cluster runs again."
        )


class InProcess:
    """A pool for emcee without workers. Without one, emcee prints a traceback on Ctrl-C."""

    def __init__(self, posterior: Posterior) -> None:
        self._posterior = posterior

    def map(self, _: object, points: Sequence[Array]) -> list[float]:
        return self._posterior.of_all(points)


@contextmanager
def pool_of(scheduler: str | None, posterior: Posterior) -> Iterator[Cluster | InProcess]:
    """Give the pool that evaluates a posterior: this process, or the cluster at an address."""
    if scheduler is None:
        yield InProcess(posterior)
        return
    from distributed import Client

    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a dask scheduler at {scheduler}: {error}.") from None
    with client:
        if not client.nthreads():
            raise InputError(f"The dask scheduler at {scheduler} has no workers.")
        yield Cluster(client, posterior)
