"""A problem's water must fit its other tables, and each material must have one source of it."""

from collections.abc import Iterator

import numpy as np

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.rules.names import unknown_name
from fela.problem.tables.water import Water
from fela.problem.text.names import match

# Lines that are meant to meet may be typed to cross, by this share of the greatest drawdown.
_CROSSING = 0.02


def water_faults(problem: Definition) -> Iterator[Fault]:
    water, analysis = problem.water, problem.analysis
    filled = any(joint.water_level is not None for joint in problem.joints)
    if problem.seepage:
        yield from _seepage(problem)
    elif not analysis.kind.mechanical:
        yield Fault(
            "seepage.boundaries", "a seepage analysis needs at least one 'head', or a 'flux' and a 'face'"
        )
    if water is None:
        if problem.seepage or filled:
            yield Fault(
                "water.unit_weight", f"is required with {'seepage' if problem.seepage else 'a water_level'}"
            )
        return
    if not (water.table or water.heads or water.grid or problem.seepage or filled):
        yield Fault("water.table", "is required, unless there are heads, a grid, seepage or a filled joint")
    elif water.drawdown_from:
        yield from _drawdown(water)
    if analysis.kind.cyclic and water.drawdown_from:
        yield Fault("water.drawdown_from", f"{analysis.type} analysis needs a steady pore pressure")
    yield from _sources(problem, water)


def _seepage(problem: Definition) -> Iterator[Fault]:
    boundaries = problem.boundaries.values()
    types = {each.type for each in boundaries}
    fed = any(it.value_at(0) or (it.type == "flux" and not problem.holds_water) for it in boundaries)
    if "head" not in types and not (fed and (types & {"face", "rain"} or problem.line_drains)):
        yield Fault(
            "seepage.boundaries",
            "there is no head anywhere, nor a flux with a face to leave by, so nothing "
            "sets the water's level" + " at time 0, until which the flow is steady" * problem.is_transient,
        )
    for name, material in problem.used_materials.items():
        if material.permeability is None:
            yield Fault(f"materials.{name}.permeability", "seepage needs it, however small")
        elif (
            material.permeability == 0
            and problem.analysis.kind.mechanical
            and (material.drained or material.follows_overburden)
        ):
            yield Fault(
                f"materials.{name}.permeability",
                "0 would leave it no pore pressure, on which its strength "
                "depends; give a small one, or make it rigid",
            )
    if problem.water and problem.water.table:
        yield Fault(
            "water.table", "the seepage gives the pore pressure too; a 'head' boundary stands for free water"
        )


def _drawdown(water: Water) -> Iterator[Fault]:
    if not water.table:
        yield Fault("water.drawdown_from", "needs 'water.table', the level after the drawdown")
        return
    lines = [np.array(line) for line in (water.drawdown_from, water.table)]
    lines = [line if line[0, 0] < line[-1, 0] else line[::-1] for line in lines]
    x = np.unique(np.vstack(lines)[:, 0])
    # Either line may step, so they are compared just inside the ends of each stretch.
    x = (x[:-1, None] + np.diff(x)[:, None] * [0.01, 0.99]).ravel()
    fall = np.interp(x, *lines[0].T) - np.interp(x, *lines[1].T)
    if fall.min() < -_CROSSING * fall.max():
        yield Fault(
            "water.drawdown_from",
            f"is below 'water.table' near x = {x[fall.argmin()]:.6g}, so the water rises",
        )


def _sources(problem: Definition, water: Water) -> Iterator[Fault]:
    """A material may replace the table's pressure by its own, but any other two sources conflict."""
    names = list(problem.materials)
    general = {
        "seepage": problem.seepage,
        "water.grid": water.grid,
        "the reference lines in water.heads": water.references,
        "water.drawdown_from": water.drawdown_from,
    }
    given = [key for key, source in general.items() if source]
    if len(given) > 1:
        yield Fault("water", f"{given[0]} and {given[1]} are two sources of pore pressure; give only one")
        return
    listed: dict[int | None, list[str]] = {}
    for index, head in enumerate(water.heads):
        for name in head.materials:
            listed.setdefault(match(name, names), []).append(f"water.heads.{index}")
            yield from unknown_name(f"water.heads.{index}.materials", "material", name, names)
    for name, material in problem.used_materials.items():
        own = [*dict.fromkeys(listed.get(names.index(name), []))]
        drains = water.drawdown_from and material.b_bar is None
        shared = [] if drains or (own and water.references) else given
        if len(sources := ["its ru"] * (material.ru is not None) + own + shared) > 1:
            yield Fault(
                f"materials.{name}", f"has two sources of pore pressure, {sources[0]} and {sources[1]}"
            )
