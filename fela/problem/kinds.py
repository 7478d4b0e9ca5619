"""The kinds of analysis: what each asks about, what it takes, and the words for its answer.

The rest of fela asks these questions of `problem.analysis.kind`, and never tests a kind's name. A kind's
claims and numbers are in `fela.proof.kinds`, and its search is listed in `fela.analysis.run`.
"""

from dataclasses import dataclass
from typing import Literal

KindName = Literal["limit", "safety", "shakedown", "elastic", "seepage"]


@dataclass(frozen=True, kw_only=True)
class Kind:
    """One kind of analysis. A result's pictures follow from its fields, so only a sweep's is stated here."""

    # It finds stresses in the ground. Otherwise it finds only the flow of water.
    mechanical: bool = True
    # The ground flows plastically, so cone programs are solved.
    plastic: bool = False
    # It bounds collapse under one set of loads, which depends on no stiffness and no initial stress.
    bounds_collapse: bool = False
    # Its loads range over a domain, and act through an elastic stress that is only approximate.
    cyclic: bool = False
    # Its number divides the strength, and every load keeps its stated value.
    divides_strength: bool = False
    # It goes on past a slip that is shallower than `min_depth`, to find the deeper ones.
    holds_local_slips: bool = False
    # One solve for each bound is all that a mesh needs.
    solves_once: bool = False
    # The values of `analysis.multiply` that it takes.
    multiplies: tuple[str, ...] = ()

    # The name of its number, in which `{multiplied}` stands for what is multiplied.
    quantity: str
    # The headlines of a result whose status is one of these two.
    unstable: str = "It falls under its fixed loads, before any multiplied load is added."
    never_collapses: str = "It never collapses, however large the multiplier."
    # The column that a sweep plots, and the label of that axis.
    plotted: str = "value"
    axis: str


KINDS: dict[KindName, Kind] = {
    "limit": Kind(
        plastic=True,
        bounds_collapse=True,
        solves_once=True,
        multiplies=("loads", "gravity", "seismic"),
        quantity="{multiplied} multiplier at collapse",
        axis="multiplier at collapse",
    ),
    "safety": Kind(
        plastic=True,
        bounds_collapse=True,
        divides_strength=True,
        holds_local_slips=True,
        quantity="factor of safety",
        unstable="It falls even with a thousand times its strength.",
        never_collapses=(
            "The factor of safety is at least 1,000, where the search ends: in effect, it never collapses."
        ),
        axis="factor of safety",
    ),
    "shakedown": Kind(
        plastic=True,
        cyclic=True,
        multiplies=("loads",),
        quantity="shakedown multiplier",
        axis="load multiplier",
    ),
    "elastic": Kind(
        cyclic=True,
        multiplies=("loads",),
        quantity="multiplier at first yield",
        never_collapses="It never yields, however large the multiplier.",
        axis="multiplier at first yield",
    ),
    "seepage": Kind(mechanical=False, quantity="steady seepage", plotted="flow", axis="flow"),
}
