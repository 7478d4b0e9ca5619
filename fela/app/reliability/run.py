"""Running a reliability study: each sample is found in the ledger, or else decided and written to it."""

import hashlib
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from functools import partial
from numbers import Integral

from fela.analysis.warnings.idle import idle_on
from fela.app.reliability import ledger
from fela.app.reliability.ledger import LEDGER, Ledger
from fela.app.reliability.shared import Setting, shared
from fela.app.reliability.summary import FILES, publish
from fela.app.reliability.tally import Probability, Reliability, counted
from fela.app.reliability.trial import UNDECIDED, Outcome, decide
from fela.app.studies import folder
from fela.app.studies.cases import Reader
from fela.app.studies.cluster import workers_for
from fela.app.studies.options import Options
from fela.app.studies.workers import KILLED, Workers
from fela.base import limits
from fela.base.errors import FelaError, InputError
from fela.problem.model.files import as_toml
from fela.problem.model.problem import Problem
from fela.results.store.releases import sample_corrections

# A sample whose worker is lost is tried again, since another may have been the cause, up to so many times.
_TRIES = 3
# The seconds between lines of progress.
_PAUSE = 2.0


def run_reliability(problem: Problem, samples: int, seed: int, options: Options) -> Reliability:
    if not isinstance(samples, Integral) or not 1 <= samples <= limits.SAMPLES:
        raise InputError(f"samples: expected a whole number from 1 to {limits.SAMPLES:,}, not {samples!r}")
    setting = _setting(problem, seed, options)
    try:
        job = shared(setting).job
    except InputError:
        raise
    except FelaError as error:
        raise FelaError(f"The problem with its mean values can't be analysed: {error}") from None
    known = folder.claim(options.out, [name for name in FILES if options.plots or not name.endswith(".png")])
    if LEDGER not in known or not (options.out / LEDGER).exists():
        folder.publish(options.out, {LEDGER: b""})
    with ledger.opened(options.out, setting.digest) as book:
        warnings = [*job.layout.warnings, *job.warnings, *idle_on(problem, job.layout)]
        corrected = sample_corrections(problem)
        if (earlier := book.adopt(trusted=not corrected)) and corrected:
            warnings.append(
                f"{earlier:,} samples from an earlier version of fela are decided again. They kept no proofs "
                f"to check, and it could {'; or '.join(corrected)}."
            )
            options.say(warnings[-1])
        counts = Counter(outcome.outcome for _, outcome in book.first(samples))
        if counts:
            options.say(f"{counts.total():,} samples are decided already")
        if counts.total() < samples:
            with closing(workers_for(options)) as workers:
                _decide_all(setting, samples, book, workers, counts, options)
        return publish(setting, int(samples), book, warnings, options)


def _setting(problem: Problem, seed: int, options: Options) -> Setting:
    analysis = problem.analysis
    if not analysis.kind.bounds_collapse:
        raise InputError(
            f"analysis.type: a reliability study needs 'limit' or 'safety', not '{analysis.type}'"
        )
    if problem.realisation:
        raise InputError("realisation: this problem is one sample already")
    problem.sample(0, seed)
    # A limit on the time would make an outcome depend on the machine.
    case = Reader(options.home, options.allow_shell).case(problem, {"analysis.time_limit": None})
    words = dict.fromkeys(("title", "project", "author", "date", "units"), "")
    essence = as_toml(case.problem.changed(words | ({"mesh.file": "mesh"} if case.source else {})))
    digest = hashlib.sha256(f"{seed} {case.mesh_digest} {essence}".encode()).hexdigest()
    return Setting(digest, int(seed), case.problem, case.source)


def _decide_all(
    setting: Setting, samples: int, book: Ledger, workers: Workers, counts: Counter[str], options: Options
) -> None:
    waiting: Iterator[int] = (number for number in range(samples) if book.outcome(number) is None)
    running: dict[Future[Outcome | str], tuple[int, int]] = {}
    due = 0.0

    def start(number: int, tries: int = 1) -> None:
        running[workers.submit(partial(decide, setting, number))] = number, tries

    while True:
        while len(running) < workers.room and (number := next(waiting, None)) is not None:
            start(number)
        if not running:
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            (number, tries), answer = running.pop(future), workers.collect(future)
            if answer == KILLED and tries < _TRIES:
                start(number, tries + 1)
                continue
            if isinstance(answer, str) and answer.startswith("its worker has fela"):
                raise FelaError(f"a sample can't be used, since {answer}")
            outcome = Outcome(UNDECIDED, reason=answer) if isinstance(answer, str) else answer
            book.add(number, outcome)
            counts[outcome.outcome] += 1
        if counts and (time.monotonic() > due or counts.total() == samples):
            due = time.monotonic() + _PAUSE
            options.say(f"{counts.total():,} of {samples:,}: {counted(counts)}; {Probability.of(counts)}")
