"""A verdict and its table of situations, in words."""

from collections.abc import Iterator
from math import inf

from fela.problem.tables.settings import TimeSpan
from fela.proof.quantities.findings import flow_in
from fela.proof.quantities.verdicts import FALLING, STANDING, UNDECIDED, Assessment, CornerResult, Reach
from fela.results.text.headlines import quantity_name
from fela.results.text.numbers import DOWN, UP, rounded
from fela.results.text.searches import ON_ELASTIC_STRESS
from fela.results.text.summary import summary
from fela.results.text.tables import aligned

# A table is read for its verdicts, and each case's own result has the rest of the figures.
_FIGURES = 4


def verdict_sentence(assessment: Assessment) -> str:
    """Whether it stands, and which situation governs."""
    if (place := assessment.worst()) is None:
        return "It is undecided, since no situation has been solved."
    case, count = assessment.cases[place], len(assessment.situations)
    if assessment.verdict is None:
        ended = case.findings.heads is not None
        return f"The seepage {'was followed to' if ended else 'has no result at'} {case.situation.title}."
    target, name = f"{case.situation.design.target:g}", quantity_name(case.findings)
    which = f" for {case.situation.title}" * case.situation.is_named
    number = f"the {name}{which} is {reach_words(assessment.stated(place[0]))}"
    number += " with local slips set aside" * assessment.sets_slips_aside(place[0])
    if assessment.verdict == STANDING:
        proved = f"{'every situation is' if count > 1 else 'it is'} proved to reach {target}"
        if any(map(assessment.sets_slips_aside, range(count))):
            proved = f"with local slips held {proved}, and no deep slip under that was found"
        return f"It stands: {proved}. {'At worst, t' if count > 1 else 'T'}{number[1:]}."
    if assessment.verdict == FALLING:
        return f"It falls: {number}, which is proved to be under {target}."
    return f"It is undecided against {target}: {number}. {_why_undecided(assessment, case)}"


def _why_undecided(assessment: Assessment, case: CornerResult) -> str:
    findings = case.findings
    if case.verdict != UNDECIDED or assessment.interrupted:
        return "Some corners weren't solved; run it again to go on."
    if findings.problem.seepage and findings.heads is None:
        return "Its seepage wasn't found."
    if not findings.problem.associated:
        return "A dilation angle under the friction angle leaves only an estimate, which proves neither."
    if findings.status == "unsupported":
        return "It isn't supported: the loads would move it as a rigid body."
    if case.may_be_held_up:
        return "It falls without the multiplied load or weight, which may hold it up; use a safety analysis."
    if case.judged.low >= case.situation.needed:
        return "It carries more than the target, but no stress field was found under less load."
    if findings.stopped in ("gap", "local"):
        return "The bounds lie either side of the target; a smaller analysis.gap may settle it."
    return f"Refinement stopped ({findings.stopped}) before the bounds settled it."


def reach_words(reach: Reach) -> str:
    low, high = _ends(reach)
    if reach.low == inf or reach.high <= 0:
        return "unlimited" if reach.low == inf else "nil"
    if low and high:
        return f"between {low} and {high}"
    return f"at least {low}" if low else f"at most {high}" if high else "not bounded"


def _ends(reach: Reach) -> list[str]:
    ends = zip(reach.ends.values(), (DOWN, UP), strict=True)
    return ["" if end is None else rounded(end, side, _FIGURES) for end, side in ends]


def factors_text(factors: dict[str, float]) -> str:
    return ", ".join(f"{name} {factor:g}" for name, factor in factors.items())


def situation_rows(assessment: Assessment) -> list[dict[str, str]]:
    """A row of text for each situation, with the bounds that it is judged by."""
    worst, rows = assessment.worst(), []
    for index, row in enumerate(assessment.rows):
        lower, upper = _ends(assessment.stated(index))
        notes = {
            "governs": row.verdict and worst is not None and worst[0] == index and len(assessment.rows) > 1,
            "local slips set aside": assessment.sets_slips_aside(index),
            row.status.replace("_", " "): row.folder and row.status not in ("converged", "gap_not_reached"),
            "not solved": row.folder is None,
        }
        rows.append(
            {
                "stage": row.stage or "",
                "time": "" if row.time is None else f"{row.time:.12g}",
                "combination": row.combination or "",
                "worst factors": factors_text(row.factors),
                "lower": lower,
                "upper": upper,
                "verdict": row.verdict or "",
                "note": "; ".join(words for words, holds in notes.items() if holds),
            }
        )
    return rows


