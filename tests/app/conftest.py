from concurrent.futures import Future

import pytest

from fela.app.studies import runner, workers


@pytest.fixture
def solved(monkeypatch):
    """The problems that studies have solved so far, with no worker processes, which are slow to start."""
    problems = []

    class Here:
        capacity = 2

        def submit(self, task):
            problems.append(task.args[0])
            future = Future()
            future.set_result(workers.attempt(task))
            return future

        def collect(self, future):
            return future.result()

        def close(self):
            pass

    monkeypatch.setattr(runner, "workers_for", lambda options: Here())
    return problems
