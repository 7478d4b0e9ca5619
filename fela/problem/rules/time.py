"""Times, suction, drains and piezometers each need some tables, and can't be had with others."""

from collections.abc import Iterator

from fela.base.errors import Fault
from fela.problem.definition import Definition
from fela.problem.tables.reinforcements import Pile
from fela.problem.text.names import match


def time_faults(problem: Definition) -> Iterator[Fault]:
    yield from _times(problem)
    yield from _suction(problem)
    if problem.consolidates_in_time:
        yield from _consolidation(problem)
    for at, drain in enumerate(problem.drains):
        if drain.polygon and problem.seepage:
            yield Fault(
                f"drains.{at}.polygon", "vertical drains are for consolidation; seepage takes a 'path'"
            )
        elif problem.water and not (problem.seepage or problem.stages or _slow(problem)):
            yield Fault(
                f"drains.{at}", "can't lower a pore pressure that is given; use [[seepage.boundaries]]"
            )
    if problem.piezometers and problem.analysis.plane == "stress":
        yield Fault("piezometers", "can't be combined with analysis.plane 'stress'")


def _slow(problem: Definition) -> bool:
    return any(each.consolidation_coefficient for each in problem.materials.values())


def _times(problem: Definition) -> Iterator[Fault]:
    analysis = problem.analysis
    key = "analysis.time" if analysis.times is None else "analysis.times"
    if not problem.is_transient:
        for name, boundary in problem.boundaries.items():
            if isinstance(boundary.value, tuple):
                yield Fault(f"{name}.value", "follows time, so it needs analysis.times")
    elif analysis.times is not None and analysis.time is not None:
        yield Fault("analysis.time", "give either this or 'times'")
    elif problem.stages:
        yield Fault(key, "can't be combined with stages, which each have their own 'time'")
    elif not problem.seepage:
        yield Fault(key, "needs [[seepage.boundaries]], whose values follow time")
    elif not any(
        it.storage or (it.retention and not problem.confined) for it in problem.used_materials.values()
    ):
        yield Fault(key, "no ground holds any water back; give the materials a 'retention' or a 'storage'")


def _suction(problem: Definition) -> Iterator[Fault]:
    water, names = problem.water, list(problem.materials)
    fields = {
        it.key.split(".")[1].casefold() for it in problem.random if it.correlation_length and "." in it.key
    }
    for name, host in problem.used_materials.items():
        lender = match(host.dry, names) if host.dry else None
        if lender is not None and (host.has_suction or problem.materials[names[lender]].has_suction):
            yield Fault(f"materials.{name}.dry", "can't be combined with 'suction'")
        if not (host.has_suction and problem.analysis.kind.mechanical):
            continue
        refused = {
            f"a {problem.analysis.type} analysis": problem.analysis.kind.cyclic,
            "'ru'": host.ru is not None,
            "a drawdown": water and water.drawdown_from,
            "ground that consolidates": host.undrained_share and (problem.stages or problem.history),
            "a random field": name.casefold() in fields,
            "a row of piles": any(isinstance(each, Pile) for each in problem.reinforcements),
        }
        key = f"materials.{name}.suction"
        yield from (
            Fault(key, f"can't be combined with {words}") for words, given in refused.items() if given
        )
        if not host.retention and not problem.confined and (problem.seepage or host.suction == "saturation"):
            yield Fault(key, "needs the material's 'retention'")


def _consolidation(problem: Definition) -> Iterator[Fault]:
    latest = 0.0
    for at, stage in enumerate(problem.stages):
        if stage.consolidation:
            yield Fault(f"stages.{at}.consolidation", "the stages' times give this, so leave it out")
        if stage.time is not None and stage.time < latest:
            yield Fault(f"stages.{at}.time", f"is before the last stage's, which is {latest:g}")
        latest = max(latest, stage.time or 0)
    slow = {name: each for name, each in problem.used_materials.items() if each.undrained_share}
    if problem.stages and not slow:
        yield Fault("stages", "they have times, but no ground has a 'consolidation_coefficient'")
    for name, material in slow.items():
        if material.consolidation_coefficient is None:
            cure = "give it, or else b_bar = 0 if it drains at once"
            yield Fault(f"materials.{name}.consolidation_coefficient", f"stages with times need it; {cure}")
        if not material.permeability and any(each.permeability for each in slow.values()):
            yield Fault(
                f"materials.{name}.permeability",
                "give one over 0 to all the ground that consolidates, or to none",
            )
