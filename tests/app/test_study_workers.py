"""Studies on real processes, and on a real Dask cluster on the loopback address."""

import socket
import subprocess
import sys
from functools import partial

import psutil
import pytest
from problems import saved
from study_samples import COHESION, block, dask_cluster, meshed_block, read_csv

import fela
from fela import check_result
from fela.app.studies import cluster
from fela.app.studies.workers import KILLED, LocalWorkers


def test_a_killed_script_is_silent_and_resumes(tmp_path):
    saved(block(), tmp_path / "block.toml")
    # It has no __main__ guard, and with an argument it waits after its second case to be killed.
    (tmp_path / "script.py").write_text(
        "import sys, fela\n"
        "def show(line):\n"
        "    print(line, flush=True)\n"
        "    if sys.argv[1:] and line.startswith('2 of'):\n"
        "        sys.stdin.read()\n"
        f"values = {{'{COHESION}': [1, 2, 3, 4]}}\n"
        "fela.sweep(fela.load('block.toml'), values, 'out', jobs=2, plots=False, progress=show)\n"
    )
    script, pipes = [sys.executable, "script.py"], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*script, "wait"], cwd=tmp_path, stderr=subprocess.PIPE, **pipes) as run:
        run.stdout.readline(), run.stdout.readline()
        children = psutil.Process(run.pid).children(recursive=True)
        run.kill()
        assert run.communicate(timeout=60) == (b"", b"")
    assert len(children) == 2

    finished = {path: path.stat().st_mtime_ns for path in tmp_path.glob("out/cases/*/result.json")}
    again = subprocess.run(script, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert again.stdout.count("already solved") == len(finished) == 2 and not again.stderr
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    values = [float(row["value"]) for row in read_csv(tmp_path / "out/sweep.csv")]
    assert values == pytest.approx([2, 4, 6, 8], rel=1e-4)


def test_a_killed_worker_fails_only_its_own_case():
    workers = LocalWorkers(2)
    try:
        doomed, spared = (
            workers.submit(partial(fela.solve, block(), parallel=False)),
            workers.submit(partial(fela.solve, block(), parallel=False)),
        )
        workers._busy[doomed].process.kill()
        assert workers.collect(spared).status == "converged"
        assert workers.collect(doomed) == KILLED
        assert (
            workers.collect(workers.submit(partial(fela.solve, block(), parallel=False))).status
            == "converged"
        )
    finally:
        workers.close()


def test_a_dask_cluster_needs_none_of_the_clients_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    meshed = meshed_block(tmp_path / "block.msh").changed({"mesh.file": "block.msh"})
    with dask_cluster(tmp_path / "remote") as scheduler:
        how = {"scheduler": scheduler.scheduler_address, "plots": False}
        study = fela.sweep(meshed, {COHESION: [1, -1, 3]}, "out", **how)
        drawn = fela.sweep(block(), {COHESION: [1, 2]}, "drawn", **how)
        with pytest.raises(fela.FelaError, match="was lost"):
            fela.sweep(
                block(), {COHESION: [3, 4]}, "drawn", jobs=1, progress=lambda _: scheduler.close(), **how
            )
    assert [row["status"] for row in study.rows] == ["converged", "failed", "converged"]
    assert study.rows[2]["value"] == pytest.approx(6, rel=1e-4)
    assert [row["value"] for row in drawn.rows] == pytest.approx([2, 4], rel=1e-4)
    assert check_result(tmp_path / "out" / study.rows[2]["folder"]) == []


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(fela.InputError, match="no Dask scheduler answers"):
            fela.sweep(block(), {COHESION: [1]}, tmp_path, scheduler=f"127.0.0.1:{deaf.getsockname()[1]}")


def test_without_dask_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fela.FelaError, match="pip install distributed"):
        fela.sweep(block(), {COHESION: [1]}, tmp_path, scheduler="unused")
