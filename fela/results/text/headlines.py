"""The sentence that states a result, and those for its deep slip and its overall factor of safety."""

from fela.proof.claims import FALLS
from fela.proof.numbers import RUNNING
from fela.proof.quantities.findings import Findings, flow_in
from fela.proof.quantities.overall import Overall
from fela.results.text.numbers import between, bounds_text, box_text, estimated, percent
from fela.results.text.units import labels_of, measured


def quantity_name(findings: Findings) -> str:
    """What the result's number is, such as "factor of safety"."""
    analysis = findings.problem.analysis
    multiplied = "load" if analysis.multiply == "loads" else analysis.multiply
    return analysis.kind.quantity.format(multiplied=multiplied)


def headlines(findings: Findings, overall: Overall | None) -> list[str]:
    """The result in a sentence, or with local slips in three, of which the lowest deep slip comes first."""
    if overall is None:
        return [headline(findings)]
    return [deep_headline(overall), headline(findings), overall_headline(overall)]


def headline(findings: Findings) -> str:
    """The result for the model as given."""
    analysis, name = findings.problem.analysis, quantity_name(findings)
    if findings.status == "unsupported":
        return "It isn't supported: the loads would move it as a rigid body. Add a support that stops that."
    if findings.stopped == "seepage":
        return "The seepage didn't converge, so there is no result."
    if not analysis.kind.mechanical and (flow := flow_in(findings)):
        size = measured(flow.flow, labels_of(findings.problem).flow, ".4g")
        return f"The flow through the model is about {size}." if flow.flow else "The water is still."
    if findings.stopped == RUNNING and (findings.lower, findings.upper, findings.value) == (None,) * 3:
        return f"The {name} isn't known yet."
    if findings.status == "not_proved":
        return f"Nothing could be proved about the {name}."
    if findings.status == "unstable":
        return _unstable(findings)
    if findings.status == "never_collapses":
        return analysis.kind.never_collapses
    if findings.lower is not None or findings.upper is not None:
        return (
            f"The {name} is {_bracket(findings)}{', for a local slip' if findings.has_local_slips else ''}."
        )
    if findings.ratcheting_limit is not None:
        corners = "if the ground at its sharp corners may yield back and forth"
        return f"The {name} is about {estimated(findings.ratcheting_limit)}, {corners}."
    if findings.value is not None:
        return f"The {name} is about {estimated(findings.value)}."
    return f"No {name} was found."


def deep_headline(overall: Overall) -> str:
    """The lowest deep slip that was found, and where it is."""
    if (deep := overall.deep) is None:
        return "No deep slip was proved in the ground as given, which may have some under the overall factor."
    size = f"about {deep.value:.3g}" if deep.upper is None else f"at most {bounds_text(None, deep.upper)[1]}"
    extent = deep.mechanism
    where = f"is {extent.depth:.3g} deep, at {box_text(extent.box)}" if extent else "moves only a structure"
    return f"The lowest deep slip found in the ground as given has a factor of safety of {size}. It {where}."


def overall_headline(overall: Overall) -> str:
    """The factor of safety with the local slips held."""
    if overall.status == "never_collapses":
        factor = "at least 1,000"
    elif overall.lower is None and overall.upper is None:
        factor = "not known" if overall.value is None else f"about {estimated(overall.value)}"
    else:
        factor = _bracket(overall)
    count = len(overall.set_aside)
    slips = "1 local slip" if count == 1 else f"{count} local slips"
    return f"With {slips} held, the overall factor of safety is {factor}."


def _unstable(findings: Findings) -> str:
    analysis = findings.problem.analysis
    if analysis.multiplied and FALLS not in findings.claims:
        return "It has no capacity: it falls under the least part of the multiplied load."
    if findings.has_local_slips:
        return "A local slip falls even with a thousand times its strength."
    return analysis.kind.unstable


def _bracket(found: Findings | Overall) -> str:
    gap = "" if found.gap is None else f" (a gap of {percent(found.gap)})"
    return between(found.lower, found.upper) + gap
