"""The lowest deep slip, the factor of safety with the local slips held, and what was set aside."""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from fela.domain.body.build import build
from fela.domain.body.evidence import Mechanism
from fela.problem.criteria.mohr_coulomb import mohr_circle
from fela.proof.check.bare_slips import bare_slips
from fela.proof.check.bounds import outwards
from fela.proof.check.mechanisms import Balance
from fela.proof.claims import LOWER, SMALLEST_FACTOR, UPPER
from fela.proof.kinds import quantities
from fela.proof.proof import Proof
from fela.proof.quantities.extent import Box, Extent, extent_of, is_deep, least_depth, moving
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.reinforcement import ReinforcementResult, reinforcement_summary, reinforcements_of
from fela.proof.quantities.shown import body_of, collapse_claim, shown_stress
from fela.proof.quantities.solid_extent import SolidExtent, solid_extent_of
from fela.proof.quantities.walls import WallResult, wall_summary, walls_of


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
    """The factor of safety with the local slips held. The names are those of result.json."""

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


def mechanism_of(findings: Findings) -> Extent | SolidExtent | None:
    """Where the ground moves at collapse."""
    if findings.solid is None:
        return _plane_extent(findings)
    return solid_extent_of(findings.solid, mechanism) if (mechanism := _at_collapse(findings)) else None


def _at_collapse(findings: Findings) -> Mechanism | None:
    claim = collapse_claim(findings)
    return findings.claims[claim].mechanism if claim else None


def _plane_extent(findings: Findings) -> Extent | None:
    return extent_of(findings.layout, mechanism) if (mechanism := _at_collapse(findings)) else None


def _findings_of(findings: Findings, part: Proof) -> Findings:
    """A part of a result's proof as a result of its own, so that whatever shows a result can show it."""
    return replace(findings, **vars(quantities(findings.problem, part.claims, "")), history=(), proof=part)


def held_findings(findings: Findings) -> Findings | None:
    """The result for the ground with its local slips held."""
    return _findings_of(findings, findings.proof.held) if findings.proof.held else None


def deep_findings(findings: Findings) -> Findings | None:
    """The result that is only the lowest deep slip, for the ground as given."""
    if not findings.proof.slips:
        return None
    depth = least_depth(findings.problem, findings.layout)
    for slip in sorted(findings.proof.slips, key=lambda each: each.value):
        if is_deep(findings.layout, slip.mechanism, depth):
            return _findings_of(findings, findings.proof.only({UPPER: slip}))
    return None


def walls_shown(findings: Findings) -> Findings:
    """The ground whose wall forces are shown. A local slip elsewhere says nothing of what a wall carries."""
    held = held_findings(findings)
    return held if held and LOWER in held.claims else findings


def overall_of(findings: Findings) -> Overall | None:
    """The overall result, if local slips were set aside."""
    if (held := held_findings(findings)) is None:
        return None
    ends = held.status, held.lower, held.upper, held.gap, held.value
    return Overall(
        *ends,
        _plane_extent(held),
        _set_aside(findings, held),
        _held_share(findings, held),
        reinforcements_of(held),
        _deep(findings),
        walls_of(held),
    )


def _deep(findings: Findings) -> Deep | None:
    if (deep := deep_findings(findings)) is None:
        return None
    return Deep(deep.upper, _plane_extent(deep), None if deep.upper else deep.claims[UPPER].value)


def overall_record(findings: Findings) -> dict[str, Any] | None:
    """The overall result's entry in result.json."""
    if (overall := overall_of(findings)) is None:
        return None
    plain: dict[str, Any] = json.loads(json.dumps(asdict(replace(overall, reinforcements=(), walls=()))))
    return plain | {
        "reinforcements": list(map(reinforcement_summary, overall.reinforcements)),
        "walls": list(map(wall_summary, overall.walls)),
    }


def _set_aside(findings: Findings, held: Findings) -> tuple[SetAside, ...]:
    """Each hold, with the least factor that is proved for a slip that it holds."""
    problem, layout = findings.problem, findings.layout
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
    claim, static = collapse_claim(held), shown_stress(held)
    if claim is None or static is None or (mechanism := held.claims[claim].mechanism) is None:
        return None
    body, (_, loaded, loading, stresses) = body_of(held, claim), static
    given = build(findings.problem, findings.layout, body.mesh).reduced(held.claims[claim].value)
    balance = Balance(body, mechanism)
    added = max(balance.dissipation - Balance(given, mechanism).dissipation, 0.0)
    pressures = -mohr_circle(stresses.stress.mean(axis=1))[0] - loading.pore.mean(axis=1)
    pressures = pressures[loaded.mesh.locate(body.mesh.centres)[0]].clip(0)
    # With associated flow, friction's work shows as that of the pressure on the dilation.
    frictional = sum(
        float(pressures[zone.elements] @ zone.dilation.sum(axis=1).clip(0)) for zone in balance.zones
    )
    return added / (balance.dissipation + frictional or 1)
