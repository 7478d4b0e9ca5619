"""Where an earlier release could prove a false bound, which its own checker then passed."""

from fela.problem.model.problem import Problem
from fela.results.store.record import release


def corrections(problem: Problem, version: str) -> list[str]:
    """What that version of fela could get wrong in this problem. Each clause follows "it could"."""
    materials, factors = [each for _, each in problem.zones], problem.partial_factors
    models, wet = {each.model for each in materials}, problem.water or any(each.ru for each in materials)
    made = release(version)
    since: dict[tuple[int, int], dict[str, object]] = {
        (0, 2): {"lay water wrongly beside a kink or step in its table": problem.water},
        (0, 3): {
            "misplace water at a wall, in a hole or under an overhang": wet,
            "misjudge SHANSEP's strength under an overhang or a factor on weight": "shansep" in models,
            "straighten an envelope, or divide only part of it by the greater factor": "envelope" in models,
            "leave an initial stress unfactored": problem.initial_stress and factors.fixed_loads != 1,
            "cut reinforcement at a roller, or lock a joint with it": problem.reinforcements,
        },
    }
    return [fault for mended, faults in since.items() if made < mended for fault in faults if faults[fault]]
