"""A few words on each load and structure of a problem, for a legend or a table."""

import numpy as np

from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, LineLoad, Load, PointLoad, Pressure, Rolling, Temperature
from fela.problem.tables.reinforcements import Reinforcement
from fela.problem.tables.structures import Joint, Tie, Wall
from fela.results.text.units import Labels, labels_of, measured


def load_name(problem: Problem, index: int) -> str:
    """A load's name, or its key if it has none."""
    return problem.loads[index].name or f"loads.{index}"


def load_factor(problem: Problem, load: Load) -> float:
    """The product of a load's partial factors."""
    factors = problem.partial_factors
    return load.factor * (factors.fixed_loads if load.fixed else factors.variable_loads)


def tie_name(problem: Problem, index: int) -> str:
    """A tie's name, or its key if it has none."""
    return problem.ties[index].name or f"ties.{index}"


def describe_load(problem: Problem, load: Load, solid: bool = False) -> str:
    """A load's size and partial factor, and whether the analysis multiplies it."""
    analysis, words = problem.analysis, load_size(problem, load, solid=solid)
    if (factor := load_factor(problem, load)) != 1 and not isinstance(load, Temperature):
        words += f", × {factor:g} (partial factor)"
    if isinstance(load, Rolling) or analysis.kind.divides_strength:
        return words
    if load.fixed or analysis.multiplied in ("gravity", "seismic"):
        return f"{words}, fixed"
    if analysis.kind.bounds_collapse or problem.load_domain:
        return f"{words}, multiplied"
    return f"{words}, multiplied, between factors {load.range[0]:g} and {load.range[1]:g}"


def describe_wall(wall: Wall, units: Labels) -> str:
    """A wall's strength and weight, and how it is held."""
    moment = _capacity(wall.plastic_moment, units.moment)
    words = f"wall, plastic moment {moment}, {wall.toe} toe, roughness {wall.roughness:g}"
    words += f", weight {measured(wall.weight, units.stress)}" if wall.weight else ""
    words += "".join(
        f", {name} {it:g}" for name, it in (("EI", wall.stiffness), ("EA", wall.axial_stiffness)) if it
    )
    return words if wall.fixed_to is None else f"{words}, fixed to {wall.fixed_to}"


def describe_joint(joint: Joint) -> str:
    """A joint's strength, and the water in it."""
    strong = joint.cohesion or joint.friction_angle
    words = f"joint, c = {joint.cohesion:g}, φ = {joint.friction_angle:g}°" if strong else "crack"
    return words if joint.water_level is None else f"{words}, filled to y = {joint.water_level:g}"


def describe_member(member: Reinforcement) -> str:
    """A reinforcement's type, and each of its values that isn't the default."""
    given = member.stated
    parts = [
        f"{key.replace('_', ' ')} {value if isinstance(value, str) else f'{value:g}'}"
        for key, value in given.items()
    ]
    return ", ".join([member.type, *parts]) + (", divided by F" if member.factored else "")


def describe_tie(tie: Tie, units: Labels) -> str:
    """A tie's place, angle and capacity."""
    place, capacity = measured(tie.height, units.length), _capacity(tie.capacity, units.force)
    spring = f", stiffness {tie.axial_stiffness:g}" if tie.axial_stiffness else ""
    return f"{place} from the toe, at {tie.angle:g}°, capacity {capacity}{spring}"


def describe_vertex(problem: Problem, vertex: int) -> str:
    """The factor on each multiplied load at a corner of the load domain."""
    return ", ".join(
        f"{factor:g} × {load_name(problem, index)}"
        for index, factor in enumerate(problem.load_vertices()[vertex])
        if not problem.loads[index].fixed
    )


def load_size(problem: Problem, load: Load, factor: float = 1.0, solid: bool = False) -> str:
    """A load's kind, and its stated value times a factor."""
    units = labels_of(problem, solid)

    def size(value: float | tuple[float, ...], unit: str) -> str:
        if isinstance(value, tuple):
            return measured(_pair(tuple(factor * each + 0.0 for each in value)), unit)
        return measured(factor * value + 0.0, unit)

    if isinstance(load, Rolling):
        peak = size(load.value, units.stress)
        contact = "a circle of radius" if load.is_round else "half-width"
        return f"rolling, peak {peak}, {contact} {load.half_width:g}, friction {load.friction:g}"
    if isinstance(load, Footing | PointLoad):
        force = size(load.force, units.footing if isinstance(load, Footing) else units.force)
        return f"{load.type} force {force}" + (
            f", moment {size(load.moment, units.moment)}" if np.any(load.moment) else ""
        )
    if isinstance(load, Temperature):
        gradient = f", gradient {_pair(load.gradient)}" if any(load.gradient) else ""
        return f"temperature {load.value:g} at the origin{gradient}"
    if isinstance(load, LineLoad):
        return (
            f"line force {size(load.force, units.force)} over a width of {measured(load.width, units.length)}"
        )
    if isinstance(load, Pressure):
        ends = load.value if isinstance(load.value, tuple) else (load.value,)
        return "pressure " + " to ".join(size(end, units.stress) for end in ends)
    return f"traction {size(load.value, units.stress)}"


def _pair(values: tuple[float, ...]) -> str:
    return f"({', '.join(f'{each:g}' for each in values)})"


def _capacity(capacity: float | None, unit: str) -> str:
    return "unlimited" if capacity is None else measured(capacity, unit)
