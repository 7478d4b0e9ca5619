"""The sentences that follow a result's headline: what else was found, and what the numbers rest on."""

from collections.abc import Iterator

from fela.base.arrays import largest
from fela.domain.enclosures.materials import dissipation_in
from fela.problem.model import Problem
from fela.proof.claims import ALLOWANCE
from fela.proof.quantities.findings import Findings, flow_in
from fela.proof.quantities.overall import Overall, held_findings, mechanism_of, walls_shown
from fela.proof.quantities.piezometers import own_piezometers
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.walls import walls_of
from fela.results.text.blocks import about_blocks
from fela.results.text.collapse_loads import collapse_loads
from fela.results.text.factors import about_gravity, design_loads, design_strengths, factors_used, is_factored
from fela.results.text.numbers import FIGURES, between, box_text, estimated, percent, short_upper
from fela.results.text.states import FOR_DESIGN_VALUES, state_of
from fela.results.text.units import labels_of, measured, member_unit

# A longer list would push the bounds off the screen.
_LONGEST_LIST = 10
# Under this share, the resistance of the added cohesion is within the error of working it out.
_NO_SHARE = 1e-4

_STOPS = {
    "refine": "Refinement is off, so this is what the one mesh gives.",
    "max_elements": "Refinement stopped at max_elements, short of the gap asked for.",
    "time_limit": "Refinement stopped at time_limit, short of the gap asked for.",
    "interrupted": "It was interrupted, and this is the best that had been checked.",
    "stalled": "Refinement stopped because it made no headway.",
    "local": "Refinement of the model as given stopped once its slip was seen to be local.",
    "outcome": "Refinement stopped because a finer mesh can't settle the answer.",
}
_MEMBER_MODES = {
    "rupture": "rupture",
    "pull-out": "pull-out",
    "head": "failure of its head",
    "bending": "bending",
    "flow": "the ground flowing between the piles",
}
_SHAKEDOWN_MODES = {
    "alternating": "Beyond it, some point yields back and forth (alternating plasticity).",
    "ratcheting": "Beyond it, plastic strain builds up with every cycle (ratcheting).",
    "collapse": "Beyond it, it collapses at one of the load vertices.",
}


def details(findings: Findings) -> Iterator[str]:
    """The sentences about the model as given, and about its structures."""
    problem = findings.problem
    yield from _about_seepage(findings)
    if findings.value is not None and (findings.lower is None) != (findings.upper is None):
        yield f"The static program gives {findings.value:.{FIGURES}g}."
    yield from _about_collapse_loads(findings)
    yield from _about_the_moving_body(findings)
    yield from _about_earthquake(findings)
    yield from _about_varying_loads(findings)
    yield from _about_scope(problem)
    forces = [*_about_walls(findings), *_about_reinforcement(held_findings(findings) or findings)]
    yield from [*forces, FOR_DESIGN_VALUES] if forces and not problem.analysis.kind.cyclic else forces
    yield from about_blocks(findings)
    yield from _about_factors(problem, bool(findings.solid))
    yield from _about_the_run(findings)


def overall_details(overall: Overall) -> Iterator[str]:
    """The sentences that tell the overall factor of safety from that of the model as given."""
    yield (
        "The overall factor is for ground with cohesion added where it was held. "
        "It is no lower bound for the ground as given, even on deep slips."
    )
    if extent := overall.mechanism:
        yield f"Its mechanism is {extent.depth:.3g} deep, at {box_text(extent.box)}."
    if overall.held_share is not None:
        share = percent(overall.held_share) if overall.held_share >= _NO_SHARE else "none"
        yield f"The added cohesion gives {share} of its resistance."
    if overall.deep and overall.deep.upper and overall.deep.upper < (overall.lower or 0):
        yield "The lowest deep slip is under the overall factor, since the holds strengthen it too."


def set_aside_list(overall: Overall) -> Iterator[str]:
    """A line for each local slip that was set aside."""
    lines = []
    for slip in overall.set_aside:
        factor = f", where F is at most {short_upper(slip.upper)}" if slip.upper else ""
        lines.append(f"Set aside: {box_text(slip.box)}{factor}")
    return _short_list(lines)


