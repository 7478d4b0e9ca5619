"""Faults that lie between a problem's tables. Each is a sentence that starts with its key."""

from collections.abc import Iterator, Sequence

import numpy as np

from fela.base import limits
from fela.base.errors import suggestion
from fela.problem.model.chance_faults import chance_faults
from fela.problem.model.loads import Footing, Pressure, Rolling
from fela.problem.model.names import match
from fela.problem.model.reinforcements import Pile, Strip
from fela.problem.model.statement import Statement
from fela.problem.model.water_faults import water_faults

_PLANE_ONLY = "hoek-brown", "envelope", "anisotropic-tresca"


def faults(problem: Statement) -> list[str]:
    found = [*_names(problem), *_placement(problem), *_plane(problem)]
    if problem.analysis.kind.mechanical:
        found += _driven(problem)
    found += [*water_faults(problem), *chance_faults(problem)]
    if problem.analysis.kind.cyclic:
        found += _elastic(problem)
    return found


def _unknown(key: str, kind: str, name: str, names: Sequence[str | None]) -> Iterator[str]:
    if match(name, names) is None:
        yield f"{key}: no {kind} is named '{name}'; {suggestion(name, filter(None, names))}"


def _names(problem: Statement) -> Iterator[str]:
    walls = [wall.name for wall in problem.walls]
    loads = [load.name for load in problem.loads]
    for table, names in (
        ("walls", walls),
        ("loads", loads),
        ("reinforcements", [it.name for it in problem.reinforcements]),
    ):
        for index, name in enumerate(names):
            if name is not None and name in names[:index]:
                yield f"{table}.{index}.name: '{name}' is used twice"
    for key, part in problem.parts.items():
        yield from _unknown(f"{key}.material", "material", part.material, list(problem.materials))
    for name, material in problem.materials.items():
        if material.dry is not None:
            yield from _unknown(f"materials.{name}.dry", "material", material.dry, list(problem.materials))
            other = match(material.dry, list(problem.materials))
            if other is not None and list(problem.materials.values())[other].dry:
                yield (
                    f"materials.{name}.dry: '{material.dry}' has a 'dry' of its own; name the last one "
                    "directly"
                )
    for table, entries in ((table, getattr(problem, table)) for table in ("ties", "loads", "reinforcements")):
        for index, entry in enumerate(entries):
            if (wall := getattr(entry, "wall", None)) is not None:
                yield from _unknown(f"{table}.{index}.wall", "wall", wall, walls)
    for index, each in enumerate(problem.walls):
        if each.fixed_to is not None:
            yield from _unknown(f"walls.{index}.fixed_to", "wall", each.fixed_to, walls)
            if problem.wall_index(each.fixed_to) == index:
                yield f"walls.{index}.fixed_to: names the wall itself, and must name another that it meets"
    varying = [None if load.fixed else load.name for load in problem.loads]
    for index, vertex in enumerate(problem.load_domain.vertices if problem.load_domain else ()):
        for name in vertex:
            yield from _unknown(f"load_domain.vertices.{index}", "multiplied load", name, varying)


def _placement(problem: Statement) -> Iterator[str]:
    points = sum(len(region.polygon or ()) + sum(map(len, region.holes)) for region in problem.regions)
    if not problem.parts:
        yield "regions: is required, unless there is a [section]"
    if problem.section and problem.mesh.file:
        yield "section: can't be combined with 'mesh.file', which gives the ground itself"
    if points > limits.VERTICES:
        yield f"regions: {points:,} vertices is over the limit of {limits.VERTICES:,}"
    for index, region in enumerate(problem.regions):
        whole_mesh = problem.mesh.file and len(problem.regions) == 1
        if region.polygon is None and region.group is None and not whole_mesh:
            yield f"regions.{index}: needs either 'polygon' or 'group'"
    if problem.mesh.file is None:
        for key, entry in (problem.parts | problem.placed).items():
            if getattr(entry, "group", None) is not None:
                yield f"{key}.group: a group needs 'mesh.file'"


def _driven(problem: Statement) -> Iterator[str]:
    analysis = problem.analysis
    heavy = any(
        material.wet_weight if problem.water else material.unit_weight
        for material in problem.materials.values()
    )
    rolling = [index for index, load in enumerate(problem.loads) if isinstance(load, Rolling)]
    models = {material.model for _, material in problem.zones}
    if models == {"rigid"} and not (problem.walls or problem.joints or problem.reinforcements):
        yield "materials: every region is rigid, so nothing can yield"
    for index, member in enumerate(problem.reinforcements):
        multiplied = analysis.multiplied == "gravity"
        if multiplied and isinstance(member, Pile) and member.lateral_capacity is None:
            yield (
                f"reinforcements.{index}.lateral_capacity: is required to multiply 'gravity', on which it "
                "would depend"
            )
        if isinstance(member, Strip) and not heavy:
            yield f"reinforcements.{index}: a strip grips by the weight above, and there is no 'unit_weight'"
        elif isinstance(member, Strip) and multiplied:
            yield (
                f"reinforcements.{index}: a strip's bond would change with 'gravity' as that is multiplied; "
                "use a safety analysis, or a nail with a 'bond'"
            )
    if rolling and not analysis.kind.cyclic:
        yield f"loads.{rolling[0]}.type: a rolling load needs analysis.type 'shakedown' or 'elastic'"
    if problem.seismic and (problem.seismic.kh or problem.seismic.kv) and not heavy:
        yield "seismic: no material has a 'unit_weight' for it to act on"
    if analysis.kind.divides_strength:
        if not (heavy or not problem.heated.all() or problem.water or problem.initial_stress):
            yield "loads: there is no load and no 'unit_weight', so nothing can fail"
    elif analysis.multiply == "loads":
        varying = {load.type for load in problem.loads if not load.fixed}
        if analysis.kind.bounds_collapse and varying == {"temperature"}:
            yield "loads: a temperature can't cause collapse, and there is no other load to multiply"
        if all(load.fixed for load in problem.loads):
            hint = '; to multiply the weight, set analysis.multiply = "gravity"' if heavy else ""
            yield f"loads: there is no load to multiply{hint}"
    elif analysis.multiply not in analysis.kind.multiplies:
        yield f"analysis.multiply: a {analysis.type} analysis multiplies only 'loads'"
    elif analysis.multiply == "gravity" and not heavy:
        yield "analysis.multiply: no material has a 'unit_weight' to multiply"
    elif analysis.multiply == "seismic" and not (
        problem.seismic and (problem.seismic.kh or problem.seismic.kv)
    ):
        yield "seismic.kh: multiplying 'seismic' needs a direction, such as kh = -1"


