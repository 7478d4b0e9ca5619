"""A result folder's files, and opening it."""

import hashlib
import json
import zipfile
import zlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from shapely.errors import ShapelyError

from fela.base.errors import InputError
from fela.domain.geometry.layout import lay_out
from fela.problem.model import files
from fela.problem.readers import read_source
from fela.proof.check.standards import EARLIER
from fela.proof.quantities.findings import Findings, Proof
from fela.results.store import record, staging
from fela.results.store.evidence import read_claims, read_heads, read_holds

RESULT, PROBLEM, PROOF, MESH = "result.json", "problem.toml", "proof.npz", "input.msh"
OVERALL, SEEPAGE, ATTACHED = "overall.npz", "seepage.npz", "input-"
FIELDS = ("mechanism", "stress", "residual", "overall", "overall_stress", "deep", "seepage")
PICTURES = (
    "model",
    *FIELDS,
    "water",
    "set_aside",
    "vertices",
    "cycle",
    "walls",
    "reinforcements",
    "convergence",
)
NAMES = (
    OVERALL,
    SEEPAGE,
    "walls.json",
    *(f"{name}.vtu" for name in FIELDS),
    *(f"{name}.png" for name in PICTURES),
)
REPORT, REPORT_MARK = "report.html", '<meta name="generator" content="fela">'
DAMAGED = (
    OSError,
    ValueError,
    LookupError,
    TypeError,
    EOFError,
    NotImplementedError,
    zipfile.BadZipFile,
    zlib.error,
    ShapelyError,
)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_record(folder: Path) -> dict[str, Any]:
    staging.settle(folder, RESULT)
    if not (folder / RESULT).is_file():
        raise InputError(f"{folder}: isn't a result folder, since it has no {RESULT}")
    try:
        stored = dict(json.loads((folder / RESULT).read_bytes()))
        number = stored["format"]
    except DAMAGED as error:
        raise InputError(f"{folder / RESULT}: is damaged ({error})") from None
    if number != record.FORMAT:
        raise InputError(
            f"{folder / RESULT}: has format {number!r}, and this version of fela reads format {record.FORMAT}"
        )
    return stored


def load(folder: Path) -> Findings:
    stored = read_record(folder)
    problem = files.load(folder / PROBLEM)
    # Only the stored copy is read, so opening a result never runs a script.
    source = read_source(folder / MESH) if problem.mesh.file else None
    # A stored mesh follows the lines of its own release's layout.
    laid = partial(lay_out, problem, source, settled=record.release(str(stored.get("version"))) >= (0, 3))
    layout = laid(earlier=stored.get("tolerance") == EARLIER.tolerance)
    try:
        if stored.get("seepage") is not None:
            layout = laid(heads=read_heads(folder / SEEPAGE))
        proof = Proof(source, layout, read_claims(folder / PROOF))
        for name in stored["files"]:
            if name.startswith(ATTACHED) and Path(name).name == name and (folder / name).is_file():
                problem._attached.contents[folder / name] = (folder / name).read_bytes()
        if stored.get("overall") is not None:
            claims = read_claims(folder / OVERALL)
            slips = tuple(claims.pop(name) for name in list(claims) if name.startswith("slip"))
            if not claims:
                raise LookupError("it has no overall bound")
            held = laid(holds=read_holds(folder / OVERALL), heads=layout.heads)
            proof = replace(proof, held=Proof(source, held, claims), slips=slips)
        return record.from_record(stored, problem, proof)
    except DAMAGED as error:
        raise InputError(
            f"{folder}: {RESULT}, {PROOF}, {OVERALL} or {SEEPAGE} is damaged ({type(error).__name__}: "
            f"{error})"
        ) from None
