"""Solving the corners of situations: in this process and its partner, or on a study's workers."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Self

from fela.analysis.refinement.goal import Goal
from fela.analysis.refinement.job import Step
from fela.analysis.run import analyse
from fela.analysis.searches.seepage import Moment
from fela.analysis.warnings.searching import NEEDS_SOME_LOAD
from fela.app.studies import cases
from fela.app.studies.courses import Courses, moment_in
from fela.app.studies.folder import CASES
from fela.app.studies.options import RunOptions
from fela.app.studies.stored_cases import StoredCases
from fela.app.studies.workers import Failure, Workers
from fela.base.errors import FelaError, InputError
from fela.base.process.partner import PARTNER, both
from fela.domain.seepage.course import Course
from fela.problem.model import Problem
from fela.problem.situations import Situation
from fela.proof.claims import BARE, UPPER
from fela.proof.quantities.extent import is_deep, least_depth
from fela.proof.quantities.findings import Findings, Round
from fela.proof.quantities.verdicts import UNDECIDED, CornerResult, Reach
from fela.results import store
from fela.results.store.ownership import free_name


class Request(NamedTuple):
    """A corner to solve, as far as a goal, or else to a `gap` in place of the problem's own.

    One that is about to be solved at some time has its seepage then, as the `moment`.
    """

    situation: Situation
    corner: int
    goal: Goal
    gap: float | None = None
    moment: Moment | None = None


class _Solved(NamedTuple):
    """A case's result and folder, and its goal unless an earlier run solved it."""

    findings: Findings
    folder: str
    goal: Goal | None


@dataclass
class CaseSolver:
    """It solves no case twice for one goal. If it `keeps` them, each is saved as it ends, for a later run.

    With no `jobs` and no scheduler, it works here and in the partner, which spares starting any workers.
    """

    options: RunOptions
    keeps: bool = False
    parallel: bool = True
    on_round: Callable[[Round], None] | None = None
    on_step: Callable[[Step], None] | None = None
    # A case whose mesh file has been read, and is that of all of these.
    meshed_as: cases.Case | None = None
    # It is told what is proved so far of each case that is solved in this process.
    on_findings: Callable[[Situation, Findings], None] | None = None
    solves: int = 0
    _known: dict[str, list[_Solved]] = field(default_factory=dict)
    _courses: Courses = field(default_factory=Courses)
    # Naming a problem with a long record takes a while.
    _last_whole: tuple[Problem, cases.Case] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if "_workers" in vars(self):
            self._workers.close()

    @cached_property
    def _maker(self) -> cases.CaseMaker:
        return cases.CaseMaker(self.options.mesh_folder, self.options.allow_shell)

    def solve(self, requests: Sequence[Request]) -> Iterator[tuple[int, CornerResult]]:
        """Each request's place among them and its case, as they end."""
        left = {index: (request, self._made(request)) for index, request in enumerate(requests)}
        shared = self.options.scheduler or (self.options.jobs or 1) > 1
        while left:
            waiting: dict[int, tuple[Request, cases.Case]] = {}
            for index, (request, made) in list(left.items()):
                if case := self._solved_before(request, made):
                    del left[index]
                    yield index, case
                elif all(made.name != other.name for _, other in waiting.values()):
                    # Of two equal cases, the second waits to see if the first will do.
                    waiting[index] = self._with_moment(request), left.pop(index)[1]
            for index, findings in (self._on_workers if shared and waiting else self._in_pairs)(waiting):
                request, made = waiting[index]
                self.solves += 1
                yield index, self._kept(request, made, findings)

    def course(self, problem: Problem) -> Course | None:
        """The seepage of a problem with times, unless `time_limit` ran out first."""
        if self._last_whole is None or self._last_whole[0] is not problem:
            self._last_whole = problem, self._case(problem, {})
        return self._courses.of(self._last_whole[1], self.on_step)

    def _with_moment(self, request: Request) -> Request:
        problem, time = request.situation.problem, request.situation.time
        if time is None or problem.analysis.times is None:
            return request
        return request._replace(moment=moment_in(self.course(problem), time))

    def _made(self, request: Request) -> cases.Case:
        effort = {"analysis.gap": request.gap} if request.gap else {}
        return self._case(request.situation.case(request.corner), effort)

    def _case(self, problem: Problem, effort: dict[str, float]) -> cases.Case:
        if self.meshed_as:
            return replace(self.meshed_as, problem=problem.changed(effort))
        return self._maker.case(problem, effort)

    @cached_property
    def _stored(self) -> StoredCases:
        return StoredCases(self.options.out / CASES)

    def _solved_before(self, request: Request, made: cases.Case) -> CornerResult | None:
        if made.name not in self._known:
            paths = self._stored.all_for(made) if self.keeps else []
            self._known[made.name] = [_Solved(store.load(it), f"{CASES}/{it.name}", None) for it in paths]
        for findings, folder, goal in reversed(self._known[made.name]):
            case = CornerResult(request.situation, findings, folder)
            if goal == request.goal or _serves(case, request.goal):
                return case
        return None

    def _kept(self, request: Request, made: cases.Case, findings: Findings) -> CornerResult:
        """Save a case's proof, if cases are kept. It replaces none, since a verdict may rest on that."""
        known, case = self._known[made.name], CornerResult(request.situation, findings, "")
        earlier = (replace(case, findings=each.findings, folder=each.folder) for each in known)
        if same := next((each for each in earlier if _gist(each) == _gist(case)), None):
            case = same
        else:
            path, taken = Path(made.name), {Path(each.folder).name for each in known}
            if self.keeps:
                found = self._stored.folder_for(made)
                path = free_name(self.options.out / CASES / made.name) if found.solved else found.path
                store.save(findings, path, lambda *_: None)
            elif taken:
                path = Path(f"{made.name}-{len(taken) + 1}")
            case = replace(case, folder=f"{CASES}/{path.name}")
        known.append(_Solved(case.findings, case.folder, request.goal))
        return case

    def _in_pairs(self, waiting: dict[int, tuple[Request, cases.Case]]) -> Iterator[tuple[int, Findings]]:
        """Two cases on a core each end sooner than one after the other on both."""
        left, parallel = list(waiting), self.parallel and self.options.jobs != 1
        while left:
            request, made = waiting[index := left.pop(0)]
            here = partial(self._here, request, made, parallel)
            if left and parallel and PARTNER.prepare(__name__):
                other = left.pop(0)
                theirs, mine = both(partial(_analysed, *waiting[other]), here, parallel)
                yield from ((index, mine), (other, theirs))
            else:
                yield index, here()

    def _here(self, request: Request, made: cases.Case, parallel: bool) -> Findings:
        def tell(step: Step) -> None:
            if self.on_step:
                self.on_step(Step(f"{request.situation.title}: {step.doing}", step.lower, step.upper))

        show = partial(self.on_findings, request.situation) if self.on_findings else None
        findings = _analysed(request, made, parallel, self.on_round, tell, show)
        if findings.stopped == "interrupted":
            raise KeyboardInterrupt
        return findings

    @cached_property
    def _workers(self) -> Workers:
        from fela.app.studies.cluster import workers_for

        return workers_for(self.options)

    def _on_workers(self, waiting: dict[int, tuple[Request, cases.Case]]) -> Iterator[tuple[int, Findings]]:
        left = iter(waiting)
        running: dict[Future[Findings | Failure], int] = {}
        while True:
            for index in islice(left, self._workers.capacity - len(running)):
                running[self._workers.submit(partial(_analysed, *waiting[index]))] = index
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                if isinstance(answer := self._workers.collect(future), Failure):
                    raise FelaError(answer.reason)
                yield running.pop(future), answer


