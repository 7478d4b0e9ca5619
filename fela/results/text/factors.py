"""What the partial factors make of each strength and load: its given value beside its design value."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fela.problem.materials import Material, PartialFactors
from fela.problem.materials.shared_keys import WithCohesion
from fela.problem.model import Problem
from fela.problem.tables.loads import Temperature
from fela.results.text.descriptions import load_factor, load_name, load_size
from fela.results.text.units import labels_of, measured

# The keys, of the undrained models that have no `cohesion`, to which their strength is in proportion.
_PROPORTIONAL = {"strength_ratio", "minimum", "yield_stress", "active", "passive", "shear"}


class DesignStrength(NamedTuple):
    """The strength of a material or a joint, in words."""

    name: str
    given: str
    design: str


class DesignLoad(NamedTuple):
    """A load in words, with the product of its partial factors."""

    name: str
    stated: str
    action: str
    factor: float
    design: str


def is_factored(problem: Problem) -> bool:
    """Whether any partial factor isn't 1."""
    return bool(factors_used(problem)) or any(load.factor != 1 for load in problem.loads)


def every_factor(problem: Problem) -> dict[str, float]:
    """Each key of `partial_factors`, with the value that it takes."""
    factors = problem.partial_factors
    return factors.model_dump() | {"undrained_strength": factors.on_undrained}


def factors_used(problem: Problem) -> str:
    """The partial factors that were given, or nothing if they are all 1."""
    given = problem.partial_factors.model_dump(exclude_defaults=True)
    listed = ", ".join(f"{name} {value:g}" for name, value in given.items())
    return listed if set(given.values()) - {1} else ""


def strong_materials(problem: Problem) -> dict[str, Material]:
    """The materials whose strength is used: those of the regions, and those that they become when dry."""
    return {
        name: it for name, it in problem.materials.items() if any(it is used for _, used in problem.zones)
    }


def design_strengths(problem: Problem) -> Iterator[DesignStrength]:
    """The strength of each material that can yield, and then of each joint that has any."""
    factors, unit = problem.partial_factors, labels_of(problem).stress
    for name, material in strong_materials(problem).items():
        if material.yields:
            yield DesignStrength(name, *_of_material(problem, material))
    for index, joint in enumerate(problem.joints):
        if joint.cohesion or joint.friction_angle:
            friction = math.tan(math.radians(joint.friction_angle))
            cohesion = joint.cohesion / (factors.cohesion if friction else factors.on_undrained)
            yield DesignStrength(
                joint.name or f"joints.{index}",
                _coulomb(measured(joint.cohesion, unit), friction),
                _coulomb(measured(cohesion, unit, ".4g"), friction / factors.friction),
            )


def design_loads(problem: Problem, solid: bool = False) -> Iterator[DesignLoad]:
    """Each load, before any multiplier."""
    for index, load in enumerate(problem.loads):
        factor = 1.0 if isinstance(load, Temperature) else load_factor(problem, load)
        stated, design = (load_size(problem, load, each, solid) for each in (1.0, factor))
        action = "permanent" if load.permanent else "variable"
        yield DesignLoad(load_name(problem, index), stated, action, factor, design)


def about_gravity(factors: PartialFactors) -> Iterator[str]:
    """A sentence on the factor on ground and water, if there is one."""
    if factors.gravity != 1:
        yield (
            f"The weight of ground and water is multiplied by {factors.gravity:g}, and so are the pore "
            "pressure and any seismic force. No strength follows it."
        )


def _of_material(problem: Problem, material: Material) -> tuple[str, str]:
    """The given and the design strength."""
    factors, unit = problem.partial_factors, labels_of(problem).stress
    if isinstance(material, WithCohesion):
        found = material.strength(problem.analysis.plane, factors)

        def cohesion(value: float, gradient: float, form: str) -> str:
            gained = f" + {gradient:{form}} × depth below y = {found.datum:g}" if gradient else ""
            return measured(value, unit, form) + gained

        friction = math.tan(math.radians(getattr(material, "friction_angle", 0.0)))
        given = _coulomb(cohesion(material.cohesion, material.cohesion_gradient, "g"), friction)
        design = _coulomb(cohesion(found.cohesion, found.gradient, ".4g"), found.criterion.friction)
        return given, design + ("" if material.associated else ", with Davis's reduction for dilation")
    given = _words(material)
    if keys := _PROPORTIONAL & type(material).model_fields.keys():
        divided = {key: float(f"{getattr(material, key) / factors.on_undrained:.4g}") for key in keys}
        return given, _words(material.model_copy(update=divided)) if factors.on_undrained != 1 else given
    return given, given if factors.on_curves == 1 else f"its shear strength divided by {factors.on_curves:g}"


def _coulomb(cohesion: str, friction: float) -> str:
    return f"c = {cohesion}" + (f", φ = {math.degrees(math.atan(friction)):.4g}°" if friction else "")


def _words(material: Material) -> str:
    return ", ".join(form.format(it) for form, it in material.strength_words().items() if it is not None)
