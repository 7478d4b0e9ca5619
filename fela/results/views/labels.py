"""A few words for each part of a problem."""

from fela.problem.model.loads import Footing, LineLoad, Load, PointLoad, Pressure, Rolling, Temperature
from fela.problem.model.materials import Material
from fela.problem.model.problem import Problem
from fela.problem.model.reinforcements import Reinforcement
from fela.problem.model.structures import Joint, Tie, Wall

_MODELS = {
    "mohr-coulomb": "Mohr–Coulomb",
    "tresca": "Tresca",
    "von-mises": "von Mises",
    "rigid": "rigid",
    "shansep": "SHANSEP",
    "hoek-brown": "Hoek–Brown",
    "envelope": "curved envelope",
    "anisotropic-tresca": "anisotropic Tresca",
}


def _pair(values: tuple[float, float]) -> str:
    return f"({values[0]:g}, {values[1]:g})"


def _limit(capacity: float | None) -> str:
    return "unlimited" if capacity is None else f"{capacity:g}"


def describe_material(material: Material) -> str:
    cohesion, permeability = f"c = {material.cohesion:g}", material.permeability
    if material.cohesion_gradient:
        cohesion += f" + {material.cohesion_gradient:g} × depth below y = {material.cohesion_datum:g}"
    optional = {
        "φ = {:g}°": material.friction_angle or None,
        "ψ = {:g}°": material.dilation_angle,
        "yield stress {:g}": material.yield_stress,
        "S = {:g}": material.strength_ratio,
        "m = {:g}": material.exponent,
        "OCR = {:g}": material.ocr if material.ocr > 1 else None,
        "POP = {:g}": material.pop,
        "σp = {:g}": material.preconsolidation,
        "at least {:g}": material.minimum or None,
        "UCS = {:g}": material.ucs,
        "GSI = {:g}": material.gsi,
        "mi = {:g}": material.mi,
        "D = {:g}": material.disturbance or None,
        "{} points": material.points and len(material.points),
        "active {:g}": material.active,
        "passive {:g}": material.passive,
        "shear {:g}": material.shear,
        "γ = {:g}": material.unit_weight or None,
        "saturated {:g}": material.saturated_weight,
        "tension cut-off {:g}": material.tension_cutoff,
        "ru = {:g}": material.ru,
        "B = {:g}": material.b_bar,
        "k = {}": None
        if permeability is None
        else _pair(permeability)
        if isinstance(permeability, tuple)
        else f"{permeability:g}",
        "when dry, {}": material.dry,
    }
    parts = [_MODELS[material.model], *[cohesion] * (material.model in ("mohr-coulomb", "tresca"))]
    return ", ".join(parts + [words.format(value) for words, value in optional.items() if value is not None])


def describe_load(problem: Problem, load: Load) -> str:
    analysis = problem.analysis
    if isinstance(load, Rolling):
        return f"rolling, peak {load.value:g}, half-width {load.half_width:g}, friction {load.friction:g}"
    if isinstance(load, Footing | PointLoad):
        words = f"{load.type} force {_pair(load.force)}" + f", moment {load.moment:g}" * bool(load.moment)
    elif isinstance(load, Temperature):
        words = f"temperature {load.value:g} at the origin" + f", gradient {_pair(load.gradient)}" * any(
            load.gradient
        )
    elif isinstance(load, LineLoad):
        words = f"line force {_pair(load.force)} over a width of {load.width:g}"
    elif isinstance(load, Pressure):
        ends = load.value if isinstance(load.value, tuple) else (load.value,)
        words = "pressure " + " to ".join(f"{end:g}" for end in ends)
    else:
        words = f"traction {_pair(load.value)}"
    if analysis.kind.divides_strength:
        return words
    if load.fixed or analysis.multiplied in ("gravity", "seismic"):
        return f"{words}, fixed"
    if analysis.kind.bounds_collapse or problem.load_domain:
        return f"{words}, multiplied"
    return f"{words}, multiplied, between factors {load.range[0]:g} and {load.range[1]:g}"


def describe_wall(wall: Wall) -> str:
    words = (
        f"wall, plastic moment {_limit(wall.plastic_moment)}, {wall.toe} toe, roughness {wall.roughness:g}"
    )
    return words if wall.fixed_to is None else f"{words}, fixed to {wall.fixed_to}"


def describe_joint(joint: Joint) -> str:
    strong = joint.cohesion or joint.friction_angle
    words = f"joint, c = {joint.cohesion:g}, φ = {joint.friction_angle:g}°" if strong else "crack"
    return words if joint.water_level is None else f"{words}, filled to y = {joint.water_level:g}"


def describe_member(member: Reinforcement) -> str:
    given = member.model_dump(exclude_defaults=True, exclude={"name", "path", "type", "factored"})
    parts = [
        f"{key.replace('_', ' ')} {value if isinstance(value, str) else f'{value:g}'}"
        for key, value in given.items()
    ]
    return ", ".join([member.type, *parts, *["divided by F"] * member.factored])


def describe_tie(tie: Tie) -> str:
    return f"{tie.height:g} from the toe, at {tie.angle:g}°, capacity {_limit(tie.capacity)}"


def describe_vertex(problem: Problem, index: int) -> str:
    """The factor on each multiplied load at a corner of the load domain."""
    factors = zip(problem.loads, problem.load_vertices()[index], strict=True)
    return ", ".join(
        f"{factor:g} × {load.name or f'loads.{place}'}"
        for place, (load, factor) in enumerate(factors)
        if not load.fixed
    )
