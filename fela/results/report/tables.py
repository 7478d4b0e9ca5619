"""The report's tables of what was found: the numbers, rounds, seepage, structures and checks."""

from collections.abc import Iterator

from fela.base.version import __version__
from fela.proof.claims import ALLOWANCE, RATCHET
from fela.proof.prover import CONDITIONS, CheckedClaim, prove_all
from fela.proof.quantities.findings import Findings, flow_in
from fela.proof.quantities.piezometers import own_piezometers
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.walls import walls_of
from fela.results.report.markup import Markup, named_values, table, tag
from fela.results.store.record import input_hash
from fela.results.text.numbers import bounds_text, estimated, gap_text, percent
from fela.results.text.units import headed, labels_of, measured, member_unit


def numbers_table(findings: Findings) -> Markup:
    """The status, and each bound and estimate that the result has."""
    (lower, upper), (melan, koiter), collapse = (
        bounds_text(each.lower, each.upper) if each else (None, None)
        for each in (findings, findings.shakedown, findings.collapse)
    )
    counted = ", counting the sharp corners" * (findings.ratcheting_limit is not None)
    stress = (
        "allowing for the elastic error"
        if ALLOWANCE in findings.claims
        else "for the computed elastic stress"
    )
    rows = {
        "Status": findings.status.replace("_", " "),
        "Lower bound": lower,
        "Upper bound": upper,
        "Gap": None if findings.gap is None else percent(findings.gap),
        "Ratcheting limit": _estimate(findings.ratcheting_limit),
        "Estimate (no bound)" + counted: _estimate(findings.value),
        f"Melan, {stress}": melan,
        f"Koiter, {stress}": koiter,
        "Mode": findings.mode,
        "First yield": _estimate(findings.elastic_limit),
        "Alternating limit": _estimate(findings.alternating_limit),
        "Collapse, lower bound": collapse[0],
        "Collapse, upper bound": collapse[1],
    }
    return table((), [row for row in rows.items() if row[1] is not None])


def history_table(findings: Findings) -> Markup:
    """A row for each mesh, in only those columns that have any value."""
    rows = findings.history
    columns: dict[str, list[str | None]] = {
        findings.element_name.capitalize(): [f"{row.elements:,}" for row in rows],
        "Lower bound": [bounds_text(row.lower, row.upper)[0] for row in rows],
        "Upper bound": [bounds_text(row.lower, row.upper)[1] for row in rows],
        "Gap": [gap_text(row.lower, row.upper) for row in rows],
        "Estimate": [_estimate(row.value) for row in rows],
        "Seconds": [f"{row.seconds:.1f}" for row in rows],
    }
    used = {heading: cells for heading, cells in columns.items() if any(cells)}
    return table(list(used), zip(*used.values(), strict=True))


def seepage_table(findings: Findings) -> Iterator[Markup]:
    """The flow and where it leaves the ground, if there is any seepage."""
    if flow := flow_in(findings):
        rows = [
            (headed("Flow through the model", labels_of(findings.problem).flow), f"{flow.flow:.4g}"),
            ("Imbalance, as a share of the flow", f"{flow.imbalance:.1e}"),
            ("Exit points", "; ".join(f"({x:.6g}, {y:.6g})" for x, y in flow.exit_points) or "none"),
            ("Exit gradient", f"{flow.exit_gradient:.3g}"),
        ]
        if flow.error is not None:
            rows.append(
                (
                    headed("Estimated error in pore pressure", labels_of(findings.problem).stress),
                    f"{flow.error:.2g}",
                )
            )
        rows += [
            (f"{name.capitalize()} since time 0", f"{it:.4g}") for name, it in (flow.volumes or {}).items()
        ]
        yield table((), rows)
    readings = [(it.name, it.head[0], it.pore_pressure[0]) for it in own_piezometers(findings)]
    if readings:
        cells = ([name, *("" if it is None else f"{it:.5g}" for it in read)] for name, *read in readings)
        yield table(("Piezometer", "Head", "Pore pressure"), cells)


def reinforcement_table(findings: Findings) -> Iterator[Markup]:
    """Each member's largest forces and how it gives way, if there are any members."""
    problem, rows = findings.problem, []

    def cell(value: float | None, unit: str) -> str | None:
        return None if value is None else measured(estimated(value), unit)

    for index, (found, given) in enumerate(
        zip(reinforcements_of(findings), problem.reinforcements, strict=True)
    ):
        forces = (
            cell(each, member_unit(problem, index))
            for each in (found.largest_force, getattr(given, "capacity", None))
        )
        moment = cell(found.largest_moment, labels_of(problem).member_moment)
        rows.append((found.name, given.type, *forces, moment, found.mode))
    if rows and findings.claims:
        yield table(("Member", "Type", "Largest force", "Capacity", "Largest moment", "Gives way by"), rows)


def wall_table(findings: Findings) -> Markup:
    """Each wall's largest moment, tie forces and hinges."""

    def listed(*values: float | None) -> str | None:
        return ", ".join(f"{value:.4g}" for value in values if value is not None) or None

    rows = [
        (
            wall.name,
            listed(wall.largest_moment),
            listed(given.plastic_moment),
            ", ".join(
                f"{force:.4g}" + (f" ({name})" if name else "")
                for force, name in zip(wall.tie_forces, wall.tie_names, strict=False)
            )
            or None,
            listed(*wall.hinges),
        )
        for wall, given in zip(walls_of(findings), findings.problem.walls, strict=True)
    ]
    units = labels_of(findings.problem)
    headings = {
        "Wall": "",
        "Largest moment": units.moment,
        "Plastic moment": units.moment,
        "Tie forces": units.force,
        "Hinges, from the toe": units.length,
    }
    return table([headed(*each) for each in headings.items()], rows)


def check_table(findings: Findings) -> Iterator[Markup]:
    """What the checker finds in each field, under a line on how to read that."""
    yield tag(
        "p",
        "The checker works from the fields alone, without the solver's matrices. "
        f"Each figure is a relative violation, and may be at most {findings.tolerance:.0e}.",
    )
    # A ratcheting mechanism is only drawn, and proves nothing.
    checked = [each for each in prove_all(findings.problem, findings.proof) if each.claim != RATCHET]
    elements = findings.element_name.capitalize()
    headings = "Field", elements, "Equilibrium", "Yield", "Flow rule", "Supports", "Holds"
    yield table(headings, map(_check_row, checked))


def record_table(findings: Findings) -> Markup:
    """The versions that solved and checked the result, and the hash of its input."""
    rows = [
        ("Solved by", f"fela {findings.version}, solver {findings.problem.analysis.solver}"),
        ("Checked by", f"fela {__version__}"),
        ("Input hash", tag("code", f"SHA-256 {input_hash(findings)}")),
    ]
    return named_values(rows)


def _check_row(checked: CheckedClaim) -> tuple[str | None, ...]:
    claim, violations = checked.claim, checked.verdict.violations
    label = claim.title + ("" if claim.vertex is None else f", vertex {claim.vertex}")
    label += ", overall" if checked.held else ""
    return (
        label if checked.slip is None else "Mechanism of a local or deep slip, as given",
        f"{len(checked.evidence.mesh):,}",
        *(f"{violations[each]:.1e}" if each in violations else None for each in CONDITIONS),
        "yes" if checked.verdict else tag("b", "NO"),
    )


def _estimate(value: float | None) -> str | None:
    return None if value is None else estimated(value)
