"""Each random number must stand for a number of the problem, and their correlations must be possible."""

from collections.abc import Iterator

import numpy as np

from fela.base.errors import Fault, InputError, suggestion
from fela.problem.definition import Definition
from fela.problem.tables.random_numbers import GREATEST_COV, Random, correlation_matrix, place_of
from fela.problem.text.dotted_keys import looked_up
from fela.problem.text.names import match

_SETTINGS = "format", "analysis", "mesh", "random", "correlations", "realisation"


def random_faults(problem: Definition) -> list[Fault]:
    data = problem._numbers() if problem.random else {}
    found: list[Fault] = []
    seen = set()
    for index, entry in enumerate(problem.random):
        try:
            steps, mean = looked_up(data, entry.key)
        except InputError as error:
            found.append(Fault(f"random.{index}.key", str(error)))
            continue
        found += _entry(problem, f"random.{index}", entry, steps, mean)
        for word in (".".join(steps), entry.name):
            if word and word in seen:
                found.append(Fault(f"random.{index}", f"'{word}' is used twice"))
            seen.add(word)
    if problem.realisation and not all(entry.correlation_length for entry in problem.random):
        found.append(Fault("realisation", "it sets only fields; make a sample with 'fela run --sample'"))
    return found or list(_correlations(problem))


def _entry(problem: Definition, key: str, entry: Random, steps: list[str], mean: object) -> Iterator[Fault]:
    if steps[0] in _SETTINGS or not isinstance(mean, float):
        yield Fault(f"{key}.key", f"'{entry.key}' must be one number of the model that is given in the file")
    elif (entry.cov is None) == (entry.std is None):
        yield Fault(key, "give either 'cov' or 'std'")
    elif mean == 0 and entry.cov:
        yield Fault(f"{key}.key", f"'{entry.key}' is 0, and a cov is a share of the mean; give 'std' instead")
    elif mean == 0 and entry.correlation_length:
        yield Fault(f"{key}.key", f"'{entry.key}' is 0, and a field needs a mean over 0")
    elif entry.std and entry.distribution == "lognormal" and entry.std > GREATEST_COV * abs(mean):
        yield Fault(
            f"{key}.std",
            f"a lognormal's is at most {GREATEST_COV} times its mean, which is {mean:g}; "
            "choose the distribution 'normal' or 'uniform'",
        )
    elif steps[0] == "materials" and steps[1] not in [
        name for name, it in problem.materials.items() if any(it is each for _, each in problem.zones)
    ]:
        yield Fault(f"{key}.key", f"no ground is made of '{steps[1]}'")
    elif entry.correlation_length is None:
        if entry.cell_size:
            yield Fault(f"{key}.cell_size", "only a field has cells, and that needs a 'correlation_length'")
    elif entry.cell_size and np.greater(entry.cell_size, entry.correlation_length).any():
        yield Fault(
            f"{key}.cell_size", "can't be more than the correlation_length, whose place it would take"
        )
    elif cause := _why_no_field(problem, steps):
        yield Fault(f"{key}.correlation_length", cause)


def _why_no_field(problem: Definition, steps: list[str]) -> str | None:
    """Say why the number at these steps of a dotted key can't be a random field, if it can't."""
    if steps[0] != "materials" or steps[2] not in ("cohesion", "friction_angle"):
        return "only a material's cohesion or friction_angle can be a field"
    name, names = steps[1], list(problem.materials)
    if any(it.dry and match(it.dry, names) == names.index(name) for it in problem.materials.values()):
        return f"'{name}' is another material's 'dry', which can't be a field"
    if problem.materials[name].dilation_angle is not None:
        return "a material with a dilation_angle can't have a field"
    if any(it.grips_by_strength for it in problem.reinforcements):
        return "beside a field, each pile needs its 'lateral_capacity'"
    if not problem.analysis.kind.bounds_collapse:
        return "only 'limit' and 'safety' take a field"
    return None


def _correlations(problem: Definition) -> Iterator[Fault]:
    entries, pairs = problem.random, []
    for index, each in enumerate(problem.correlations):
        one, other = places = [place_of(word, entries) for word in each.between]
        if one is None or other is None:
            word, known = each.between[places.index(None)], [it.name or it.key for it in entries]
            yield Fault(
                f"correlations.{index}.between",
                f"nothing random is named '{word}'; {suggestion(word, known)}",
            )
            return
        if one == other or {one, other} in pairs:
            yield Fault(
                f"correlations.{index}.between",
                "needs two different numbers, whose correlation isn't given twice",
            )
        elif (entries[one].correlation_length, entries[one].cell_size) != (
            entries[other].correlation_length,
            entries[other].cell_size,
        ):
            yield Fault(
                f"correlations.{index}",
                "a field can only be correlated with one of the same lengths and cells",
            )
        pairs.append({one, other})
    # A correlation of 1 gives an eigenvalue of 0, which rounding may leave just under it.
    if pairs and (least := np.linalg.eigvalsh(correlation_matrix(entries, problem.correlations))[0]) < -1e-12:
        yield Fault(
            "correlations", f"they can't hold together, since their matrix has an eigenvalue of {least:.2g}"
        )
