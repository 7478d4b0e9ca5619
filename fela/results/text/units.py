"""The unit of each kind of quantity, as a label. With no table of units, every label is empty."""

from dataclasses import dataclass

from fela.problem.model import Problem
from fela.problem.tables.units import Units

# A force over a length squared, where that has a name of its own.
_STRESSES = {
    ("N", "m"): "Pa",
    ("kN", "m"): "kPa",
    ("MN", "m"): "MPa",
    ("N", "mm"): "MPa",
    ("kN", "mm"): "GPa",
}


@dataclass(frozen=True)
class Labels:
    """`force` and `moment` are per length. A member's are for one of them, and a ring's are its whole."""

    length: str = ""
    stress: str = ""
    weight: str = ""
    force: str = ""
    moment: str = ""
    member_force: str = ""
    member_moment: str = ""
    footing: str = ""
    flow: str = ""
    time: str = ""


def labels_of(problem: Problem, solid: bool = False) -> Labels:
    """The labels that follow from a problem's units. A footing on a `solid` has totals."""
    units, ring = problem.units, problem.analysis.axisymmetric
    if not isinstance(units, Units) or not (length := units.length):
        return Labels(time=getattr(units, "time", ""))
    flow = units.time and f"{length}³/{units.time}" + ("" if ring else f" per {length}")
    if not (force := units.force):
        return Labels(length, flow=flow, time=units.time)
    moment = f"{force}{'' if force.endswith('N') else '·'}{length}"
    return Labels(
        length,
        stress=_STRESSES.get((force, length), f"{force}/{length}²"),
        weight=f"{force}/{length}³",
        force=f"{force}/{length}",
        moment=moment if solid else f"{moment}/{length}",
        member_force=force,
        member_moment=moment,
        footing=force if ring or solid else f"{force}/{length}",
        flow=flow,
        time=units.time,
    )


def member_unit(problem: Problem, index: int) -> str:
    """The unit of a reinforcement's force, which is per length if it is a sheet."""
    units, member = labels_of(problem), problem.reinforcements[index]
    return units.force if member.type == "geogrid" and member.spacing == 1 else units.member_force


def measured(number: float | str, unit: str, form: str = "g") -> str:
    """A number, or the text of some, followed by any unit."""
    return f"{number if isinstance(number, str) else format(number, form)} {unit}".rstrip()


def headed(name: str, unit: str) -> str:
    """The label of an axis or a column, with any unit."""
    return f"{name} ({unit})" if unit else name