def _short_list(lines: list[str], rest: str = "result.json") -> Iterator[str]:
    yield from (f"  {line}" for line in lines[:_LONGEST_LIST])
    if len(lines) > _LONGEST_LIST:
        yield f"  and {len(lines) - _LONGEST_LIST} more, in {rest}"


def _about_seepage(findings: Findings) -> Iterator[str]:
    problem, stress = findings.problem, labels_of(findings.problem).stress
    if not findings.solid and (timed := dissipation_in(problem, findings.layout)) and timed.error:
        yield (
            "The excess pore pressure is computed, with an estimated error of "
            f"{measured(timed.error, stress, '.2g')}. The bounds are for that pore pressure."
        )
    for each in own_piezometers(findings):
        if (pressure := each.pore_pressure[0]) is not None:
            head = "" if each.head[0] is None else f", and a head of {each.head[0]:.5g}"
            read = measured(pressure, stress, ".4g")
            yield f"Piezometer '{each.name}' reads a pore pressure of {read}{head}."
    if (flow := flow_in(findings)) is None:
        return
    balance = f"with an imbalance of {flow.imbalance:.0e}"
    if findings.problem.analysis.kind.mechanical:
        size = measured(flow.flow, labels_of(findings.problem).flow, ".4g")
        flowing = (
            f"the flow up to time {problem.time:.12g},"
            if problem.is_transient
            else f"a steady flow of {size}"
        )
        scope = "The bounds are for that pore pressure."
        yield f"The pore pressure is computed, from {flowing} {balance}. {scope}"
    else:
        yield f"It is computed on {findings.elements:,} triangles, {balance}, in {findings.seconds:.1f} s."
    if flow.error is not None:
        error = measured(flow.error, stress, ".2g")
        yield f"The pore pressure's estimated error is {error}, as a root mean square."
    if flow.exit_gradient:
        exits = " and ".join(f"({x:.6g}, {y:.6g})" for x, y in flow.exit_points[:_LONGEST_LIST])
        faces = f", and wets a face up to {exits}" if exits else ""
        yield f"Water leaves the ground at a gradient of up to {flow.exit_gradient:.2g}{faces}."


def _about_collapse_loads(findings: Findings) -> Iterator[str]:
    if lines := list(collapse_loads(findings)):
        yield "The multiplied loads at collapse:"
        yield from (f"  {line}" for line in lines)


def _about_the_moving_body(findings: Findings) -> Iterator[str]:
    """No one picture of a solid shows how far its mechanism goes."""
    if findings.solid and not findings.problem.analysis.kind.cyclic and (extent := mechanism_of(findings)):
        depth = measured(extent.depth, labels_of(findings.problem).length, ".3g")
        yield f"The ground that moves is {depth} deep, at {box_text(extent.box)}."


def _about_factors(problem: Problem, solid: bool) -> Iterator[str]:
    """The partial factors, and each strength and load that they change."""
    if not is_factored(problem):
        return
    if used := factors_used(problem):
        yield f"Partial factors: {used}."
    yield from about_gravity(problem.partial_factors)
    strengths = [
        f"{it.name}: {it.design}" + f", from {it.given}" * (it.given != it.design)
        for it in design_strengths(problem)
    ]
    loads = [
        f"{it.name} ({it.action}): {it.design}, from {it.stated} × {it.factor:g}"
        for it in design_loads(problem, solid)
    ]
    for heading, lines in (("Design strengths:", strengths), ("Design loads:", loads)):
        if lines:
            yield heading
            yield from _short_list(lines, "the report")


def _about_earthquake(findings: Findings) -> Iterator[str]:
    seismic = findings.problem.seismic
    if findings.problem.analysis.multiplied == "seismic" and seismic and findings.gap is not None:
        name = next((each for each in ("kh", "kz") if getattr(seismic, each)), "kv")
        size = abs(getattr(seismic, name))
        lower, upper = (end and end * size for end in (findings.lower, findings.upper))
        yield f"The critical seismic coefficient |{name}| is {between(lower, upper)}."


def _about_varying_loads(findings: Findings) -> Iterator[str]:
    if findings.ratcheting_limit is not None and findings.value is not None:
        yield "That is the ratcheting limit: beyond it, plastic strain builds up with every cycle."
        yield (
            f"Counting those corners too, this mesh gives {estimated(findings.value)}. That tends to zero "
            "on finer meshes, as does first yield."
        )
    else:
        yield from _about_the_limits(findings)
    if collapse := findings.collapse:
        yield f"Collapse at the worst load vertex is {between(collapse.lower, collapse.upper)}."
    if findings.elastic_error is not None:
        yield (
            f"The elastic stress is approximate, to {percent(findings.elastic_error)} in energy, "
            "so the multiplier is no bound."
        )


