"""A result in plain words."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from fela.domain.seepage.quantities import flow_of
from fela.problem.model.materials import PartialFactors
from fela.problem.model.readings import files_read
from fela.proof.claims import FALLS
from fela.proof.quantities.extent import Box
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import Overall, held_findings, overall_of, walls_shown
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.walls import WallResult, walls_of

FIGURES = 6
# A longer list would push the bounds off the screen.
_MOST_SLIPS = 10

_STOPS = {
    "refine": "Refinement is off, so this is what the one mesh gives.",
    "max_elements": "Refinement stopped at max_elements, short of the gap asked for.",
    "time_limit": "Refinement stopped at time_limit, short of the gap asked for.",
    "interrupted": "It was interrupted, and this is the best that had been checked.",
    "stalled": "Refinement stopped because it made no headway.",
    "local": "Refinement of the model as given stopped once its slip was seen to be local.",
    "outcome": "Refinement stopped because a finer mesh can't settle the answer.",
}
_GIVES = {
    "rupture": "rupture",
    "pull-out": "pull-out",
    "head": "failure of its head",
    "bending": "bending",
    "flow": "the ground flowing between the piles",
}
_MODES = {
    "alternating": "Beyond it, some point yields back and forth (alternating plasticity).",
    "ratcheting": "Beyond it, plastic strain builds up with every cycle (ratcheting).",
    "collapse": "Beyond it, it collapses at one of the load vertices.",
}


def rounded(value: float, direction: int, figures: int = FIGURES) -> str:
    """A bound, rounded down (-1) or up (1) so that it stays a bound."""
    context = Context(figures, ROUND_FLOOR if direction < 0 else ROUND_CEILING)
    return f"{float(context.create_decimal(repr(float(value)))):.{FIGURES}g}"


def brief(upper: float) -> str:
    return f"{upper:g}" if upper == round(upper, 3) else rounded(upper, 1, 3)


def percent(share: float) -> str:
    return f"{100 * share:.2g} %" if share < 0.1 else f"{100 * share:.0f} %"


def between(lower: float | None, upper: float | None) -> str:
    if lower is not None and upper is not None:
        return f"between {rounded(lower, -1)} and {rounded(upper, 1)}"
    if lower is not None:
        return f"at least {rounded(lower, -1)}, with no upper bound proved"
    return "not bounded" if upper is None else f"at most {rounded(upper, 1)}, with no lower bound proved"


def quantity(findings: Findings) -> str:
    """What the result's number is."""
    analysis = findings.problem.analysis
    multiplied = "load" if analysis.multiply == "loads" else analysis.multiply
    return analysis.kind.quantity.format(multiplied=multiplied)


def headline(findings: Findings) -> str:
    analysis, name = findings.problem.analysis, quantity(findings)
    if findings.status == "unsupported":
        return "It isn't supported: the loads would move it as a rigid body. Add a support that stops that."
    if findings.stopped == "seepage":
        return "The seepage didn't converge, so there is no result."
    if not analysis.kind.mechanical and (flow := flow_of(findings.problem, findings.layout)):
        return f"The flow through the model is about {flow.flow:.4g}." if flow.flow else "The water is still."
    if findings.status == "not_proved":
        return f"Nothing could be proved about the {name}."
    if findings.status == "unstable" and analysis.multiplied and FALLS not in findings.claims:
        return "It has no capacity: it falls under the least part of the multiplied load."
    if findings.status == "unstable" and findings.has_local_slips:
        return "A local slip falls even with a thousand times its strength."
    if findings.status == "unstable":
        return analysis.kind.unstable
    if findings.status == "never_collapses":
        return analysis.kind.never_collapses
    if findings.lower is None and findings.upper is None:
        return (
            f"The {name} is about {findings.value:.{FIGURES - 1}g}."
            if findings.value is not None
            else f"No {name} was found."
        )
    local = ", for a local slip" * findings.has_local_slips
    return f"The {name} is {_bracket(findings)}{local}."


def _bracket(found: Findings | Overall) -> str:
    gap = "" if found.gap is None else f" (a gap of {percent(found.gap)})"
    return between(found.lower, found.upper) + gap