def _plane(problem: Statement) -> Iterator[str]:
    if problem.analysis.plane == "stress":
        for table in (table for table in ("joints", "seepage", "reinforcements") if getattr(problem, table)):
            yield f"{table}: can't be combined with analysis.plane 'stress'"
        for name, material in problem.used_materials.items():
            if material.model not in ("von-mises", "rigid") or material.dry:
                yield f"materials.{name}.model: analysis.plane 'stress' needs 'von-mises'"
    if problem.analysis.axisymmetric:
        meaningless = {
            # A wall that only seals needs no hoop force.
            "walls": problem.walls and problem.analysis.kind.mechanical,
            "reinforcements": problem.reinforcements and problem.analysis.kind.mechanical,
            "seismic.kh": problem.seismic and problem.seismic.kh,
            "initial_stress.shear": problem.initial_stress and problem.initial_stress.shear,
        }
        names = list(problem.used_materials)
        for host, material in problem.zones:
            meaningless[f"materials.{names[host]}, model '{material.model}'"] = material.model in _PLANE_ONLY
        if (initial := problem.initial_stress) and initial.third != initial.uniform[0]:
            yield "initial_stress.pressure_z: an even hoop stress is in equilibrium only if it is pressure_x"
        for index, load in enumerate(problem.loads):
            meaningless[f"loads.{index}, a rolling load"] = isinstance(load, Rolling)
            meaningless[f"loads.{index}.force, along x"] = isinstance(load, Footing) and load.force[0]
            meaningless[f"loads.{index}.moment"] = isinstance(load, Footing) and load.moment
        for key in (key for key, given in meaningless.items() if given):
            yield f"{key}: can't be combined with analysis.plane 'axisymmetric'"


def _elastic(problem: Statement) -> Iterator[str]:
    kind = problem.analysis.type
    if problem.analysis.focus:
        yield f"analysis.focus: {kind} analysis can't take one; use analysis.type 'limit' or 'safety'"
    for table in (table for table in ("walls", "joints", "reinforcements") if getattr(problem, table)):
        yield f"{table}: {kind} analysis can't take {table}; use analysis.type 'limit' or 'safety'"
    for name, material in problem.used_materials.items():
        if material.model in ("shansep", *_PLANE_ONLY) or material.dry:
            what = "dry" if material.dry else "model"
            yield f"materials.{name}.{what}: {kind} analysis can't take '{getattr(material, what)}'"
        elif material.elasticity is None:
            if material.model == "rigid" and not material.expansion:
                continue
            missing = "young" if material.young is None else "poisson"
            yield f"materials.{name}.{missing}: {kind} analysis needs 'young' and 'poisson', or 'orthotropic'"
        elif np.linalg.eigvalsh(material.elasticity.compliance(problem.analysis.plane))[0] <= 0:
            yield (
                f"materials.{name}.orthotropic: the constants aren't positive definite in plane strain, so "
                "some stress would store negative energy; lower poisson_xy, or give young_z, poisson_xz "
                "and poisson_zy, which default to young_x and poisson_xy"
            )
        elif problem.heated.any() and material.expansion is None:
            yield f"materials.{name}.expansion: a temperature needs it, though it may be 0"
        if not material.associated:
            yield f"materials.{name}.dilation_angle: Davis's reduction is for 'limit' and 'safety' only"
    if problem.heated.any() and not any(each.expansion for each in problem.used_materials.values()):
        yield f"loads.{problem.heated.argmax()}: no material has an 'expansion' for a temperature to act on"
    if problem.rolling:
        yield from _rolling(problem)
    ranging = sum(not load.fixed and load.range[0] < load.range[1] for load in problem.loads)
    if problem.load_domain is None and 2**ranging > limits.LOAD_VERTICES:
        yield (
            f"loads: {ranging} independent ranges make more than the limit of {limits.LOAD_VERTICES} load "
            "vertices; list the ones that matter in load_domain.vertices"
        )
    elif (
        not list(_names(problem))
        and any(not load.fixed for load in problem.loads)
        and not problem.load_vertices().any()
    ):
        yield "loads: every factor in the load domain is zero, so there is nothing to multiply"


def _rolling(problem: Statement) -> Iterator[str]:
    for index, load in enumerate(problem.loads):
        if load is problem.rolling:
            if load.fixed or load.range != (0, 1) or problem.load_domain:
                yield f"loads.{index}: a rolling load is always multiplied, and takes no range or load domain"
        elif not (load.fixed and isinstance(load, Pressure) and isinstance(load.value, float)):
            yield f"loads.{index}: beside a rolling load there can only be a fixed, uniform pressure"
    if problem.seismic:
        yield "seismic: can't be combined with a rolling load"
