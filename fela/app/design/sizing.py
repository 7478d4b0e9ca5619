"""Running a design search over one key or two, and keeping what it proves."""

import re
from collections.abc import Mapping, Sequence
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from fela.app.design.answer import DesignSearch
from fela.app.design.search import KeySearch, Threshold, Trial, is_whole
from fela.app.result import Verified
from fela.app.studies import folder
from fela.app.studies.corners import CaseSolver
from fela.app.studies.options import RunOptions, require_points
from fela.app.studies.table import as_csv
from fela.base.errors import InputError
from fela.base.version import __version__
from fela.problem.model import Problem
from fela.results.figures.png import as_png
from fela.results.store import ownership, record
from fela.results.store.folder import RESULT
from fela.results.store.releases import Record
from fela.results.store.searches import ENDS, SEARCH
from fela.results.text.headlines import quantity_name

_TABLE, _PLOT = "design.csv", "design.png"
_END_FOLDER = re.compile(rf"({'|'.join(ENDS)})(-\d+)?")
# Bounds that are any closer would take hours, and ends that are further apart say nothing.
_TOLERANCES = 1e-4, 1.0


def run_design(
    problem: Problem,
    find: Mapping[str, Sequence[float]],
    tolerance: float,
    points: int,
    options: RunOptions,
    keeps: bool,
) -> DesignSearch:
    """Search the last key of `find`, at each of so many values of any other. It is saved if it `keeps`."""
    *along, (key, ends) = _ranges(find)
    if not _TOLERANCES[0] <= tolerance <= _TOLERANCES[1]:
        raise InputError("expected a share from {:g} to {:g}".format(*_TOLERANCES), key="tolerance")
    problem = problem if problem.design else problem.changed({"design": {}})
    settings = [{name: value} for name, span in along for value in _spread(problem, name, span, points)]
    if keeps:
        if (options.out / RESULT).exists():
            raise InputError("holds a result; give the search a folder of its own", file=options.out)
        folder.make_way(options.out, [SEARCH, _TABLE, _PLOT])
    with CaseSolver(options, keeps) as solver:
        found = [
            KeySearch(problem.changed(it), key, ends, tolerance, solver).run() for it in settings or [{}]
        ]

    entries = [_entry(each, f"-{at}" * bool(along)) for at, each in enumerate(found, 1)]
    stored = _heading(found[0].trials[0], key, ends, tolerance) | {"solves": solver.solves}
    if along:
        curve = [{"at": it[along[0][0]]} | entry for it, entry in zip(settings, entries, strict=True)]
        stored |= {"stands": None, "falls": None, "governing": None, "along": along[0][0], "curve": curve}
    else:
        stored |= entries[0] | {"trials": list(map(_trial_row, found[0].trials))}
    stored = record.with_seal(stored | {"warnings": _warnings(found, tolerance)})
    if keeps:
        _save(problem, found, entries, stored, options)
    results = [
        None if along or not end else Verified.of(end.assessment) for end in (found[0].stands, found[0].falls)
    ]
    numbers = stored["stands"], stored["falls"], stored["governing"], solver.solves
    listed = tuple(stored.get("curve", ())), tuple(stored["warnings"])
    return DesignSearch(
        key, *numbers, *listed, options.out if keeps else None, results[0], results[1], stored
    )


def _ranges(find: Mapping[str, Sequence[float]]) -> list[tuple[str, tuple[float, float]]]:
    if not 1 <= len(find) <= 2 or len({key.strip().lower() for key in find}) < len(find):
        raise InputError("expected one key and its range, or two different ones", key="find")
    for key, ends in find.items():
        numbers = isinstance(ends, Sequence) and all(isinstance(it, Real) and isfinite(it) for it in ends)
        if not numbers or len(set(ends)) != 2 or len(ends) != 2:
            raise InputError(f"expected a range of two different numbers, not {ends!r}", key=key)
    return [(key.strip(), (float(ends[0]), float(ends[1]))) for key, ends in find.items()]


def _spread(problem: Problem, key: str, ends: tuple[float, float], points: int) -> list[float]:
    require_points(points, 2)
    values = [float(f"{value:.12g}") for value in np.linspace(*ends, points)]
    return list(dict.fromkeys(map(round, values))) if is_whole(problem, key) else values


def _heading(trial: Trial, key: str, ends: tuple[float, float], tolerance: float) -> Record:
    findings, target = trial.case.findings, trial.case.situation.design.target
    asked = {"key": key, "range": list(ends), "tolerance": tolerance, "target": target}
    return {"format": record.FORMAT, "version": __version__, "quantity": quantity_name(findings)} | asked


def _entry(found: Threshold, suffix: str) -> Record:
    """One search's ends, and the situation that falls first or else comes nearest to it."""
    ends, governing = {"stands": found.stands, "falls": found.falls}, None
    if (end := found.falls or found.stands) and (place := end.assessment.worst()):
        row = end.assessment.rows[place[0]]
        governing = {
            "stage": row.stage,
            "time": row.time,
            "combination": row.combination,
            "factors": row.factors,
        }
    folders = {name: end and name + suffix for name, end in ends.items()}
    return {name: end and end.value for name, end in ends.items()} | {
        "governing": governing,
        "folders": folders,
    }


def _trial_row(trial: Trial) -> dict[str, Any]:
    case, situation = trial.case, trial.case.situation
    names = {"stage": situation.stage, "combination": situation.combination and situation.combination.name}
    ends = case.stated.over(situation.resistance).ends
    return {"value": trial.value} | names | ends | {"verdict": case.verdict, "folder": case.folder}


def _warnings(found: list[Threshold], tolerance: float) -> list[str]:
    warnings = []
    for each in found:
        if each.stands and each.falls and not each.close:
            warnings.append(
                f"The ends {each.stands.value:g} and {each.falls.value:g} are further apart than "
                f"{tolerance:g} of their mean, since the values between them couldn't be decided."
            )
        if not (each.stands and each.falls) and (open_ := [it for it in each.trials if it.is_hopeless]):
            warnings.append(f"At {open_[-1].value:g} it couldn't be decided. Solve it there to see why.")
    return warnings


def _save(
    problem: Problem, found: list[Threshold], entries: list[Record], stored: Record, options: RunOptions
) -> None:
    """The ends are saved first, so that design.json never names one that isn't there."""
    for each, entry in zip(found, entries, strict=True):
        for name, end in zip(ENDS, (each.stands, each.falls), strict=True):
            if end:
                plots = options.plots and "curve" not in stored and end is (each.stands or each.falls)
                Verified.of(end.assessment).save(options.out / entry["folders"][name], plots=plots)
    named = {name for entry in entries for name in entry["folders"].values()}
    for stale in sorted(options.out.glob(f"*/{RESULT}")):
        if _END_FOLDER.fullmatch(stale.parent.name) and stale.parent.name not in named:
            ownership.set_aside(stale.parent)
    rows = stored.get("trials") or [
        {stored["along"]: it["at"]} | {f"{stored['key']} {end}": it[end] for end in ENDS}
        for it in stored["curve"]
    ]
    picture = None
    if options.plots:
        from fela.results.figures.charts.searches import draw_search

        picture = as_png(draw_search(problem.title, stored))
    folder.publish(
        options.out, {SEARCH: record.as_json(stored).encode(), _TABLE: as_csv(rows), _PLOT: picture}
    )
    ownership.remove_report(options.out)