def place(box: Box) -> str:
    """To a hundredth of its size."""
    digits = max(1 - math.floor(math.log10(max(box[2] - box[0], box[3] - box[1]))), 0)
    left, bottom, right, top = (f"{round(value, digits) + 0.0:.{digits}f}" for value in box)
    return f"x = {left} to {right}, y = {bottom} to {top}"


def deep_headline(overall: Overall) -> str:
    if (deep := overall.deep) is None:
        return "No deep slip was proved in the ground as given, which may have some under the overall factor."
    size = f"about {deep.value:.3g}" if deep.upper is None else f"at most {rounded(deep.upper, 1)}"
    extent = deep.mechanism
    where = f"is {extent.depth:.3g} deep, at {place(extent.box)}" if extent else "moves only a structure"
    return f"The lowest deep slip found in the ground as given has a factor of safety of {size}. It {where}."


def overall_headline(overall: Overall) -> str:
    count = len(overall.set_aside)
    held = f"With {'1 local slip' if count == 1 else f'{count} local slips'} held"
    if overall.status == "never_collapses":
        return f"{held}, the overall factor of safety is at least 1,000."
    if overall.lower is None and overall.upper is None:
        about = "not known" if overall.value is None else f"about {overall.value:.{FIGURES - 1}g}"
        return f"{held}, the overall factor of safety is {about}."
    return f"{held}, the overall factor of safety is {_bracket(overall)}."


def about_overall(overall: Overall) -> list[str]:
    """What tells the overall factor from that of the model as given."""
    lines = [
        "The overall factor is for ground with cohesion added where it was held. "
        "It is no lower bound for the ground as given, even on deep slips."
    ]
    if extent := overall.mechanism:
        lines.append(f"Its mechanism is {extent.depth:.3g} deep, at {place(extent.box)}.")
    if overall.held_share is not None:
        share = percent(overall.held_share) if overall.held_share >= 1e-4 else "none"
        lines.append(f"The added cohesion gives {share} of its resistance.")
    if overall.deep and overall.deep.upper and overall.deep.upper < (overall.lower or 0):
        lines.append("The lowest deep slip is under the overall factor, since the holds strengthen it too.")
    return lines


def _set_aside(overall: Overall) -> list[str]:
    lines = [
        f"  Set aside: {place(each.box)}"
        + (f", where F is at most {brief(each.upper)}" if each.upper else "")
        for each in overall.set_aside[:_MOST_SLIPS]
    ]
    rest = len(overall.set_aside) - _MOST_SLIPS
    return lines + [f"  and {rest} more, in result.json"] * (rest > 0)


def _about(wall: WallResult, held: bool) -> str:
    def listed(values: tuple[float, ...]) -> str:
        return " and ".join(f"{value:.4g}" for value in values)

    words = f"Wall '{wall.name}' carries a moment of up to {wall.largest_moment:.4g} in the stress field"
    words += " with the local slips held" * held
    if wall.tie_forces:
        pull = "ties pull" if wall.tie_forces[1:] else "tie pulls"
        words += f", and its {pull} with {listed(wall.tie_forces)}"
    return f"{words}." + f" It hinges at {listed(wall.hinges)} from its toe." * bool(wall.hinges)


def _about_reinforcement(findings: Findings) -> list[str]:
    members = [each for each in reinforcements_of(findings) if each.largest_force is not None]
    lines = [
        f"  {each.name}: up to {each.largest_force:.4g}"
        + (f" in shear and {each.largest_moment:.4g} in moment" if len(each.moment) else "")
        + (f"; it gives way by {_GIVES[each.mode]}" if each.mode else "")
        for each in members[:_MOST_SLIPS]
    ]
    rest, held = len(members) - _MOST_SLIPS, " with the local slips held" * bool(findings.layout.holds)
    heading = [f"The forces in each reinforcement{held}, which are one admissible set at collapse:"] * bool(
        members
    )
    return heading + lines + [f"  and {rest} more, in result.json"] * (rest > 0)


