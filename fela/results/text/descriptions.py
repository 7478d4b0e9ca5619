"""A few words on each load and structure of a problem, for a legend or a table."""

from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, LineLoad, Load, PointLoad, Pressure, Rolling, Temperature
from fela.problem.tables.reinforcements import Reinforcement
from fela.problem.tables.structures import Joint, Tie, Wall


def load_name(problem: Problem, index: int) -> str:
    """A load's name, or its key if it has none."""
    return problem.loads[index].name or f"loads.{index}"


def describe_load(problem: Problem, load: Load) -> str:
    """A load's size, and whether the analysis multiplies it."""
    analysis, words = problem.analysis, _load_size(load)
    if isinstance(load, Rolling) or analysis.kind.divides_strength:
        return words
    if load.fixed or analysis.multiplied in ("gravity", "seismic"):
        return f"{words}, fixed"
    if analysis.kind.bounds_collapse or problem.load_domain:
        return f"{words}, multiplied"
    return f"{words}, multiplied, between factors {load.range[0]:g} and {load.range[1]:g}"


def describe_wall(wall: Wall) -> str:
    """A wall's strength, and how it is held."""
    moment = _capacity(wall.plastic_moment)
    words = f"wall, plastic moment {moment}, {wall.toe} toe, roughness {wall.roughness:g}"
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


def describe_tie(tie: Tie) -> str:
    """A tie's place, angle and capacity."""
    return f"{tie.height:g} from the toe, at {tie.angle:g}°, capacity {_capacity(tie.capacity)}"


def describe_vertex(problem: Problem, vertex: int) -> str:
    """The factor on each multiplied load at a corner of the load domain."""
    return ", ".join(
        f"{factor:g} × {load_name(problem, index)}"
        for index, factor in enumerate(problem.load_vertices()[vertex])
        if not problem.loads[index].fixed
    )


def _load_size(load: Load) -> str:
    if isinstance(load, Rolling):
        return f"rolling, peak {load.value:g}, half-width {load.half_width:g}, friction {load.friction:g}"
    if isinstance(load, Footing | PointLoad):
        return f"{load.type} force {_pair(load.force)}" + (f", moment {load.moment:g}" if load.moment else "")
    if isinstance(load, Temperature):
        gradient = f", gradient {_pair(load.gradient)}" if any(load.gradient) else ""
        return f"temperature {load.value:g} at the origin{gradient}"
    if isinstance(load, LineLoad):
        return f"line force {_pair(load.force)} over a width of {load.width:g}"
    if isinstance(load, Pressure):
        ends = load.value if isinstance(load.value, tuple) else (load.value,)
        return "pressure " + " to ".join(f"{end:g}" for end in ends)
    return f"traction {_pair(load.value)}"


def _pair(values: tuple[float, float]) -> str:
    return f"({values[0]:g}, {values[1]:g})"


def _capacity(capacity: float | None) -> str:
    return "unlimited" if capacity is None else f"{capacity:g}"