def _about_the_limits(findings: Findings) -> Iterator[str]:
    if findings.mode:
        yield _SHAKEDOWN_MODES[findings.mode]
        limits = {"First yield": findings.elastic_limit, "The alternating limit": findings.alternating_limit}
        yield from (f"{name} is at about {estimated(at)}." for name, at in limits.items() if at is not None)
    if (ends := findings.shakedown) and (ends.lower, ends.upper) != (None, None):
        allowed = ALLOWANCE in findings.claims
        stress = (
            "Allowing for the elastic stress's estimated error"
            if allowed
            else "For the computed elastic stress"
        )
        yield f"{stress}, it is {between(ends.lower, ends.upper)} (Melan and Koiter)."


def _about_scope(problem: Problem) -> Iterator[str]:
    """The sentences on which sample was solved, and which ground was allowed to fail."""
    if realisation := problem.realisation:
        yield f"Its random fields are those of sample {realisation.sample} of seed {realisation.seed}."
    elif problem.random:
        yield "Each random number has its mean. For the probability of failure, use 'fela reliability'."
    contacts = problem.joints or problem.walls or problem.reinforcements or problem.footings
    if contacts and problem.analysis.type == "shakedown":
        yield "This is for associated slip at contacts. With Coulomb friction it may shake down under less."
    if problem.analysis.focus:
        yield "Only the ground in the focus can fail: the rest may be weaker than these bounds."


def _about_walls(findings: Findings) -> Iterator[str]:
    walled, units = walls_shown(findings), labels_of(findings.problem)
    lines = []
    for wall in walls_of(walled):
        if wall.largest_moment is None:
            continue
        moment = measured(wall.largest_moment, units.moment, ".4g")
        words = f"Wall '{wall.name}' carries a moment of up to {moment}"
        if wall.tie_forces:
            pull = "ties pull" if len(wall.tie_forces) > 1 else "tie pulls"
            forces = (
                measured(force, units.force, ".4g") + (f" ({name})" if name else "")
                for force, name in zip(wall.tie_forces, wall.tie_names, strict=True)
            )
            words += f", and its {pull} with {' and '.join(forces)}"
        if len(wall.residual_moment):
            residual = measured(largest(wall.residual_moment), units.moment, ".4g")
            words += f". Its residual moment is up to {residual}"
        if wall.hinges:
            places = (
                f"{measured(hinge, units.length, '.4g')} from its toe (y = {wall.level_at(hinge):.4g})"
                for hinge in wall.hinges
            )
            words += f". It hinges at {' and '.join(places)}"
        lines.append(f"  {words}.")
    if lines:
        yield f"The forces in the walls {state_of(walled)}:"
        yield from lines


def _about_reinforcement(findings: Findings) -> Iterator[str]:
    problem, moment = findings.problem, labels_of(findings.problem).member_moment
    lines = [
        f"{member.name}: up to {measured(member.largest_force, member_unit(problem, index), '.4g')}"
        + (
            f" in shear and {measured(bending, moment, '.4g')} in moment"
            if (bending := member.largest_moment) is not None
            else ""
        )
        + (f"; it gives way by {_MEMBER_MODES[member.mode]}" if member.mode else "")
        for index, member in enumerate(reinforcements_of(findings))
        if member.largest_force is not None
    ]
    if lines:
        yield f"The forces in each reinforcement {state_of(findings)}:"
        yield from _short_list(lines)


def _about_the_run(findings: Findings) -> Iterator[str]:
    if findings.status in ("gap_not_reached", "not_proved") and findings.stopped in _STOPS:
        local = findings.has_local_slips and findings.stopped == "outcome"
        yield _STOPS["local" if local else findings.stopped]
    if findings.claims:
        yield (
            f"The checker's largest violation is {max(findings.checks.values()):.1e}, against a tolerance of "
            f"{findings.tolerance:.0e}. {findings.elements:,} {findings.element_name}, "
            f"{findings.seconds:.1f} s."
        )
