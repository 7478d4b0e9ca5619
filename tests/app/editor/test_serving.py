"""The editor's server, over HTTP: its guards, its refusals, its workers, and every example."""

import json
import re
import signal
import socket
import subprocess
import tomllib
from pathlib import Path

import psutil
import pytest
from editing import BANK, BLOCK, ENDLESS, PATIENCE, SURFACE, Server, block_for, eventually
from problems import command_here

import fela
from fela.app.gallery import examples
from fela.base import limits
from fela.problem.text.one_folder import OUTSIDE

EDITOR = Path(fela.__file__).parent / "app" / "editor"
SURVEY = "x,y\n0,0\n15,0\n25,5\n40,5\n"


def refused(server, command, **arguments):
    status, body = server.ask(f"do/{command}", json.dumps(arguments))
    assert status == 400, body
    return body.decode()


def bounds(parts):
    bracket = parts["result"]["brackets"][0]
    return float(bracket["lower"]), float(bracket["upper"])


def test_the_first_line_is_the_address_and_only_loopback_is_bound(server):
    assert server.address == f"http://127.0.0.1:{server.port}{server.root}"
    assert len(server.root) > 32
    assert server.ask("") == (200, (EDITOR / "page" / "index.html").read_bytes())
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [it.laddr for it in sockets if it.status == "LISTEN"] == [("127.0.0.1", server.port)]


def test_nothing_is_served_or_done_without_the_token(server):
    server.open(BANK)
    for path in "/", "/main.js", "/events", server.root[:-2] + "/", server.root[:-1] + "x/", "/%C3%A9/":
        assert server.ask(path)[0] == 403
    assert server.ask("/do/write", '{"text": ""}')[0] == 403
    assert server.settled()["document"]["text"] == BANK


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8000"}, 200),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8001"}, 403),
    ],
)
def test_a_command_is_taken_only_from_the_editors_own_page(server, headers, status):
    server.open(BANK)
    assert server.ask("do/write", json.dumps({"text": BLOCK}), headers)[0] == status
    assert server.do("stop")["text"] == (BLOCK if status == 200 else BANK)


def test_an_upload_must_give_a_length_that_is_within_the_limit(server):
    assert server.ask("drop?name=big.csv", b"", {"Content-Length": limits.UPLOAD_BYTES + 1})[0] == 413
    assert server.ask("drop?name=big.csv", b"0\r\n\r\n", {"Transfer-Encoding": "chunked"})[0] == 411
    assert not (server.folder / "big.csv").exists()


def test_a_name_cannot_be_a_path(server, tmp_path):
    server.open(BANK)
    (outside := tmp_path / "outside.toml").write_text(BLOCK)
    for name in f"../{tmp_path.name}/outside.toml", str(outside), "a\\b.toml", ".hidden.toml", "a\0.toml", "":
        assert "plain name" in refused(server, "open", name=name)
        assert "plain name" in refused(server, "save", name=name)
        assert "plain name" in refused(server, "import-stix", name=name, choice={"stage": "1.1"})
    assert outside.read_text() == BLOCK
    status, body = server.ask("drop?name=../climbs.csv", SURVEY)
    assert (status, json.loads(body)["answer"]["name"]) == (200, "climbs.csv")
    assert (server.folder / "climbs.csv").read_text() == SURVEY
    assert not (server.folder.parent / "climbs.csv").exists()


def test_a_link_cannot_lead_out_of_the_folder(server, tmp_path):
    server.open(BANK)
    (tmp_path / "there.toml").write_text(BLOCK)
    for name in "there.toml", "nowhere.toml":
        (server.folder / name).symlink_to(tmp_path / name)
        assert "leads out" in refused(server, "open", name=name)
        assert "leads out" in refused(server, "save", name=name)
    assert [(it.name, it.read_text()) for it in tmp_path.iterdir()] == [("there.toml", BLOCK)]


def test_a_problem_reads_no_survey_or_mesh_outside_the_folder(server, tmp_path):
    (survey := tmp_path / "survey.csv").write_text(SURVEY)
    (mesh := tmp_path / "ground.msh").write_text("")
    (server.folder / "linked.csv").symlink_to(survey)
    names = survey.as_posix(), f"../{tmp_path.name}/survey.csv", "linked.csv"
    texts = [BANK.replace(SURFACE, f'"{name}"') for name in names]
    meshed = BLOCK.replace("size = 1", f'file = "{mesh.as_posix()}"')
    for text in *texts, meshed.replace("polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]", 'group = "clay"'):
        server.open(text)
        parts = server.settled()
        assert OUTSIDE in parts["work"]["faults"][0]["cause"]
        assert parts["scene"] is None


def test_only_the_page_and_what_a_job_made_can_be_fetched(server, tmp_path):
    path = server.open(BLOCK, solves=True)
    server.do("save-result", number=server.settled()["result"]["number"])
    (report,) = server.until(lambda parts: parts["job"]["state"] != "working")["job"]["files"]
    assert server.ask(f"files/{report}") == (200, (server.folder / report).read_bytes())
    for other in f"files/{path.name}", f"files/{path.stem}.result/../{path.name}", "../blank.toml", path.name:
        assert server.ask(other)[0] == 404
    (tmp_path / "private").write_text("private")
    (server.folder / report).unlink()
    (server.folder / report).symlink_to(tmp_path / "private")
    assert server.ask(f"files/{report}")[0] == 404


