"""The report's account of what was put in: every value that applies, defaults included."""

from collections.abc import Iterable, Iterator
from typing import Any

from fela.problem.model import Problem
from fela.problem.tables.table import Table
from fela.problem.text.dotted_keys import LISTS
from fela.results.report.markup import Markup, named_values, tag
from fela.results.text.descriptions import describe_vertex
from fela.results.text.factors import strong_materials

# The name of one table of the problem, and its values as text.
Entry = tuple[str, dict[str, str]]
# A longer list would fill the page, and is in problem.toml.
_MOST_POINTS = 24


def inputs(problem: Problem, solid: bool = False) -> Iterator[Markup]:
    """A heading and a table for each part of the problem."""
    cyclic = problem.analysis.kind.cyclic
    yield from _listing("Settings", _settings(problem, solid))
    yield from _pairs("Parameters", [(name, _text(value)) for name, value in problem.parameters.items()])
    tables = {key: each for key, each in problem._stated().items() if isinstance(each, dict | list)}
    yield from _pairs("Formulas", list(_formulas(tables | {"history": None, "stages": None})))
    yield from _listing("Design", _design(problem))
    yield from _listing("Materials, before partial factors", _materials(problem))
    if section := problem.section:
        layers = [(f"layers.{index}", _values(layer)) for index, layer in enumerate(section.layers)]
        yield from _listing("Section", [("section", _values(section, "layers")), *layers])
    idle = [] if cyclic and not problem.load_domain else ["range"]
    # Only a rigid region has a roughness.
    smooth = ["roughness"] * all(each.yields for each in problem.used_materials.values())
    for name in LISTS:
        left_out = idle + smooth * (name == "regions")
        entries = ((f"{name}.{at}", _values(it, *left_out)) for at, it in enumerate(getattr(problem, name)))
        yield from _listing(name.capitalize(), entries)
    if history := problem.history:
        earlier = "stage" if len(history) == 1 else f"{len(history)} stages"
        yield tag(
            "p", f"Undrained ground remembers the {earlier} before this one: see history in problem.toml."
        )
    yield from _listing("Seepage", ((key, _values(each)) for key, each in problem.boundaries.items()))
    if cyclic and not problem.rolling:
        vertices = range(len(problem.load_vertices()))
        yield tag("h3", "Load vertices")
        yield named_values((f"vertex {vertex}", describe_vertex(problem, vertex)) for vertex in vertices)


def _settings(problem: Problem, solid: bool) -> Iterator[Entry]:
    analysis = problem.analysis
    applies = {
        "polygon": analysis.solver == "highs",
        "multiply": len(analysis.kind.multiplies) > 1,
        "out_of_plane": analysis.kind.cyclic and analysis.plane == "strain" and not solid,
        "plane": not solid,
        "min_depth": not solid,
    }
    yield "analysis", _values(analysis, *(key for key in applies if not applies[key]))
    for name in ("solid", "mesh", "partial_factors", "water", "seismic", "initial_stress", "realisation"):
        if (table := getattr(problem, name)) and (values := _values(table, *["kz"] * (not solid))):
            yield name.replace("_", " "), values


def _materials(problem: Problem) -> Iterator[Entry]:
    return (
        (name, _values(each, "colour", *each.idle_keys, *each.tolerated()))
        for name, each in strong_materials(problem).items()
    )


def _design(problem: Problem) -> Iterator[Entry]:
    if design := problem.design:
        yield "design", _values(design, "combinations")
        yield from ((each.name, _values(each, "name")) for each in design.combinations)


def _formulas(stated: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each formula in some plain data, with its dotted key."""
    if isinstance(stated, dict | list):
        for name, each in stated.items() if isinstance(stated, dict) else enumerate(stated):
            yield from _formulas(each, f"{key}.{name}" if key else str(name))
    elif isinstance(stated, str) and stated.startswith("="):
        yield key, stated


def _pairs(heading: str, rows: list[tuple[str, str]]) -> Iterator[Markup]:
    if rows:
        yield tag("h3", heading)
        yield named_values(rows)


def _listing(heading: str, entries: Iterable[Entry]) -> Iterator[Markup]:
    """A heading over a row for each entry, or nothing if there are none."""

    def cell(values: dict[str, str]) -> Markup:
        spans = (tag("span", tag("i", key), f" {value}", css_class="value") for key, value in values.items())
        return tag("div", *spans)

    if rows := [(name, cell(values)) for name, values in entries]:
        yield tag("h3", heading)
        yield named_values(rows)


def _values(table: Table, *left_out: str) -> dict[str, str]:
    values = table.model_dump(mode="json", exclude_none=True, exclude=set(left_out))
    return {key.replace("_", " "): _text(value) for key, value in values.items() if value not in ([], {})}


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_text(each)}" for key, each in value.items() if each is not None)
    if not isinstance(value, list):
        return str(value)
    if value and not isinstance(value[0], list | dict):
        return f"({', '.join(map(_text, value))})"
    shown, rest = "; ".join(map(_text, value[:_MOST_POINTS])), len(value) - _MOST_POINTS
    return f"{shown} and {rest:,} more, in problem.toml" if rest > 0 else shown
