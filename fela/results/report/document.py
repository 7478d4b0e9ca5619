"""report.html: one file, for an engineer who has to check a result."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from fela.base.version import __version__
from fela.domain.seepage.quantities import flow_of
from fela.problem.model.readings import files_read
from fela.proof.claims import RATCHET
from fela.proof.numbers import relative_gap
from fela.proof.prover import CONDITIONS, CheckedClaim, prove_all
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import held_findings, overall_of, walls_shown
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.walls import walls_of
from fela.results import store
from fela.results.figures.files import pictures_of
from fela.results.report.card import bound, estimate, numbers
from fela.results.report.inputs import assumptions, inputs
from fela.results.report.markup import Markup, bullets, joined, picture, table, tag
from fela.results.report.verdicts import (
    deep_result,
    overall_result,
    plain_meaning,
    proof_verdict,
    title_block,
)
from fela.results.store import ownership
from fela.results.store.folder import REPORT, REPORT_MARK
from fela.results.store.recheck import notes, recheck
from fela.results.store.record import input_hash
from fela.results.views.summary import details, headline, percent, quantity

# Nothing runs and nothing is fetched, whatever the text holds.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_CAPTIONS = {
    "model": "The model as analysed.",
    "set_aside": "Each local slip, and the ground that was given more cohesion to hold it.",
    "deep": "The weakest slip that was found deeper than min_depth, with nothing held.",
    "overall": "How it fails once the local slips are held. A mechanism has no scale.",
    "overall_stress": "One admissible stress field of the held ground.",
    "seepage": "The computed heads. Each band is one fall in head, and each channel carries the same flow.",
    "water": "Undrained ground is analysed in total stress, and is shown with none.",
    "convergence": "The best that was known after each mesh.",
    "mechanism": "How it fails. A mechanism has no scale: only its pattern has meaning.",
    "stress": "Strokes lie along the principal stresses: black for compression, red for tension. "
    "Outside the ground that yields, this is one admissible field of many.",
    "residual": "The self-equilibrated stress that keeps the body elastic under every load in the domain.",
    "vertices": "The elastic stress, with any residual stress, as a share of the strength.",
    "cycle": "The stress path where the elastic stress alone would be furthest past yield.",
    "reinforcements": "One admissible set of forces at collapse, for each member; they aren't the forces in "
    "service. A pile's force is its shear. How each gives way is read from the mechanism.",
    "walls": "One admissible set of forces at collapse; they aren't the forces in service. "
    "A positive moment puts the right face in tension, as seen facing from toe to head.",
}


def write_report(folder: Path) -> tuple[Path, list[str], list[str]]:
    """Gives the file, the faults that the checker found, and warnings about pictures."""
    path, findings = folder / REPORT, store.load(folder)
    faults = recheck(folder)
    # Drawn afresh, since nothing vouches for the pictures in the folder.
    pictures, warnings = pictures_of(findings)
    warnings += notes(folder, findings)
    try:
        body = joined(*_sections(findings, faults, pictures, warnings))
    except (*store.DAMAGED, ArithmeticError, AttributeError):
        if not faults:
            raise
        body = joined(
            tag("h1", findings.problem.title), proof_verdict(findings, faults), "It is too damaged to show."
        )
    ownership.write(path, html_page(findings.problem.title, body))
    return path, faults, warnings


def html_page(title: str, body: Markup) -> str:
    head = joined(
        Markup(f'<meta charset="utf-8">{REPORT_MARK}'),
        Markup(f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'),
        Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title or "fela report"),
        tag("style", Markup(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))),
    )
    return f'<!DOCTYPE html>\n<html lang="en">{tag("head", head)}\n{tag("body", body)}</html>\n'


def _sections(
    findings: Findings, faults: list[str], pictures: dict[str, bytes], missing: list[str]
) -> Iterator[Markup]:
    def shown(*names: str) -> list[Markup]:
        return [picture(pictures[name], name, captions[name]) for name in names if name in pictures]

    problem, overall = findings.problem, overall_of(findings)
    captions = _CAPTIONS | {
        "model": _CAPTIONS["model"] + " A tie's length is only a symbol." * bool(problem.ties)
    }
    yield tag("h1", problem.title or "Untitled problem")
    yield tag("p", f"Finite-element analysis of the {quantity(findings)}", kind="subtitle")
    yield from title_block(problem)
    yield proof_verdict(findings, faults)
    warnings = [*findings.warnings, *(each for each in missing if each not in findings.warnings)]
    stated = tag("p", "Stated, but not proved: " * bool(faults), headline(findings), kind="headline")
    meaning = [] if faults else plain_meaning(problem, findings, "The ground as given")
    given, walled = ", as given" * bool(overall), walls_shown(findings)
    sections = {
        "Lowest deep slip, as given": [*deep_result(overall, not faults), *shown("deep")] if overall else [],
        f"Result{given}": [stated, *meaning, numbers(findings), bullets(details(findings))],
        "Overall result, with local slips held": (
            [*overall_result(problem, overall, not faults), *shown("set_aside")] if overall else []
        ),
        "Warnings": [bullets(warnings) if warnings else tag("p", "None.")],
        "Assumptions": [bullets(assumptions(problem))],
        "Model": shown("model"),
        "Inputs": [*(tag("p", each) for each in files_read(problem)), *inputs(problem)],
        "Water": [*shown("seepage"), *_seepage(findings), *shown("water")],
        f"Convergence{given}": [*shown("convergence"), _history(findings)]
        if findings.history and problem.analysis.kind.mechanical
        else [],
        f"Mechanism{given}": shown("mechanism"),
        f"Stresses{given}": shown("stress", "residual", "vertices", "cycle"),
        "Overall mechanism and stresses": shown("overall", "overall_stress"),
        f"Walls{given if walled is findings else ', with local slips held'}": (
            [*shown("walls"), _walls(walled)] if problem.walls and walled.claims else []
        ),
        "Reinforcement": [*shown("reinforcements"), *_reinforcements(held_findings(findings) or findings)],
        "Checks": list(_checks(findings)) if findings.claims else [],
        "Record": [_record(findings)],
    }
    for number, heading in enumerate((heading for heading, parts in sections.items() if parts), 1):
        yield tag("section", tag("h2", f"{number}. {heading}"), *sections[heading])


def _history(findings: Findings) -> Markup:
    rows = []
    for row in findings.history:
        gap = relative_gap(row.lower, row.upper)
        rows.append(
            (
                f"{row.elements:,}",
                bound(row.lower, -1),
                bound(row.upper, 1),
                percent(gap) if gap < 2 else None,
                estimate(row.value),
                f"{row.seconds:.1f}",
            )
        )
    headings = ("Triangles", "Lower bound", "Upper bound", "Gap", "Estimate", "Seconds")
    used = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    return table([headings[index] for index in used], [[row[index] for index in used] for row in rows])


def _seepage(findings: Findings) -> Iterator[Markup]:
    if flow := flow_of(findings.problem, findings.layout):
        rows = [
            ("Flow through the model", f"{flow.flow:.4g}"),
            ("Imbalance, as a share of the flow", f"{flow.imbalance:.1e}"),
            ("Exit points", "; ".join(f"({x:.6g}, {y:.6g})" for x, y in flow.exit_points) or "none"),
            ("Exit gradient", f"{flow.exit_gradient:.3g}"),
        ]
        yield table((), rows)


def _reinforcements(findings: Findings) -> Iterator[Markup]:
    rows = [
        (
            found.name,
            given.type,
            estimate(found.largest_force),
            estimate(getattr(given, "capacity", None)),
            estimate(found.largest_moment),
            found.mode,
        )
        for found, given in zip(reinforcements_of(findings), findings.problem.reinforcements, strict=True)
    ]
    if rows and findings.claims:
        yield table(("Member", "Type", "Largest force", "Capacity", "Largest moment", "Gives way by"), rows)


def _walls(findings: Findings) -> Markup:
    def listed(*values: float | None) -> str | None:
        return ", ".join(f"{value:.4g}" for value in values if value is not None) or None

    rows = [
        (
            wall.name,
            listed(wall.largest_moment),
            listed(given.plastic_moment),
            listed(*wall.tie_forces),
            listed(*wall.hinges),
        )
        for wall, given in zip(walls_of(findings), findings.problem.walls, strict=True)
    ]
    return table(("Wall", "Largest moment", "Plastic moment", "Tie forces", "Hinges, from the toe"), rows)


def _checks(findings: Findings) -> Iterator[Markup]:
    yield tag(
        "p",
        "The checker works from the fields alone, without the solver's matrices. "
        f"Each figure is a relative violation, and may be at most {findings.tolerance:.0e}.",
    )
    # A ratcheting mechanism is only drawn, and proves nothing.
    checked = [each for each in prove_all(findings.problem, findings.proof) if each.claim != RATCHET]
    headings = "Field", "Triangles", "Equilibrium", "Yield", "Flow rule", "Supports", "Holds"
    yield table(headings, list(map(_check_row, checked)))


def _check_row(checked: CheckedClaim) -> tuple[str | Markup | None, ...]:
    claim, violations = checked.claim, checked.verdict.violations
    label = (
        claim.title
        + ("" if claim.vertex is None else f", vertex {claim.vertex}")
        + ", overall" * checked.held
    )
    return (
        label if checked.slip is None else "Mechanism of a local or deep slip, as given",
        f"{len(checked.evidence.mesh):,}",
        *(f"{violations[each]:.1e}" if each in violations else None for each in CONDITIONS),
        "yes" if checked.verdict else tag("b", "NO"),
    )


def _record(findings: Findings) -> Markup:
    rows = [
        ("Solved by", f"fela {findings.version}, solver {findings.problem.analysis.solver}"),
        ("Checked by", f"fela {__version__}"),
        ("Input hash", tag("code", f"SHA-256 {input_hash(findings)}")),
    ]
    return tag("div", table((), rows), kind="inputs")