def test_a_malformed_command_is_refused_in_a_sentence_and_changes_nothing(server):
    server.open(BANK)
    revision = server.do("stop")["revision"]
    edits = [
        {},
        {"do": "burn", "key": ["title"]},
        {"do": "set", "key": []},
        {"do": "set", "key": "title", "value": 1},
        {"do": "set", "key": ["title"], "value": None},
        {"do": "set", "key": ["section", "surface", 99, 0], "value": 1},
        {"do": "insert", "key": ["format", 0], "value": 1},
        {"do": "move", "key": ["section", "layers", 0], "to": "end"},
        {"do": "rename", "key": ["materials", "soil"], "name": 3},
    ]
    commands = [
        *(("write", body) for body in ("", "{", "3", "[1]", "[" * 10**5, b"\xff", "{}", '{"text": 3}')),
        ("write", '{"text": "\\ud800"}'),
        ("undo", '{"steps": 2}'),
        ("start", '{"example": "no such"}'),
        ("open", '{"name": "missing.toml"}'),
        ("study", '{"kind": "no such", "asked": {}}'),
        ("save-result", '{"number": 0}'),
        ("paste", '{"text": "a b", "columns": 2}'),
        ("edit", json.dumps({"revision": revision - 1, "edits": []})),
        *(("edit", json.dumps({"revision": revision, "edits": [edit]})) for edit in edits),
    ]
    for name, body in commands:
        status, said = server.ask(f"do/{name}", body)
        assert status == 400 and said and b"Traceback" not in said, (name, body[:200], said)
    assert server.ask("do/burn", "{}")[0] == 404
    assert server.ask("results/0/view")[0] == 410
    assert server.do("stop")["text"] == BANK


def test_a_port_in_use_and_a_missing_folder_are_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        busy = command_here("edit", tmp_path, "--no-browser", "--port", port)
    missing = command_here("edit", tmp_path / "gone" / "a.toml", "--no-browser")
    assert f"port {port} can't be used" in busy.stderr
    assert "there is no such folder" in missing.stderr
    assert [(it.returncode, it.stdout) for it in (busy, missing)] == [(2, "")] * 2


def test_every_example_opens_with_a_scene_and_is_saved_unchanged(server):
    server.open(BANK)
    assert list(json.loads(server.ask("gallery")[1])["examples"]) == list(examples())
    for name, text in examples().items():
        (path := server.folder / f"{name}.toml").write_bytes(text.encode())
        server.do("open", name=path.name)
        parts = server.settled()
        assert (parts["work"]["state"], parts["work"]["faults"]) == ("waiting", []), name
        assert parts["scene"]["scenes"][-1]["items"], name
        assert not server.do("save")["unsaved"]
        assert path.read_bytes() == text.encode()


@pytest.mark.parametrize("kind", ["limit", "safety", "shakedown", "elastic", "seepage"])
def test_each_kind_of_analysis_is_solved_and_has_every_view_that_it_lists(server, kind):
    server.open(block_for(kind), solves=True)
    parts = server.settled()
    assert parts["work"]["state"] == "done", parts["work"]
    said = [float(each) for each in re.findall(r"\d+(?:\.\d+)?", parts["result"]["sentence"])]
    assert said[0] == pytest.approx(5, rel=0.05)
    address = f"results/{parts['result']['number']}/view?name="
    views = json.loads(server.ask(address)[1])["views"]
    assert views
    for name in views:
        assert json.loads(server.ask(address + name)[1])["name"] == name


def test_a_survey_that_changes_on_disk_is_solved_again(server):
    (outline := server.folder / "outline.csv").write_text("x,y\n0,0\n1,0\n1,1\n0,1\n")
    server.open(BLOCK.replace("[[0, 0], [1, 0], [1, 1], [0, 1]]", '"outline.csv"'), solves=True)
    first = server.settled()
    outline.write_text("x,y\n0,0\n1,0\n3,0\n3,1\n1,1\n0,1\n")
    server.until(lambda parts: parts["document"]["revision"] > first["document"]["revision"])
    second = server.settled()
    assert [3, 1] in second["document"]["lines"][0]["points"]
    assert bounds(second)[1] > bounds(first)[1]


def test_a_killed_worker_fails_its_solve_and_the_next_edit_is_solved(server):
    server.open(ENDLESS, solves=True)
    server.until(lambda parts: parts["result"]["brackets"])
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    work = server.settled()["work"]
    assert work["state"] == "failed"
    assert "killed" in work["reason"]
    server.do("write", text=BLOCK)
    lower, upper = bounds(server.settled())
    assert lower <= 5 <= upper


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_a_server_that_was_solving_and_studying(tmp_path, ending):
    with Server(tmp_path) as server:
        server.open(ENDLESS, solves=True)
        server.do("study", kind="sweep", asked={"vary": [["materials.soil.cohesion", "10, 11"]]})
        server.until(lambda parts: parts["result"]["brackets"] and parts["job"]["state"] == "working")
        eventually(lambda: any(tmp_path.glob("*.sweep")))
        workers = server.workers
        assert len(workers) >= 2
        server.process.send_signal(ending)
        server.process.wait(PATIENCE)
        eventually(lambda: all(map(has_ended, workers)))


def test_the_wheel_leaves_out_no_file_of_the_page():
    """Hatch takes every file of the package that git doesn't ignore."""
    root = EDITOR.parents[2]
    build = tomllib.loads((root / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    assert build == {"targets": {"wheel": {"packages": ["fela"]}}}
    files = [EDITOR / "blank.toml", *(EDITOR / "page").rglob("*.*")]
    ignored = subprocess.run(["git", "check-ignore", "--no-index", *files], cwd=root, capture_output=True)
    assert (ignored.returncode, ignored.stdout) == (1, b"")