def water_rows(assessment: Assessment) -> list[dict[str, str]]:
    """For each stage or time: any seepage's balance and error, and each piezometer's pore pressure."""
    rows = {}
    for index, situation in enumerate(assessment.situations):
        row, case = {}, next(filter(None, assessment.corners(index)), None)
        if case and assessment.problem.is_transient and (flow := flow_in(case.findings)) and flow.volumes:
            row = {name: f"{volume:.4g}" for name, volume in flow.volumes.items()}
            row |= {
                "imbalance": f"{flow.imbalance:.0e}",
                "error in u": f"{flow.error:.2g}" if flow.error else "",
            }
        for each in assessment.piezometers:
            row[f"u at {each.name}"] = "" if (read := each.pore_pressure[index]) is None else f"{read:.4g}"
        if row:
            time = "" if situation.time is None else f"{situation.time:.12g}"
            rows[situation.stage, time] = {"stage": situation.stage or "", "time": time} | row
    names = dict.fromkeys(name for row in rows.values() for name in row)
    return [{name: row.get(name, "") for name in names} for row in rows.values()]


def combination_rows(assessment: Assessment) -> list[dict[str, str]]:
    """Every factor of each combination."""
    rows: dict[str, dict[str, str]] = {}
    for situation in assessment.situations:
        if combination := situation.combination:
            row = rows.setdefault(combination.name, {"combination": combination.name})
            row |= {
                "÷ c′": f"{combination.cohesion:g}",
                "÷ tan φ": f"{combination.friction:g}",
                "÷ su": f"{combination.undrained_strength or combination.cohesion:g}",
                "÷ result": f"{combination.resistance:g}",
            }
            for action in situation.actions:
                row[f"× {action.name}"] = " or ".join(f"{each:g}" for each in sorted(action.factors))
    return list(rows.values())


def scope(assessment: Assessment) -> Iterator[str]:
    """What the verdict does and doesn't cover."""
    problem, situations = assessment.problem, assessment.situations
    if problem.analysis.kind.cyclic:
        yield ON_ELASTIC_STRESS
    if problem.is_transient and assessment.verdict:
        sought = isinstance(problem.analysis.times, TimeSpan)
        yield "The bounds are for the computed pore pressure at these times alone. " + (
            "The worst was looked for between them, which is no proof that none is worse."
            if sought
            else "To look for the worst, give analysis.times = { end = … }."
        )
    if any(each.combination for each in situations):
        corners = sum(len(each.corners) for each in situations)
        yield (
            f"Each action takes whichever of its factors is worse: {len(assessment.cases)} of {corners} "
            "corners were solved. 'gravity' is the weight of ground and water together."
        )
        if problem.walls or problem.reinforcements:
            yield "The capacities of walls, ties and reinforcement are taken as design values, as given."
    if any(each.resistance != 1 for each in situations):
        yield "The bounds in the table are divided by the factor on the result. A case's own are not."
    if problem.design and problem.design.code:
        yield "The factors are the code's recommended ones. Check them against your national annex."
        if any(each.problem.seismic for each in situations):
            yield "These combinations are for persistent situations, and not for an earthquake."
    if any(row.overall for row in assessment.rows) and situations[0].design.local_slips != "count":
        yield (
            "Where local slips are set aside, the verdict is for the held ground and the lowest deep slip "
            'found. Each is listed with its case; design.local_slips = "count" judges them too.'
        )


def _other_slips(assessment: Assessment) -> Iterator[str]:
    """The local slips of the situations that don't govern, whose own results aren't printed."""
    worst = assessment.worst()
    for index, row in enumerate(assessment.rows):
        if row.overall and row.upper and worst and worst[0] != index:
            title = assessment.situations[index].title
            yield f"  Set aside for {title}: a local slip with F at most {rounded(row.upper, UP, _FIGURES)}"


def situations_summary(assessment: Assessment, warnings: tuple[str, ...]) -> list[str]:
    """The verdict, the tables, the governing case's own summary, and the warnings."""
    lines = [verdict_sentence(assessment)]
    if assessment.verdict and (len(assessment.situations) > 1 or assessment.situations[0].combination):
        lines += ["", aligned(situation_rows(assessment)), *_other_slips(assessment)]
    for rows in filter(None, (water_rows(assessment), combination_rows(assessment))):
        lines += ["", aligned(rows)]
    lines += scope(assessment)
    if place := assessment.worst():
        case = assessment.cases[place]
        own = [line for line in summary(case.findings) if not line.startswith("Warning: ")]
        lines += [
            "",
            f"The {'case that governs' if assessment.verdict else 'last case'} is "
            f"{case.situation.title}, in {case.folder}:",
            *own,
        ]
    return lines + [f"Warning: {warning}" for warning in warnings]
