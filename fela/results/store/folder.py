"""A result folder's files, and opening it."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from shapely.errors import ShapelyError

from fela.base.errors import InputError
from fela.domain.geometry.endless import Box
from fela.domain.geometry.layout import Layout, lay_out
from fela.domain.ground import ground_of, in_plane
from fela.problem import files
from fela.problem.readers import read_source
from fela.proof.proof import Proof
from fela.proof.quantities.findings import Findings
from fela.results.store import record, staging
from fela.results.store.evidence import read_claims, read_heads, read_overall
from fela.results.store.releases import Record, release_of

RESULT, PROBLEM, PROOF, MESH = "result.json", "problem.toml", "proof.npz", "input.msh"
# A design search has this in place of a result.
SEARCH = "design.json"
OVERALL, SEEPAGE, WALLS = "overall.npz", "seepage.npz", "walls.json"
# The copy of each CSV file that the problem names starts with this.
ATTACHED = "input-"
FIELDS = ("mechanism", "stress", "residual", "overall", "overall_stress", "deep", "seepage")
PICTURES = (
    "model",
    "plan",
    *FIELDS,
    "water",
    "strength",
    "set_aside",
    "vertices",
    "cycle",
    "walls",
    "reinforcements",
    "convergence",
)
# The files that only some results have.
OPTIONAL_FILES = (
    OVERALL,
    SEEPAGE,
    WALLS,
    *(f"{name}.vtu" for name in FIELDS),
    *(f"{name}.png" for name in PICTURES),
)
# A result with times has this picture, and a collection of each of these fields.
TIME_PICTURE, SERIES = "time.png", ("seepage", "mechanism")
REPORT, REPORT_MARK = "report.html", '<meta name="generator" content="fela">'
# What reading a damaged file may raise.
DAMAGED = (
    OSError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    EOFError,
    NotImplementedError,
    zipfile.BadZipFile,
    zlib.error,
    ShapelyError,
)


def digest(path: Path) -> str:
    """A file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_record(folder: Path) -> Record:
    """What a folder's result.json holds, if its format is one that can be read."""
    staging.finish_pending(folder, RESULT)
    if not (folder / RESULT).is_file():
        raise InputError(f"isn't a result folder, since it has no {RESULT}", file=folder)
    try:
        stored = dict(json.loads((folder / RESULT).read_bytes()))
        number = stored["format"]
    except DAMAGED as error:
        raise InputError(f"is damaged ({error})", file=folder / RESULT) from None
    if number != record.FORMAT:
        raise InputError(
            f"has format {number!r}, and this version of fela reads format {record.FORMAT}",
            file=folder / RESULT,
        )
    return stored


def load(folder: Path) -> Findings:
    """A stored result as it stands, unchecked. Its release says how to lay it out, and to what standard."""
    stored, problem = read_record(folder), files.load(folder / PROBLEM)
    # Only the stored copy is read, so opening a result never runs a script.
    source = read_source(folder / MESH) if problem.mesh.file else None
    with _naming_damage(folder):
        release = release_of(stored)
        box = Box(**{edge: float(at) for edge, at in stored["box"].items()}) if problem.endless else None
    laid = partial(lay_out, problem, source, conventions=release.conventions, box=box)
    ground = ground_of(problem, source, release.conventions, box)
    with _naming_damage(folder):
        if stored.get("seepage") is not None and isinstance(ground, Layout):
            ground = laid(heads=read_heads(folder / SEEPAGE))
        proof = Proof(source, ground, read_claims(folder / PROOF, release.renamed), standard=release.standard)
        for name in stored["files"]:
            if name.startswith(ATTACHED) and Path(name).name == name and (folder / name).is_file():
                problem._csv_sources.contents[folder / name] = (folder / name).read_bytes()
        if stored.get("overall") is not None:
            holds, claims, slips = read_overall(folder / OVERALL)
            held = Proof(source, laid(holds=holds, heads=in_plane(ground).heads), claims)
            proof = replace(proof, held=held, slips=slips)
        return record.from_record(release.upgraded(), problem, proof)


@contextmanager
def _naming_damage(folder: Path) -> Iterator[None]:
    try:
        yield
    except DAMAGED as error:
        raise InputError(
            f"{RESULT}, {PROOF}, {OVERALL} or {SEEPAGE} is damaged ({type(error).__name__}: {error})",
            file=folder,
        ) from None
