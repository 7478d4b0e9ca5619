"""One seed's problem and its twin, and what their answers show."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from benchmarks.hunt.features import TODAY, drawn
from benchmarks.hunt.rewritings import rewritten
from benchmarks.hunt.solvers import Answer, Solvers

FALSE, TRACEBACK, REJECTED, UNEVEN = "false bound", "traceback", "rejected field", "one twin unsolved"
_UNSOLVED = "refused", "error", "traceback", "not_proved"
# A twin's numbers are rounded differently, and its seepage is solved only so far.
_SLACK = 1e-6


def solved(answer: Answer) -> bool:
    return answer.status not in (*_UNSOLVED, "capped")


def _span(answer: Answer) -> tuple[float, float]:
    """Where the answer is proved to lie."""
    lower = inf if answer.status == "never_collapses" else -inf
    upper = 0.0 if answer.status in ("unstable", "unsupported") else inf
    return lower if answer.lower is None else answer.lower, upper if answer.upper is None else answer.upper


def contradict(one: Answer, other: Answer, ordered: bool = False) -> bool:
    """Whether they can't be equal. If they are `ordered`, the other may also be the greater."""
    lowers, uppers = zip(_span(one), _span(other), strict=True)
    lowers, uppers = (lowers[:1], uppers[1:]) if ordered else (lowers, uppers)
    return max(lowers) > min(uppers) + _SLACK * abs(min(uppers))


def lost(before: Answer, after: Answer) -> bool:
    """Whether the first was solved, and the second wasn't, though it had the time."""
    return solved(before) and after.status in _UNSOLVED


def faults(one: Answer, other: Answer, ordered: bool = False) -> Iterator[tuple[str, str]]:
    """Each kind of fault in the answers to two twins, and what shows it."""
    if contradict(one, other, ordered):
        yield FALSE, f"{one} against {other}"
    for answer, twin in ((one, other), (other, one)):
        if answer.status == "traceback":
            yield TRACEBACK, answer.words[0]
        elif rejections := [
            each for each in answer.words if "the checker found" in each and "left out" in each
        ]:
            yield REJECTED, rejections[0]
        elif crossed := [each for each in answer.words if "exceeds the upper bound" in each]:
            yield FALSE, crossed[0]
        elif lost(twin, answer):
            yield UNEVEN, f"{answer.status}: {' '.join(answer.words)}"


@dataclass(frozen=True)
class Trial:
    """`blamed` are the rewritings that each contradict the problem as drawn on their own."""

    seed: int
    features: str
    rewritings: list[str]
    answers: tuple[Answer, Answer]
    blamed: list[str]

    @property
    def faults(self) -> dict[str, str]:
        return dict(faults(*self.answers))

    @property
    def retried(self) -> bool:
        """Whether one solver failed, or had its answer rejected, so that another was used."""
        return any("was used instead" in each for answer in self.answers for each in answer.words)

    @property
    def gap(self) -> float | None:
        """About the least error that it could have shown: the mean width of its two brackets."""
        spans = [*map(_span, self.answers)]
        if not all(0 < lower <= upper < inf for lower, upper in spans):
            return None
        return sum((upper - lower) / (upper + lower) for lower, upper in spans)

    def __str__(self) -> str:
        lines = [f"seed {self.seed}: {self.features}; as {', '.join(self.blamed or self.rewritings)}"]
        return "\n  ".join(lines + [f"{kind}: {words}" for kind, words in self.faults.items()])


def trial(seed: int, solvers: Solvers, version: str = TODAY) -> Trial:
    tables = drawn(seed)
    twin, used = rewritten(tables, seed)
    answers = solvers.solve(tables, version), solvers.solve(twin, version)
    blamed = [
        name
        for name in (used if contradict(*answers) else ())
        if contradict(answers[0], solvers.solve(rewritten(tables, seed, [name])[0], version))
    ]
    return Trial(seed, tables["title"], used, answers, blamed)
