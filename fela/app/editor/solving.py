"""The worker's task after each edit: read the text, draw it, solve it, and tell each step as it is known."""

import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fela.analysis.refinement.job import Step
from fela.analysis.run import analyse
from fela.app.api import verified
from fela.app.editor.outcome import outcome_of
from fela.app.result import Result
from fela.app.studies.corners import CaseSolver
from fela.app.studies.options import RunOptions
from fela.base.errors import Fault, InputError
from fela.base.process.cancelling import heed_cancel
from fela.base.process.child import tell
from fela.domain.ground import ground_of
from fela.domain.solid.solid import Solid
from fela.problem.files import from_text
from fela.problem.model import Problem
from fela.problem.readers import read_source
from fela.problem.readers.source import Source
from fela.problem.situations import Situation
from fela.problem.staging import every_stage
from fela.problem.text.one_folder import confined
from fela.proof.quantities.findings import Findings
from fela.results.figures.pictures.scene import scene_of
from fela.results.figures.pictures.solids.scene import solid_scene


def draw_and_solve(text: str, folder: Path, solves: bool) -> None:
    """Tell the "scene", and then each "step" and "result". A fault in the input is raised."""
    with confined(folder):
        problem = from_text(text, folder)
        source = read_source(problem.mesh.file) if problem.mesh.file else None
        found: list[Fault] = []
        groups = [*source.areas, *source.lines] if source else []
        tell(("scene", {"scenes": list(_scenes(problem, source, found)), "groups": groups}))
        if found:
            raise InputError.of(found)
        if solves:
            _tell_result(_solved(problem, source))


def _scenes(problem: Problem, source: Source | None, found: list[Fault]) -> Iterator[dict[str, Any] | None]:
    """Give each stage's scene, or None. What stops a stage that is to be solved is added to `found`."""
    stages = (stage for _, stage in every_stage(problem)) if problem.stages else [problem]
    for at, stage in enumerate(stages):
        heed_cancel()
        scene = stage if isinstance(stage, InputError) else _scene(stage, source)
        if isinstance(scene, InputError) and (not problem.stages or problem.stages[at].solve):
            found += scene.faults
        yield None if isinstance(scene, InputError) else scene


def _scene(problem: Problem, source: Source | None) -> dict[str, Any] | InputError:
    try:
        ground = ground_of(problem, source)
        scene = solid_scene(problem, ground) if isinstance(ground, Solid) else scene_of(problem, ground)
    except InputError as error:
        return problem._stage.blamed(InputError.of(problem._at_stated_keys(error.faults)))
    for item in (it for each in (scene, *scene.get("sides", {}).values()) for it in each["items"]):
        if item.get("key"):
            item["key"] = problem._stage.in_file(item["key"])
    return scene


def _solved(problem: Problem, source: Source | None) -> Result:
    def tell_step(step: Step) -> None:
        tell(("step", step.doing))

    def tell_case(situation: Situation, findings: Findings) -> None:
        _tell_result(findings, situation)

    if problem.has_situations:
        return verified(problem, CaseSolver(RunOptions(Path()), on_step=tell_step, on_findings=tell_case))
    return Result(**vars(analyse(problem, source, True, on_step=tell_step, on_findings=_tell_result)))


def _tell_result(findings: Findings, case_of: Situation | None = None) -> None:
    """The fields go as bytes, so that the bracket needn't wait for them to be unpacked."""
    tell(("result", (outcome_of(findings, case_of), pickle.dumps(findings))))
