"""The lowest deep slip, the factor of safety with the local slips held, and what was set aside."""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from fela.domain.body.build import build
from fela.problem.criteria.mohr_coulomb import mohr_circle
from fela.problem.model.problem import Problem
from fela.proof.check.bare_slips import bare_slips
from fela.proof.check.bounds import Verdict, outwards
from fela.proof.check.claims import SMALLEST_FACTOR, prove_all
from fela.proof.check.mechanisms import Balance
from fela.proof.quantities import reinforcement, walls
from fela.proof.quantities.extent import Box, Extent, extent_of, is_deep, least_depth, moving
from fela.proof.quantities.findings import Findings, Proof
from fela.proof.quantities.numbers import quantities
from fela.proof.quantities.reinforcement import ReinforcementResult, reinforcements_of
from fela.proof.quantities.shown import body_of, collapse_claim, static_claim
from fela.proof.quantities.walls import WallResult, walls_of


@dataclass(frozen=True)
class SetAside:
    """The ground in `box` was given more `cohesion`. As it is, its factor of safety is at most `upper`."""

    box: Box
    upper: float | None
    cohesion: float


@dataclass(frozen=True)
class Deep:
    """The weakest slip that was found deeper than `min_depth`, in the ground as given.

    Where a dilation angle leaves no bounds, `value` is an estimate of its factor.
    """

    upper: float | None
    mechanism: Extent | None
    value: float | None = None


@dataclass(frozen=True)
class Overall:
    """The names are those of result.json."""

    status: str
    lower: float | None
    upper: float | None
    gap: float | None
    value: float | None
    mechanism: Extent | None
    set_aside: tuple[SetAside, ...]
    held_share: float | None
    reinforcements: tuple[ReinforcementResult, ...] = ()
    deep: Deep | None = None
    walls: tuple[WallResult, ...] = field(default=(), compare=False)


def mechanism_of(findings: Findings) -> Extent | None:
    name = collapse_claim(findings)
    mechanism = findings.proof.claims[name].mechanism if name else None
    return extent_of(findings.proof.layout, mechanism) if mechanism else None


def held_findings(findings: Findings) -> Findings | None:
    """The held ground as a result of its own, so that whatever shows a result can show it."""
    if (held := findings.proof.held) is None:
        return None
    return replace(findings, **vars(quantities(findings.problem, held.claims, "")), history=(), proof=held)


def deep_findings(findings: Findings) -> Findings | None:
    """The lowest deep slip as a result of its own, for the ground as given."""
    proof, problem = findings.proof, findings.problem
    depth = least_depth(problem, proof.layout)
    for slip in sorted(proof.slips, key=lambda each: each.value):
        if is_deep(proof.layout, slip.mechanism, depth):
            alone = Proof(proof.source, proof.layout, {"upper": slip})
            return replace(findings, **vars(quantities(problem, alone.claims, "")), history=(), proof=alone)
    return None


def walls_shown(findings: Findings) -> Findings:
    """The ground whose wall forces are shown. A local slip elsewhere says nothing of what a wall carries."""
    held = held_findings(findings)
    return held if held and "lower" in held.proof.claims else findings


def prove_held(problem: Problem, proof: Proof) -> dict[str, Verdict]:
    """The overall bounds on the held ground, and each slip, local or deep, on the ground as given."""
    if proof.held is None:
        return {}
    found = {
        f"overall {name}": each
        for name, each in prove_all(problem, proof.held.layout, proof.held.claims).items()
    }
    for index, slip in enumerate(proof.slips):
        found[f"slip {index}"] = prove_all(problem, proof.layout, {"upper": slip})["upper"]
    return found


def overall_of(findings: Findings) -> Overall | None:
    if (held := held_findings(findings)) is None:
        return None
    ends = held.status, held.lower, held.upper, held.gap, held.value
    return Overall(
        *ends,
        mechanism_of(held),
        _set_aside(findings, held.proof),
        _held_share(findings, held),
        reinforcements_of(held),
        _deep(findings),
        walls_of(held),
    )


def _deep(findings: Findings) -> Deep | None:
    if (deep := deep_findings(findings)) is None:
        return None
    return Deep(deep.upper, mechanism_of(deep), None if deep.upper else deep.proof.claims["upper"].value)


def overall_record(findings: Findings) -> dict[str, Any] | None:
    """Its entry in result.json."""
    if (overall := overall_of(findings)) is None:
        return None
    plain: dict[str, Any] = json.loads(json.dumps(asdict(replace(overall, reinforcements=(), walls=()))))
    return plain | {
        "reinforcements": list(map(reinforcement.brief, overall.reinforcements)),
        "walls": list(map(walls.brief, overall.walls)),
    }


def _set_aside(findings: Findings, held: Proof) -> tuple[SetAside, ...]:
    """Each hold, with the least factor that is proved for a slip that it holds."""
    problem, layout = findings.problem, findings.proof.layout
    bare, found = bare_slips(build(problem, layout, next(iter(held.claims.values())).mesh)), []
    depth = least_depth(problem, layout)
    slips = [
        (each.value, *moving(each.mechanism))
        for each in findings.proof.slips
        if each.mechanism and not is_deep(layout, each.mechanism, depth)
    ]
    bounding = problem.associated
    for hold in held.layout.holds:
        factors = list(bare.factors[shapely.intersects_xy(hold.area, bare.ends.mean(axis=1))])
        factors += [
            outwards(value, 1)
            for value, points, moves in slips
            if shapely.intersects_xy(hold.area, points[moves]).any()
        ]
        left, bottom, right, top = (np.tile(layout.origin, 2) + (hold.area & layout.whole).bounds).tolist()
        upper = float(max(min(factors), SMALLEST_FACTOR)) if factors and bounding else None
        found.append(SetAside((left, bottom, right, top), upper, hold.cohesion))
    return tuple(sorted(found, key=lambda each: (each.upper or np.inf, each.box)))


def _held_share(findings: Findings, held: Findings) -> float | None:
    """The added cohesion's part of the strength that the mechanism shears, at the lower bound's stress."""
    name, static = collapse_claim(held), static_claim(held)
    if name is None or static is None or (mechanism := held.proof.claims[name].mechanism) is None:
        return None
    body, (_, loaded, loading, stresses) = body_of(held, name), static
    given = build(findings.problem, findings.proof.layout, body.mesh).reduced(held.proof.claims[name].value)
    balance = Balance(body, mechanism)
    added = max(balance.dissipation - Balance(given, mechanism).dissipation, 0.0)
    pressures = -mohr_circle(stresses.stress.mean(axis=1))[0] - loading.pore.mean(axis=1)
    pressures = pressures[loaded.mesh.locate(body.mesh.centres)[0]].clip(0)
    # With associated flow, friction's work shows as that of the pressure on the dilation.
    frictional = sum(
        float(pressures[zone.elements] @ zone.dilation.sum(axis=1).clip(0)) for zone in balance.zones
    )
    return added / (balance.dissipation + frictional or 1)
