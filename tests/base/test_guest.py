"""fela inside another program: it changes nothing there, minds nothing there, and ends with it."""

import locale
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest
from problems import body_of, coarse

from fela.base.process import child, gmsh_session
from fela.base.process.child import Child, DiedError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these look at a process in Linux's way")

ROOT = Path(__file__).parents[2]
# Far longer than anything here takes. It only keeps a failure from hanging the tests.
PATIENCE = 60
BLOCK = """
import fela
from problems import specimen
block = specimen({"cohesion": 1})
"""
SQUARE = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};
Physical Surface("soil") = {1}; MeshSize{:} = 0.5;
"""
WATCHER = """
import ctypes, locale, os, resource, signal, subprocess, threading

def handler(number):
    action = ctypes.create_string_buffer(256)
    ctypes.CDLL(None).sigaction(number, None, action)
    return action.raw[:8]

def state():
    return {
        "handlers": [handler(number) for number in signal.valid_signals()],
        "blocked": signal.pthread_sigmask(signal.SIG_BLOCK, []),
        "locale": locale.setlocale(locale.LC_ALL),
        "os.environ": dict(os.environ),
        "environment": sorted(subprocess.check_output(["env", "-0"]).split(b"\\0")),
        "folder": os.getcwd(),
        "stack": resource.getrlimit(resource.RLIMIT_STACK),
    }

for number in (signal.SIGTERM, signal.SIGHUP):
    signal.signal(number, print)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
locale.setlocale(locale.LC_ALL, "C")
os.putenv("PATH", "/bin:/usr/bin")
before = state()
"""


def program(code, folder, **options):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])}
    environment.pop("PYTHONUNBUFFERED", None)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], cwd=folder, env=environment, **pipes, **options)


def printed(code, folder):
    with program(code, folder) as run:
        output, errors = run.communicate(timeout=PATIENCE)
    assert (run.returncode, errors) == (0, "")
    return output


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found


def ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def footing_mesh():
    """Its sizes are given to Gmsh as formulas with decimal points."""
    mesh = body_of(coarse("footing", 0.7)).mesh
    return np.concatenate([mesh.nodes.ravel(), mesh.triangles.ravel()]).tolist()


@pytest.mark.parametrize(
    "work",
    [
        """
fela.solve(block).save("saved", plots=False)
fela.sweep(block, {"materials.soil.cohesion": [2]}, "swept", plots=False)
fela.problem.readers.read_source("square.geo")
""",
        """
thread = threading.Thread(target=fela.solve, args=[block.changed({"analysis.solver": "highs"})])
thread.start(), thread.join()
""",
    ],
    ids=["main thread", "another thread"],
)
def test_the_process_is_left_as_it_was(tmp_path, work):
    (tmp_path / "square.geo").write_text(SQUARE)
    changes = "print([name for name, value in state().items() if value != before[name]])"
    assert printed(WATCHER + BLOCK + work + changes, tmp_path) == "[]\n"


def test_silencing_highs_loses_none_of_the_caller_s_output(tmp_path):
    code = """
import ctypes
ctypes.CDLL(None).printf(b"held back")
fela.solve(block.changed({"analysis.solver": "highs"}), parallel=False)
"""
    assert printed(BLOCK + code, tmp_path) == "held back"


def test_the_caller_s_gmsh_neither_matters_nor_changes(tmp_path, capfd):
    usual, gmsh = footing_mesh(), gmsh_session.import_gmsh()

    def state():
        for name in ("all.opt", "all.geo_unrolled"):
            gmsh.write(str(tmp_path / name))
        files = [path.read_text() for path in sorted(tmp_path.iterdir())]
        return files, gmsh.model.list(), gmsh.model.getCurrent(), list(gmsh.view.getTags())

    options = {
        "Mesh.SubdivisionAlgorithm": 1,
        "Mesh.ScalingFactor": 7,
        "Mesh.SaveParametric": 1,
        "Mesh.Smoothing": 9,
        "Mesh.MeshSizeFactor": 0.3,
        "Mesh.FirstNodeTag": 50,
        "Geometry.Tolerance": 0.1,
        "General.AbortOnError": 0,
    }
    with gmsh_session.gmsh_model(options):
        gmsh.model.geo.addPoint(100, 200, 0)
        gmsh.model.geo.synchronize()
        gmsh.view.add("mine")
        before = state()
        gmsh.logger.start()
        with ThreadPoolExecutor(2) as threads:
            meshes = [threads.submit(footing_mesh) for _ in range(2)]
        logged = gmsh.logger.get()
        gmsh.logger.stop()
        assert [mesh.result() for mesh in meshes] == [usual, usual]
        assert (state(), logged) == (before, [])
    assert footing_mesh() == usual
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(not shutil.which("localedef"), reason="there is no way to make a locale")
def test_a_decimal_comma_neither_matters_nor_changes(tmp_path, monkeypatch):
    usual, before = footing_mesh(), locale.setlocale(locale.LC_NUMERIC)
    numbers = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'
    subprocess.run(["localedef", "--force", tmp_path / "comma"], input=numbers.encode(), capture_output=True)
    if not (tmp_path / "comma/LC_NUMERIC").exists():
        pytest.skip("localedef lacks its tables")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    locale.setlocale(locale.LC_NUMERIC, "comma")
    try:
        assert footing_mesh() == usual
        assert locale.str(1.5) == "1,5"
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


# Each program has a worker from the moment that it is busy, and never ends by itself.
BUSY = {
    "solving": f"""{BLOCK}
