"""A program that won't fit in memory is refused before its factors are allocated."""

import pickle

import pytest
from solids import graded_footing

from fela.analysis.refinement.job import Plan
from fela.analysis.searches.limit import lower_bound, upper_bound
from fela.base.errors import TooLargeError
from fela.base.process import memory
from fela.conic.program import Accuracy
from fela.conic.solvers import Solver, clarabel
from fela.problem.criteria import SolidMises

SYSTEMS = {
    "little is free": {"proc/meminfo": "MemTotal: 9000000 kB\nMemAvailable:  195312 kB\n"},
    "a batch job": {
        "proc/self/cgroup": "0::/job/step\n",
        "sys/fs/cgroup/job/step/memory.max": "max\n",
        "sys/fs/cgroup/job/memory.max": "400000000\n",
    },
    "an older container": {
        "proc/self/cgroup": "5:pids:/\n4:memory:/unseen\n",
        "sys/fs/cgroup/memory/memory.limit_in_bytes": "400000000\n",
    },
}


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_bound_may_have_what_is_free_and_half_of_any_limit(system, tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    for name, text in SYSTEMS[system].items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    memory.require_memory(1.9e8)
    with pytest.raises(TooLargeError, match=r"needs 0\.3 GB of memory, and each can have 0\.2 GB") as raised:
        memory.require_memory(3e8)
    assert pickle.loads(pickle.dumps(raised.value)).available == pytest.approx(0.2, rel=1e-4)


def test_no_computer_has_an_exabyte():
    with pytest.raises(TooLargeError):
        memory.require_memory(1e18)


@pytest.mark.parametrize("bound", [lower_bound, upper_bound])
def test_it_does_not_fall_back_to_clarabel(bound, monkeypatch):
    monkeypatch.setattr(memory, "_LITTLE", 0)
    monkeypatch.setattr(memory, "_free", lambda: 1e5)
    monkeypatch.setattr(clarabel, "solve", lambda *_: pytest.fail("Clarabel needs more memory still"))
    with pytest.raises(TooLargeError):
        bound(graded_footing(2, SolidMises()), Plan(1, Solver(), Solver(), Accuracy(), None))
