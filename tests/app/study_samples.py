"""Tiny problems with exact answers, and ways to run studies of them."""

import csv
import subprocess
import sys
from concurrent.futures import Future
from contextlib import contextmanager

import pytest

import fela
from fela.app.cli import main
from fela.app.studies import runner, workers
from fela.problem.model.files import as_toml

COHESION = "materials.clay.cohesion"


def block(**tables):
    """A unit square of clay on two rollers, pressed from above. It collapses at twice its cohesion."""
    return fela.Problem(
        **{
            "analysis": {"refine": False, "degree": 1},
            "mesh": {"size": 1.0},
            "materials": {"clay": {"cohesion": 1.0, "young": 1000.0, "poisson": 0.3}},
            "regions": [{"material": "clay", "polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}],
            "supports": [{"type": "roller", "path": [[0, 1], [0, 0], [1, 0]]}],
            "loads": [{"type": "pressure", "name": "top", "path": [[0, 1], [1, 1]], "value": 1.0}],
        }
        | tables
    )


def meshed_block(path, width=1):
    """The block, from a mesh file that this writes."""
    path.write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        f"$Nodes\n4\n1 0 0 0\n2 {width} 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
        "$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n"
    )
    supports = [{"type": "roller", "path": [[0, 1], [0, 0], [1, 0]]}]
    return block(mesh={"file": path}, regions=[{"material": "clay"}], supports=supports)


def saved(problem, path):
    path.write_text(as_toml(problem), encoding="utf-8")
    return path


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def solve_here(monkeypatch):
    """Do without worker processes, which are slow to start. Gives the growing list of problems solved."""
    solved = []

    class Here:
        room = 2

        def submit(self, task):
            solved.append(task.args[0])
            future = Future()
            future.set_result(workers.attempt(task))
            return future

        def collect(self, future):
            return future.result()

        def close(self):
            pass

    monkeypatch.setattr(runner, "workers_for", lambda options: Here())
    return solved


def command(monkeypatch, capsys, *arguments):
    """The exit status, standard output and standard error of a command."""
    monkeypatch.setattr(sys, "argv", ["fela", *map(str, arguments)])
    try:
        main()
    except SystemExit as end:
        return end.code, *capsys.readouterr()


@contextmanager
def dask_cluster(folder):
    """A scheduler and a worker process, with no dashboard. The worker has a folder of its own."""
    distributed = pytest.importorskip("distributed")
    folder.mkdir()
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **local) as scheduler:
        arguments = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --no-nanny --nthreads 2"
        start = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        with subprocess.Popen([*start, *arguments.split()], cwd=folder, stderr=subprocess.DEVNULL) as worker:
            try:
                yield scheduler
            finally:
                worker.kill()
