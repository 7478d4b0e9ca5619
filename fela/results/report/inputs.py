"""The report's account of what was put in: every value that applies, defaults included."""

from collections.abc import Iterable, Iterator
from typing import Any

from fela.problem.model import Problem
from fela.problem.tables.table import Table
from fela.problem.text.dotted_keys import LISTS
from fela.results.report.markup import Markup, named_values, tag
from fela.results.text.descriptions import describe_vertex

# The name of one table of the problem, and its values as text.
Entry = tuple[str, dict[str, str]]
# A longer list would fill the page, and is in problem.toml.
_MOST_POINTS = 24


def inputs(problem: Problem) -> Iterator[Markup]:
    """A heading and a table for each part of the problem."""
    cyclic = problem.analysis.kind.cyclic
    yield from _listing("Settings", _settings(problem))
    yield from _listing("Materials, before partial factors", _materials(problem))
    if section := problem.section:
        layers = [(f"layers.{index}", _values(layer)) for index, layer in enumerate(section.layers)]
        yield from _listing("Section", [("section", _values(section, "layers")), *layers])
    idle = [] if cyclic and not problem.load_domain else ["range"]
    for name in LISTS:
        entries = ((f"{name}.{at}", _values(each, *idle)) for at, each in enumerate(getattr(problem, name)))
        yield from _listing(name.capitalize(), entries)
    yield from _listing("Seepage", ((key, _values(each)) for key, each in problem.boundaries.items()))
    if cyclic and not problem.rolling:
        vertices = range(len(problem.load_vertices()))
        yield tag("h3", "Load vertices")
        yield named_values((f"vertex {vertex}", describe_vertex(problem, vertex)) for vertex in vertices)


def _settings(problem: Problem) -> Iterator[Entry]:
    analysis = problem.analysis
    applies = {
        "polygon": analysis.solver == "highs",
        "multiply": len(analysis.kind.multiplies) > 1,
        "out_of_plane": analysis.kind.cyclic and analysis.plane == "strain",
    }
    yield "analysis", _values(analysis, *(key for key in applies if not applies[key]))
    for name in ("mesh", "partial_factors", "water", "seismic", "initial_stress", "realisation"):
        if (table := getattr(problem, name)) and (values := _values(table)):
            yield name.replace("_", " "), values


def _materials(problem: Problem) -> Iterator[Entry]:
    for name, material in problem.materials.items():
        if any(material is used for _, used in problem.zones):
            yield name, _values(material, *material.idle_keys)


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
    return {key.replace("_", " "): _text(value) for key, value in values.items() if value != []}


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
