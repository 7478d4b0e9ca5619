"""The cone solver against Clarabel, over seeded random problems."""

import fela
from benchmarks.random_problems import random_problem
from benchmarks.tables import Rows, each, expect

SEEDS = range(200)


def compared(seed: int, triangles: int = 60) -> tuple[bool, bool, bool]:
    """Whether `cone` fell back, whether it contradicts Clarabel, and whether that proved both bounds."""
    problem = random_problem(seed, triangles)
    cone, other = (
        fela.solve(problem.changed({"analysis.solver": name}), parallel=False)
        for name in ("cone", "clarabel")
    )
    pairs = (cone.lower, other.upper), (other.lower, cone.upper)
    crossed = any(lower is not None and upper is not None and lower > upper for lower, upper in pairs)
    fell = any(each.status == "unstable" for each in (cone, other)) and any(
        (each.lower or 0) > 0 for each in (cone, other)
    )
    return (
        any("cone solver failed" in warning for warning in cone.warnings),
        crossed or fell,
        other.gap is not None,
    )


def random_problems() -> Rows:
    fallbacks, contradictions, proved = map(sum, zip(*each(compared, SEEDS), strict=True))
    expect(fallbacks <= len(SEEDS) / 100 and not contradictions, "the cone solver isn't dependable enough")
    yield "problems", "`cone` fell back", "contradictions", "Clarabel proved both bounds"
    yield len(SEEDS), fallbacks, contradictions, proved


TABLES = (random_problems,)