def _serves(case: CornerResult, goal: Goal) -> bool:
    """Whether a case that was solved for some goal will do for this one."""
    findings, (low, high) = case.findings, case.judged
    if low >= goal.needed and not case.is_anchored:
        return False
    if NEEDS_SOME_LOAD in findings.warnings and (findings.status == "unstable") != goal.unloaded:
        return False
    if goal.as_given and findings.stopped == "local" and case.verdict == UNDECIDED:
        return False
    unheld = findings.problem.analysis.kind.holds_local_slips and not findings.has_local_slips
    if unheld and _is_local(findings) and not goal.as_given:
        # Its local slip was never held, which is no matter only if it stands as given.
        return low >= max(goal.enough, goal.needed)
    return findings.stopped != "decided" or goal.is_met(low, high)


def _is_local(findings: Findings) -> bool:
    """Whether its upper bound comes from a local slip. A solid has none."""
    if findings.solid:
        return False
    upper, depth = findings.claims.get(UPPER), least_depth(findings.problem, findings.layout)
    return BARE in findings.claims or bool(upper and not is_deep(findings.layout, upper.mechanism, depth))


def _gist(case: CornerResult) -> tuple[object, ...]:
    findings = case.findings
    return Reach.of(findings), case.overall, case.deep, findings.stopped, set(findings.claims)


def _analysed(
    request: Request,
    made: cases.Case,
    parallel: bool = False,
    on_round: Callable[[Round], None] | None = None,
    on_step: Callable[[Step], None] | None = None,
    on_findings: Callable[[Findings], None] | None = None,
) -> Findings:
    try:
        return analyse(
            made.problem,
            made.source,
            parallel,
            on_round,
            on_step,
            goal=request.goal,
            on_findings=on_findings,
            moment=request.moment,
        )
    except InputError as error:
        raise request.situation.problem._stage.blamed(error) from None
