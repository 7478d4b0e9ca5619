"""Some water and material keys change nothing. Each case is a key, whether it is idle, and why."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fela.problem.definition import Definition
from fela.problem.materials import DEFAULTS
from fela.problem.tables.reinforcements import Pile
from fela.problem.tables.series import turning_times
from fela.problem.tables.settings import TimeSpan
from fela.problem.text.names import match

Cases = Iterator[tuple[str, object, str]]

_UNDRAINED = "ground with no friction is analysed in total stress"


def water_cases(problem: Definition) -> Cases:
    yield from _materials(problem)
    yield from _dry(problem)
    yield from _time(problem)
    if (water := problem.water) is None:
        return
    used, names = problem.used_materials, list(problem.materials)
    yield (
        "water.drawdown_from",
        water.drawdown_from and all(each.b_bar is None for each in used.values()),
        "no ground has a b_bar, so all of it drains at once",
    )
    for index, head in enumerate(water.heads):
        for name in head.materials:
            yield (
                f"'{name}' in water.heads.{index}.materials",
                names[match(name, names) or 0] not in used,
                "no region or layer is made of it",
            )
    # Reference lines and a grid hold in whatever has no line of its own.
    sources = {f"water.heads.{at}": None if each.along else at for at, each in enumerate(water.heads)}
    for key, line in (sources | ({"water.grid": None} if water.grid else {})).items():
        hosts = [host for host, own in enumerate(problem.material_heads) if own == line]
        if hosts:
            yield key, not any(_is_felt(problem, host) for host in hosts), _UNDRAINED
        else:
            yield key, line is None, "every material has a head line of its own"


def _is_felt(problem: Definition, host: int) -> bool:
    """Whether a used material's pore pressure may change any strength or weight."""
    own = problem.zones[host][1]
    return bool(
        problem.joints
        or any(isinstance(each, Pile) for each in problem.reinforcements)
        or any(each.drained or each.follows_overburden for at, each in problem.zones if at == host)
        or (own.ru is None and (own.dry or own.wet_weight > own.unit_weight))
    )


def _materials(problem: Definition) -> Cases:
    water = problem.water
    staged = problem.stages or problem.history is not None
    wet = problem.seepage or (water and (water.table or water.references or water.grid))
    for host, (name, material) in enumerate(problem.used_materials.items()):
        key, dry = f"materials.{name}", not wet and problem.material_heads[host] is None
        yield f"{key}.model", material.dry and dry, "it has no water, and all of it is dry"
        yield f"{key}.dry", material.dry and problem.confined, "confined seepage saturates all the ground"
        yield f"{key}.ru", material.ru and not _is_felt(problem, host), _UNDRAINED
        yield (
            f"{key}.b_bar",
            material.b_bar is not None
            and not (water and water.drawdown_from)
            # It is what leaves such a stage's own problem with no history.
            and not (staged or (material.follows_overburden and material.b_bar == 0)),
            "there is no water.drawdown_from",
        )
        yield (
            f"{key}.permeability",
            material.permeability is not None and not (problem.seepage or _has_coefficient(problem)),
            "there are no [[seepage.boundaries]]",
        )
        yield (
            f"{key}.suction",
            material.has_suction and dry,
            "there is no water table to measure it from",
        )
        yield (
            f"{key}.saturated_weight",
            material.saturated_weight is not None and dry,
            "there is no water table",
        )
    for name, material in problem.materials.items():
        yield (
            f"materials.{name}.cohesion_datum",
            material.cohesion_datum is not None
            and not material.cohesion_gradient
            and any(material is each for _, each in problem.zones),
            "there is no cohesion_gradient",
        )


def _has_coefficient(problem: Definition) -> bool:
    return any(each.consolidation_coefficient for each in problem.used_materials.values())


def _time(problem: Definition) -> Cases:
    # A first stage has no history, and nothing to show that later ones have times.
    untimed = not problem.consolidates_in_time and problem.history != ()
    for name, each in problem.used_materials.items():
        key, flows = f"materials.{name}", problem.seepage and not problem.confined
        yield (
            f"{key}.retention",
            each.retention and not (flows or each.suction == "saturation"),
            "no ground drains",
        )
        yield f"{key}.storage", each.storage and not problem.is_transient, "there are no analysis.times"
        yield (
            f"{key}.consolidation_coefficient",
            each.consolidation_coefficient and untimed,
            "no stage has a time",
        )
    yield (
        "drains",
        problem.drains and untimed and not problem.seepage,
        "there is no seepage, and no stage has a time",
    )
    changing = any(isinstance(each.value, tuple) for each in problem.boundaries.values())
    yield "analysis.times", problem.is_transient and not changing, "no boundary's value follows time"
    slow = [each for each in problem.used_materials.values() if each.undrained_share]
    yield (
        "Any difference in permeability between the layers that consolidate",
        len({each.consolidation_coefficient for each in slow}) > 1 and not (untimed or slow[0].permeability),
        "none has a 'permeability'; each is taken in proportion to its cv, as if all were equally stiff",
    )


def whole_time_warnings(problem: Definition) -> Iterator[str]:
    """Those that show only with all the times or all the stages, and so in no one situation."""
    times = problem.analysis.times
    last = times.end if isinstance(times, TimeSpan) else max(times or [0])
    for key, boundary in problem.boundaries.items() if last else ():
        if len(turns := turning_times(boundary.value)) and turns[0] >= last:
            yield f"{key}.value doesn't change until time {turns[0]:.12g}, so every result is before that."
        if isinstance(times, TimeSpan) and boundary.type == "head" and isinstance(boundary.value, tuple):
            drops = (
                now for (now, high), (then, low) in pairwise(boundary.value) if now == then and low < high
            )
            if (drop := next(drops, last)) < last:
                yield (
                    f"{key}.value drops at once at time {drop:.12g}. The sooner after that, the worse, so "
                    "the worst time may be missed by far. Give the fall the time that it takes."
                )
    if not problem.stage_times:
        return
    if problem.stages[0].add:
        yield (
            "stages.0.add raises no excess pressure, since the first stage is fully consolidated. To build "
            "it at its time, put a stage before it."
        )
    slow = [each for each in problem.used_materials.values() if each.undrained_share]
    if not any(each.drained or each.follows_overburden for each in slow):
        yield f"Waiting adds no strength, since {_UNDRAINED}. For clay that gains it, use model 'shansep'."
    tightest = min((np.min(each.permeability or np.inf) for each in slow), default=np.inf)
    for name, each in problem.used_materials.items():
        if not each.undrained_share and np.max(each.permeability or np.inf) <= tightest < np.inf:
            yield (
                f"materials.{name} doesn't consolidate, so it is a perfect drain despite its permeability. "
                "Give it a consolidation_coefficient, or permeability = 0."
            )


def _dry(problem: Definition) -> Cases:
    """A `dry` material lends only its strength."""
    used, names = problem.used_materials, list(problem.materials)
    for name, host in used.items():
        if host.dry is None:
            continue
        lender = names[match(host.dry, names) or 0]
        for key in ("unit_weight", "saturated_weight", "ru", "permeability", "b_bar"):
            value = getattr(problem.materials[lender], key)
            # Ground of its own needs these keys, and then only one that would act above the water misleads.
            lost = lender not in used or (key in ("unit_weight", "ru") and value != getattr(host, key))
            yield (
                f"materials.{lender}.{key}" + f", in the dry part of '{name}'," * (lender in used),
                lost and value != DEFAULTS[key],
                f"'{name}' takes only its strength from it; give the {key} to '{name}'",
            )
