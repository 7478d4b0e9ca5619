"""Running a reliability study: each sample is found in the database, or else decided and added to it."""

import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from functools import partial
from itertools import islice
from numbers import Integral

from fela.analysis.warnings.idle import idle_on
from fela.app.reliability.database import DATABASE, SampleDatabase, open_database
from fela.app.reliability.deciding import decide
from fela.app.reliability.mean_problem import mean_problem
from fela.app.reliability.outcome import FELL, STOOD, UNDECIDED, SampleOutcome
from fela.app.reliability.outputs import FILES, publish
from fela.app.reliability.probability import Probability, Reliability
from fela.app.reliability.random_problem import RandomProblem
from fela.app.studies import folder
from fela.app.studies.cases import CaseMaker
from fela.app.studies.cluster import workers_for
from fela.app.studies.options import RunOptions, require_ordinary
from fela.app.studies.workers import Failure, Workers
from fela.base import limits
from fela.base.errors import FelaError, InputError
from fela.problem.model import Problem
from fela.results.store.releases import sample_corrections

# A sample whose worker is lost is tried again, since another may have been the cause, up to so many times.
_TRIES = 3
# The seconds between lines of progress. Samples end too fast for a line each.
_PAUSE = 2.0


def run_reliability(problem: Problem, samples: int, seed: int, options: RunOptions) -> Reliability:
    """Decide whichever of the first so many samples the folder lacks, and write what they all show."""
    if not isinstance(samples, Integral) or not 1 <= samples <= limits.SAMPLES:
        raise InputError(
            f"expected a whole number from 1 to {limits.SAMPLES:,}, not {samples!r}", key="samples"
        )
    require_ordinary(problem, "a reliability study")
    sampled = RandomProblem.of(problem, seed, CaseMaker(options.mesh_folder, options.allow_shell))
    warnings = _mean_warnings(problem, sampled)
    own = folder.make_way(options.out, [name for name in FILES if options.plots or not name.endswith(".png")])
    if DATABASE not in own or not (options.out / DATABASE).exists():
        folder.publish(options.out, {DATABASE: b""})
    with open_database(options.out, sampled.digest) as database:
        corrections = sample_corrections(problem)
        if (earlier := database.upgrade(keep_samples=not corrections)) and corrections:
            warnings.append(
                f"{earlier:,} samples from an earlier version of fela are decided again. They kept no proofs "
                f"to check, and it could {'; or '.join(corrections)}."
            )
            options.say(warnings[-1])
        _fill(database, sampled, samples, options)
        return publish(sampled, int(samples), database, warnings, options)


def _mean_warnings(problem: Problem, sampled: RandomProblem) -> list[str]:
    """The warnings of the mean problem, which is refused here if it can't be analysed."""
    try:
        job = mean_problem(sampled).job
    except InputError:
        raise
    except FelaError as error:
        raise FelaError(f"The problem with its mean values can't be analysed: {error}") from None
    return [*job.layout.warnings, *job.warnings, *idle_on(problem, job.layout)]


def _fill(database: SampleDatabase, sampled: RandomProblem, samples: int, options: RunOptions) -> None:
    """Add each missing sample to the database, and tell the progress."""
    counts, due = Counter(sample.outcome for _, sample in database.first(samples)), 0.0
    if counts:
        options.say(f"{counts.total():,} samples are decided already")
    if counts.total() >= samples:
        return
    missing = (number for number in range(samples) if number not in database)
    with closing(workers_for(options)) as workers:
        for number, sample in _as_they_end(sampled, missing, workers):
            database.add(number, sample)
            counts[sample.outcome] += 1
            if time.monotonic() > due or counts.total() == samples:
                due = time.monotonic() + _PAUSE
                so_far = ", ".join(f"{counts[name]:,} {name}" for name in (FELL, STOOD, UNDECIDED))
                options.say(f"{counts.total():,} of {samples:,}: {so_far}; {Probability.of(counts)}")


def _as_they_end(
    sampled: RandomProblem, numbers: Iterator[int], workers: Workers
) -> Iterator[tuple[int, SampleOutcome]]:
    """Decide these samples on the workers, and give each with its number."""
    running: dict[Future[SampleOutcome | Failure], tuple[int, int]] = {}

    def start(number: int, tries: int) -> None:
        running[workers.submit(partial(decide, sampled, number))] = number, tries

    def keep_busy() -> None:
        for number in islice(numbers, max(workers.capacity - len(running), 0)):
            start(number, 1)

    keep_busy()
    while running:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            (number, tries), answer = running.pop(future), workers.collect(future)
            if not isinstance(answer, Failure):
                # The worker needn't wait while its answer is written to the disk.
                keep_busy()
                yield number, answer
            elif answer.other_version:
                raise FelaError(f"a sample can't be used, since {answer.reason}")
            elif answer.worker_lost and tries < _TRIES:
                start(number, tries + 1)
            else:
                yield number, SampleOutcome(UNDECIDED, reason=answer.reason)
        keep_busy()