import loky, time
loky.cpu_count = lambda: 2
fela.solve(block), time.sleep(999)
""",
    "sweeping": f"""{BLOCK}
import time
fela.sweep(block, {{"materials.soil.cohesion": [2, 3]}}, "out", progress=lambda _: time.sleep(999))
""",
    "reading a script": """
from fela.problem.readers import read_source
open("endless.geo", "w").write("For i In {1:1e15}\\nx = i;\\nEndFor\\n")
read_source("endless.geo")
""",
    "drawing": """
import time
from fela.results.figures.pictures import window
window.in_a_child(time.sleep, 999)
""",
}


@pytest.mark.parametrize("busy", BUSY)
@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["terminated", "killed"])
def test_a_killed_program_leaves_no_worker_and_says_nothing(tmp_path, monkeypatch, busy, how):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with program(BUSY[busy], tmp_path) as run:
        try:
            workers = eventually(psutil.Process(run.pid).children)
        finally:
            run.send_signal(how)
        assert run.communicate(timeout=PATIENCE) == ("", "")
    assert workers and eventually(lambda: all(map(ended, workers)))


def test_a_worker_ends_with_its_parent_even_while_it_holds_the_interpreter_s_lock(tmp_path):
    code = """
from functools import partial
from fela.base.process.child import Child
task = "import ctypes; libc = ctypes.PyDLL(None); libc.mkdir(b'held', 0o700); libc.sleep(999)"
Child().submit(partial(exec, task)).result()
"""
    with program(code, tmp_path) as run:
        try:
            assert eventually((tmp_path / "held").exists)
            (worker,) = psutil.Process(run.pid).children()
        finally:
            run.kill()
    assert eventually(partial(ended, worker))


def test_a_fork_of_the_caller_gets_a_worker_of_its_own(tmp_path):
    code = """
import os, warnings
from fela.base.process.child import Child
warnings.simplefilter("ignore")
with Child() as worker:
    first = worker.submit(os.getpid).result()
    if os.fork() == 0:
        os._exit(worker.submit(os.getppid).result() != os.getpid())
    print(os.wait()[1], worker.submit(os.getpid).result() == first)
"""
    assert printed(code, tmp_path) == "0 True\n"


def test_writing_to_a_dead_worker_doesn_t_kill_the_caller(tmp_path):
    code = """
import signal
from functools import partial
from fela.base.process.child import Child
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
worker = Child()
worker.submit(int).result()
worker.process.send_signal(signal.SIGSTOP)
more_than_a_pipe_holds = worker.submit(partial(len, bytes(10**6)))
worker.process.kill()
print(type(more_than_a_pipe_holds.exception()).__name__)
"""
    assert printed(code, tmp_path) == "DiedError\n"


def test_a_worker_outlasts_noise_errors_and_threads_and_starts_again_when_it_must(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    with Child() as worker:
        with ThreadPoolExecutor(1) as thread:
            first = thread.submit(lambda: worker.submit(os.getpid).result()).result()
        assert worker.submit(partial(os.write, 1, b"noise")).result() == 5
        with pytest.raises(ValueError, match="invalid literal"):
            worker.submit(partial(int, "x")).result()
        assert worker.submit(os.getpid).result() == first
        with pytest.raises(DiedError):
            worker.submit(partial(os._exit, 3)).result()
        monkeypatch.setattr(child, "_IDLE_SECONDS", 0.01)
        second = worker.submit(os.getpid).result()
        assert eventually(lambda: not psutil.pid_exists(second))
        assert worker.submit(os.getpid).result() not in (first, second)
