"""report.html: one file, for an engineer who has to check a result."""

from pathlib import Path

from fela.problem.csv_notes import files_read
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import held_findings, overall_of, walls_shown
from fela.results import store
from fela.results.figures.result_pictures import pictures_of
from fela.results.report import tables
from fela.results.report.assumptions import assumptions
from fela.results.report.blocks import block_table
from fela.results.report.design_values import design_values
from fela.results.report.inputs import inputs
from fela.results.report.markup import Markup, bullets, picture, tag
from fela.results.report.page import html_page, numbered_sections, title_block, warning_list
from fela.results.report.verdicts import deep_result, overall_result, proof_verdict, result_as_given
from fela.results.store import ownership
from fela.results.store.folder import REPORT
from fela.results.store.recheck import notes, recheck
from fela.results.text.headlines import quantity_name
from fela.results.text.states import FOR_DESIGN_VALUES, state_of

_CAPTIONS = {
    "model": "The model as analysed.",
    "set_aside": "Each local slip, and the ground that was given more cohesion to hold it.",
    "deep": "The weakest slip that was found deeper than min_depth, with nothing held.",
    "overall": "How it fails once the local slips are held. A mechanism has no scale.",
    "overall_stress": "One admissible stress field of the held ground.",
    "seepage": "The computed heads. Each band is one fall in head, and each channel carries the same flow.",
    "water": "Undrained ground is analysed in total stress, and is shown with none.",
    "strength": "The strength after partial factors, as laid on the mesh. Ground that can't fail is blank.",
    "convergence": "The best that was known after each mesh.",
    "mechanism": "How it fails. A mechanism has no scale: only its pattern has meaning.",
    "stress": "Strokes lie along the principal stresses: black for compression, red for tension. "
    "Outside the ground that yields, this is one admissible field of many.",
    "residual": "The self-equilibrated stress that keeps the body elastic under every load in the domain.",
    "vertices": "The elastic stress, with any residual stress, as a share of the strength.",
    "cycle": "The stress path where the elastic stress alone would be furthest past yield.",
    "reinforcements": "A pile's force is its shear. How each member gives way is read from the mechanism.",
    "walls": "Left and right are as seen facing from toe to head. The net pressure pushes to the left, and "
    "includes free water. A positive moment puts the right face in tension. Hinges (circles) are the "
    "mechanism's.",
}
_OF_A_SOLID = {
    "model": "The solid as analysed, from two opposite corners. Its base is out of sight.",
    "plan": "The top of the ground, seen from above, and how any mechanism moves it.",
    "mechanism": "The ground that moves, and two cuts through its middle. Arrows on a cut show the movement "
    "in its plane. A mechanism has no scale: only its pattern has meaning.",
    "stress": "The solid is cut open through the middle of its mechanism. Outside the ground that yields, "
    "this is one admissible field of many.",
}


def write_report(folder: Path) -> tuple[Path, list[str], list[str]]:
    """Check a stored result and write its report. Give the file, the checker's faults, and any warnings."""
    path, findings = folder / REPORT, store.load(folder)
    problem, faults = findings.problem, recheck(folder)
    # The pictures are drawn afresh, since nothing vouches for those in the folder.
    pictures, warnings = pictures_of(findings)
    warnings += notes(folder, findings)
    verdict = proof_verdict(findings, faults)
    try:
        title = title_block(problem, f"Finite-element analysis of the {quantity_name(findings)}")
        body = numbered_sections(sections(findings, not faults, pictures, warnings))
        page = html_page(problem.title, *title, verdict, *body)
    except (*store.DAMAGED, ArithmeticError, AttributeError):
        if not faults:
            raise
        page = html_page(problem.title, tag("h1", problem.title), verdict, "It is too damaged to show.")
    ownership.write(path, page)
    return path, faults, warnings


def sections(
    findings: Findings, proved: bool, pictures: dict[str, bytes], more_warnings: list[str]
) -> dict[str, list[Markup]]:
    """The content under each heading, in order. A section that doesn't apply is empty."""
    problem, overall, walled = findings.problem, overall_of(findings), walls_shown(findings)
    tie_note = " A tie's length is only a symbol." if problem.ties else ""
    captions = _CAPTIONS | {"model": _CAPTIONS["model"] + tie_note}
    if solid := bool(findings.solid):
        captions |= _OF_A_SOLID
    if problem.holds_water:
        captions["seepage"] = (
            "The computed heads. Each band is one fall in head. Over the line, the water is in suction."
        )
    if (gravity := problem.partial_factors.gravity) != 1:
        captions["seepage"] += f" The analysis multiplies their pore pressure by {gravity:g}."

    def stated(forces: Findings, content: list[Markup]) -> list[Markup]:
        return content and [tag("p", f"The forces {state_of(forces)}. {FOR_DESIGN_VALUES}"), *content]

    def shown(*names: str) -> list[Markup]:
        return [picture(pictures[name], name, captions[name]) for name in names if name in pictures]

    warnings = [*findings.warnings, *(each for each in more_warnings if each not in findings.warnings)]
    given, refined = ", as given" if overall else "", findings.history and problem.analysis.kind.mechanical
    reinforced = held_findings(findings) or findings
    return {
        "Lowest deep slip, as given": [*deep_result(overall, proved), *shown("deep")] if overall else [],
        f"Result{given}": list(result_as_given(findings, proved)),
        "Overall result, with local slips held": (
            [*overall_result(problem, overall, proved), *shown("set_aside")] if overall else []
        ),
        "Warnings": [warning_list(warnings)],
        "Assumptions": [bullets(assumptions(problem, solid))],
        "Model": shown("model", "plan"),
        "Inputs": [*(tag("p", each) for each in files_read(problem)), *inputs(problem, solid)],
        "Factors and design values": [*design_values(problem, solid), *shown("strength")],
        "Water": [*shown("seepage"), *tables.seepage_table(findings), *shown("water")],
        f"Convergence{given}": [*shown("convergence"), tables.history_table(findings)] if refined else [],
        f"Mechanism{given}": shown("mechanism"),
        f"Stresses{given}": shown("stress", "residual", "vertices", "cycle"),
        "Overall mechanism and stresses": shown("overall", "overall_stress"),
        f"Walls{given if walled is findings else ', with local slips held'}": (
            stated(walled, [*shown("walls"), tables.wall_table(walled)])
            if problem.walls and walled.claims
            else []
        ),
        "Rigid blocks": list(block_table(findings)),
        "Reinforcement": stated(
            reinforced, [*shown("reinforcements"), *tables.reinforcement_table(reinforced)]
        ),
        "Checks": list(tables.check_table(findings)) if findings.claims else [],
        "Record": [tables.record_table(findings)],
    }