def _about_seepage(findings: Findings) -> list[str]:
    if (flow := flow_of(findings.problem, findings.layout)) is None:
        return []
    places = " and ".join(f"({x:.6g}, {y:.6g})" for x, y in flow.exit_points[:_MOST_SLIPS])
    balance = f"with an imbalance of {flow.imbalance:.0e}"
    if not findings.problem.analysis.kind.mechanical:
        first = f"It is computed on {findings.elements:,} triangles, {balance}, in {findings.seconds:.1f} s."
    else:
        first = (
            f"The pore pressure is computed, from a steady flow of {flow.flow:.4g} {balance}. "
            "The bounds are for that pore pressure."
        )
    leaves = f"Water leaves the ground at a gradient of up to {flow.exit_gradient:.2g}"
    return [first] + [leaves + f", and wets a face up to {places}" * bool(places) + "."] * bool(
        flow.exit_gradient
    )


def details(findings: Findings) -> list[str]:
    problem, lines = findings.problem, _about_seepage(findings)
    if findings.value is not None and (findings.lower is None) != (findings.upper is None):
        lines.append(f"The static program gives {findings.value:.{FIGURES}g}.")
    if problem.analysis.multiplied == "seismic" and problem.seismic and findings.gap is not None:
        name, size = (
            ("kh", abs(problem.seismic.kh)) if problem.seismic.kh else ("kv", abs(problem.seismic.kv))
        )
        lower, upper = (end and end * size for end in (findings.lower, findings.upper))
        lines.append(f"The critical seismic coefficient |{name}| is {between(lower, upper)}.")
    if findings.mode:
        lines.append(_MODES[findings.mode])
        limits = {
            "First yield is": findings.elastic_limit,
            "The alternating limit is": findings.alternating_limit,
            "The ratcheting limit is": findings.ratcheting_limit,
        }
        lines += [
            f"{words} at about {value:.{FIGURES - 1}g}."
            for words, value in limits.items()
            if value is not None
        ]
    if (ends := findings.shakedown) and (ends.lower, ends.upper) != (None, None):
        lines.append(
            f"For the computed elastic stress, it is {between(ends.lower, ends.upper)} (Melan and Koiter)."
        )
    if findings.collapse:
        bracket = between(findings.collapse.lower, findings.collapse.upper)
        lines.append(f"Collapse at the worst load vertex is {bracket}.")
    if findings.elastic_error is not None:
        lines.append(
            f"The elastic stress is approximate, to {percent(findings.elastic_error)} in energy, "
            "so the multiplier is no bound."
        )
    if which := problem.realisation:
        lines.append(f"Its random fields are those of sample {which.sample} of seed {which.seed}.")
    elif problem.random:
        lines.append(
            "Each random number has its mean. For the probability of failure, use 'fela reliability'."
        )
    if problem.analysis.focus:
        lines.append("Only the ground in the focus can fail: the rest may be weaker than these bounds.")
    walled = walls_shown(findings)
    walls = [wall for wall in walls_of(walled) if wall.largest_moment is not None]
    lines += [_about(wall, walled is not findings) for wall in walls]
    lines += _about_reinforcement(held_findings(findings) or findings)
    if problem.partial_factors != PartialFactors():
        used = problem.partial_factors.model_dump(exclude_defaults=True)
        lines.append(
            "Partial factors: " + ", ".join(f"{name} {value:g}" for name, value in used.items()) + "."
        )
    if findings.status in ("gap_not_reached", "not_proved") and findings.stopped in _STOPS:
        local = findings.has_local_slips and findings.stopped == "outcome"
        lines.append(_STOPS["local" if local else findings.stopped])
    if findings.claims:
        worst = max(findings.checks.values())
        lines.append(
            f"The checker's largest violation is {worst:.1e}, against a tolerance of "
            f"{findings.tolerance:.0e}. {findings.elements:,} triangles, {findings.seconds:.1f} s."
        )
    return lines


def _headlines(findings: Findings, overall: Overall | None) -> list[str]:
    if overall is None:
        return [headline(findings)]
    return [deep_headline(overall), headline(findings), overall_headline(overall)]


def headlines(findings: Findings) -> list[str]:
    """The result in a sentence, or with local slips in three: the lowest deep slip comes first."""
    return _headlines(findings, overall_of(findings))


def summary(findings: Findings) -> list[str]:
    lines = _headlines(findings, overall := overall_of(findings))
    if overall:
        lines += [*_set_aside(overall), *about_overall(overall)]
    read = [each for each in files_read(findings.problem) if each not in findings.warnings]
    return [*lines, *details(findings), *read, *(f"Warning: {warning}" for warning in findings.warnings)]
