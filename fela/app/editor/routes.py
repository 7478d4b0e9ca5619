"""What the page can ask for. Every address is under the token, and a refusal is its reason in plain text."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError, validate_call
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route

from fela.app.editor import drops
from fela.app.editor.edits import data_of, edited
from fela.app.editor.numbers import numbers_of
from fela.app.editor.session import BLANK, Session
from fela.app.editor.surveys import problem_schema
from fela.app.editor.views import CaseViews
from fela.app.gallery import examples
from fela.base.errors import InputError
from fela.problem.readers import read_source
from fela.problem.text.decoding import decode
from fela.problem.text.one_folder import confined

Data = dict[str, Any]
_PAGE = Path(__file__).with_name("page")
# Windows takes these from its registry, where they may be wrong.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# A report has the user's words in it, so it is shown as a page that can run and fetch nothing.
_INERT = {
    "Content-Security-Policy": "sandbox; default-src 'none'; img-src data: 'self'; style-src 'unsafe-inline'"
}


def refusal(_: Request, error: Exception) -> Response:
    return PlainTextResponse(str(error).encode(errors="replace"), 400)


class Routes:
    """The endpoints of one session."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._page = {it.relative_to(_PAGE).as_posix(): it for it in _PAGE.rglob("*") if it.suffix in _TYPES}
        self._commands: dict[str, Callable[..., Any]] = {
            name: validate_call(command) for name, command in _commands(session).items()
        }

    @property
    def table(self) -> list[Route]:
        return [
            Route("/events", self._events),
            Route("/schema", lambda _: JSONResponse(problem_schema())),
            Route("/gallery", lambda _: JSONResponse(_gallery() | self._session.listing())),
            Route("/do/{command}", self._do, methods=["POST"]),
            Route("/drop", self._drop, methods=["POST"]),
            Route("/results/{number:int}/view", self._view),
            Route("/results/{number:int}/pictures", lambda it: JSONResponse(self._case(it).picture_names())),
            Route("/results/{number:int}/{name}.png", self._picture),
            Route("/files/{name:path}", self._file),
            Route("/{name:path}", self._part_of_page),
        ]

    async def _events(self, _: Request) -> Response:
        return StreamingResponse(self._session.board.events(), media_type="text/event-stream")

    async def _do(self, request: Request) -> Response:
        if (command := self._commands.get(request.path_params["command"])) is None:
            raise HTTPException(404)
        try:
            arguments = dict(json.loads(await request.body()))
        except (ValueError, TypeError, RecursionError):
            raise InputError("expected a JSON object") from None
        return await run_in_threadpool(self._answer, lambda: command(**arguments))

    async def _drop(self, request: Request) -> Response:
        name, content = request.query_params.get("name", ""), await request.body()
        return await run_in_threadpool(self._answer, lambda: _dropped(self._session, name, content))

    def _answer(self, command: Callable[[], Any]) -> Response:
        with self._session.lock, confined(self._session.folder):
            try:
                answer = command()
            except ValidationError as error:
                raise InputError(f"that request can't be read: {error.errors()[0]['msg']}") from None
            finally:
                # A refused save may have found a conflict.
                document = self._session.publish()
        return Response(json.dumps({"answer": answer, "document": document}), media_type="application/json")

    def _case(self, request: Request) -> CaseViews:
        shown, situation = self._session.live.shown, request.query_params.get("situation", "")
        if shown is None or shown.number != request.path_params["number"]:
            raise HTTPException(410, "A newer result has taken its place.")
        return shown.views.case(int(situation) if situation.isdecimal() else None)

    def _view(self, request: Request) -> Response:
        asked = request.query_params
        wanted = (asked.get(key, "") for key in ("name", "quantity", "side", "level"))
        return JSONResponse(self._case(request).view(*wanted))

    def _picture(self, request: Request) -> Response:
        return Response(self._case(request).picture(request.path_params["name"]), media_type="image/png")

    def _file(self, request: Request) -> Response:
        path = self._session.desk.files.get(request.path_params["name"])
        if not (path and path.is_file() and path.resolve().is_relative_to(self._session.folder)):
            raise HTTPException(404)
        return FileResponse(path, headers=_INERT)

    def _part_of_page(self, request: Request) -> Response:
        if (path := self._page.get(request.path_params["name"] or "index.html")) is None:
            raise HTTPException(404)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])


def _commands(session: Session) -> dict[str, Callable[..., Any]]:
    def import_stix(name: str, choice: dict[str, Any]) -> None:
        session.new(name, drops.stix_text(session.inside(name), choice))

    def import_ground(name: str, edits: list[Data]) -> None:
        session.new(name, edited(BLANK, edits))

    return {
        "start": session.start,
        "open": session.open,
        "discard": session.discard,
        "edit": session.edit,
        "write": session.write,
        "undo": lambda: session.document.undo(),
        "redo": lambda: session.document.redo(),
        "save": session.save,
        "take-disk": lambda: session.document.take_disk(),
        "solve": session.solve,
        "stop": session.stop,
        "set-solving": session.set_solving,
        "save-result": session.save_result,
        "study": session.study,
        "stop-job": session.desk.stop,
        "paste": drops.pasted,
        "import-stix": import_stix,
        "import-ground": import_ground,
    }


def _dropped(session: Session, name: str, content: bytes) -> Data:
    """Keep a dropped file in the folder, and say what the page may offer to do with it."""
    if name.lower().endswith(".toml"):
        session.new(name, decode(content))
        return {"kind": "problem"}
    path = drops.kept(session.folder, name, content)
    match path.suffix.lower():
        case ".stix":
            return {"kind": "stix", "name": path.name, "choices": drops.stix_choices(path)}
        case ".dxf":
            return {"kind": "drawing", "name": path.name} | drops.drawing_of(path)
        case ".csv" | ".tsv" | ".txt":
            return {"kind": "points", "name": path.name}
    return {"kind": "mesh", "name": path.name, "areas": list(read_source(path).areas)}


@cache
def _gallery() -> Data:
    read = {name: data_of(text) for name, text in examples().items()}
    return {"examples": {name: {"data": data, "numbers": numbers_of(data)} for name, data in read.items()}}
