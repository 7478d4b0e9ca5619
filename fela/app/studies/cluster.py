"""Workers on a Dask cluster. They are sent all that a case needs, and touch no file of the client's."""

from collections.abc import Callable
from concurrent.futures import Future

from fela.app.studies.options import RunOptions
from fela.app.studies.workers import KILLED, Answer, Failure, LocalWorkers, Workers, attempt, reason_for
from fela.base.errors import FelaError, InputError, MissingLibraryError
from fela.base.version import __version__

# A scheduler that is up answers well within this.
CONNECT_SECONDS = 10.0
# Enough to keep a large cluster busy, and few enough that the answers fit in the client's memory.
_MOST_UNDER_WAY = 256


class ClusterWorkers:
    """The workers of the Dask scheduler at an address."""

    def __init__(self, address: str, jobs: int | None, say: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise MissingLibraryError("A scheduler needs Dask. Run: pip install distributed") from None
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"no Dask scheduler answers at {address} ({error})", key="scheduler") from None
        self.capacity = jobs or _MOST_UNDER_WAY
        self._address, self._killed = address, distributed.KilledWorker
        self._executor = self._client.get_executor(pure=False)
        if not self._client.nthreads():
            say(f"Waiting for workers to join the scheduler at {address}")

    def submit(self, task: Callable[[], Answer]) -> Future[Answer | Failure]:
        if self._client.status != "running":
            raise self._lost()
        future: Future[Answer | Failure] = self._executor.submit(attempt, task)
        return future

    def collect(self, future: Future[Answer | Failure]) -> Answer | Failure:
        if future.cancelled():
            raise self._lost()
        if error := future.exception():
            return KILLED if isinstance(error, self._killed) else Failure(reason_for(error))
        answer = future.result()
        if not isinstance(answer, Failure) and answer.version != __version__:
            return Failure(f"its worker has fela {answer.version}, not {__version__}", other_version=True)
        return answer

    def close(self) -> None:
        self._client.close()

    def _lost(self) -> FelaError:
        return FelaError(f"the scheduler at {self._address} was lost; run the same command again to resume")


def workers_for(options: RunOptions) -> Workers:
    """The cluster that the options name, or else local processes."""
    if options.scheduler is None:
        return LocalWorkers(options.jobs)
    return ClusterWorkers(options.scheduler, options.jobs, options.say)
