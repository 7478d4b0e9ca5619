"""Tiny problems with exact answers, and ways to run studies of them."""

import csv
import subprocess
import sys
from contextlib import contextmanager

import pytest
from problems import ELASTIC, TOP, pressure, specimen

COHESION = "materials.clay.cohesion"


def block(**tables):
    """A unit square of clay on two rollers, pressed from above. It collapses at twice its cohesion."""
    usual = {"analysis": {"degree": 1}, "mesh": {"size": 1.0}, "loads": [pressure(TOP, name="top")]}
    return specimen({"cohesion": 1.0} | ELASTIC, name="clay", **usual | tables)


def meshed_block(path, width=1):
    """The block, from a mesh file that this writes."""
    path.write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        f"$Nodes\n4\n1 0 0 0\n2 {width} 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
        "$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n"
    )
    supports = [{"type": "roller", "path": [[0, 1], [0, 0], [1, 0]]}]
    return block(mesh={"file": path}, regions=[{"material": "clay"}], supports=supports)


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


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
