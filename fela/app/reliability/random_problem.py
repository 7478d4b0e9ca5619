"""The problem that a reliability study samples, and the digest by which its stored samples are known."""

from dataclasses import dataclass, field
from typing import Self

from fela.app.studies.cases import CaseMaker, text_digest
from fela.base.errors import InputError
from fela.problem.files import as_toml
from fela.problem.model import Problem
from fela.problem.readers.source import Source

# These keys change no sample, so a study goes on when they are edited.
_LABELS = "title", "project", "author", "date", "units"


@dataclass(frozen=True)
class RandomProblem:
    """A problem with its seed and mesh. Equal digests mean one study, which a worker prepares only once."""

    digest: str
    seed: int
    problem: Problem = field(compare=False)
    source: Source | None = field(compare=False)

    @classmethod
    def of(cls, problem: Problem, seed: int, cases: CaseMaker) -> Self:
        """The problem ready for sampling, if a reliability study can take it."""
        analysis = problem.analysis
        if not analysis.kind.bounds_collapse:
            cause = f"a reliability study needs 'limit' or 'safety', not '{analysis.type}'"
            raise InputError(cause, key="analysis.type")
        if problem.realisation:
            raise InputError("this problem is one sample already", key="realisation")
        cases.case(problem, {}).require_plane("a reliability study")
        # This refuses a bad seed, or a problem with nothing random in it.
        problem.sample(0, seed)
        # A limit on the time would make an outcome depend on the machine.
        case = cases.case(problem, {"analysis.time_limit": None})
        blanks = dict.fromkeys(_LABELS, "") | ({"mesh.file": "mesh"} if case.source else {})
        materials = case.problem._stated()["materials"]
        colours = {"materials": {name: table | {"colour": None} for name, table in materials.items()}}
        digest = text_digest(f"{seed} {case.mesh_digest} {as_toml(case.problem.changed(blanks | colours))}")
        return cls(digest, int(seed), case.problem, case.source)
