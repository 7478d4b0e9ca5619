"""The checker's own reading of what undrained ground remembers, point by point."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.geometry.layout import Layout
from fela.problem.materials import Material
from fela.problem.materials.shansep import ShansepMaterial
from fela.problem.model import Problem
from fela.problem.tables.loads import Footing, LineLoad, Pressure, Traction
from fela.problem.text.names import match


def share_taken(material: Material) -> float:
    """The share of a change in stress that goes to the pore water."""
    if material.b_bar is None and material.consolidation_coefficient:
        return 1.0
    return 1.0 if isinstance(material, ShansepMaterial) and material.b_bar != 0 else material.b_bar or 0.0


def _called(problem: Problem, region: int) -> tuple[str, str | None]:
    """The names of a part's material and of itself."""
    part, names = list(problem.parts.values())[region], list(problem.materials)
    return names[match(part.material or "", names) or 0], getattr(part, "name", None)


def places_since(stages: list[tuple[Problem, Layout]], region: int) -> Iterator[tuple[int, int]]:
    """Going back to when a region of the last stage was placed: each stage, and the region that it was."""
    problem, layout = stages[-1]
    heart = shapely.get_coordinates(shapely.maximum_inscribed_circle(layout.regions[region]))[:1]
    for at, (then, old) in reversed(list(enumerate(stages))):
        (place,) = old.region_at(heart + layout.origin - old.origin)
        if place < 0 or _called(then, place) != _called(problem, region):
            return
        yield at, place


def excesses(problem: Problem, region: int, drained: Array, slack: Array) -> tuple[Array, Array]:
    """[stage, …]: the excess pore pressure, as the sum of what is left of each change; and a slack."""
    name, names = _called(problem, region)[0], list(problem.materials)
    left, found = np.zeros(len(drained)), np.zeros_like(drained)
    changes = np.diff(drained, axis=0, prepend=drained[:1])
    for at, stage in enumerate(problem.history or (), 1):
        shares = stage.consolidation if isinstance(stage.consolidation, dict) else {name: stage.consolidation}
        left *= 1 - next((it for key, it in shares.items() if match(key, names) == names.index(name)), 0)
        left[at] = share_taken(problem.materials[name])
        found[at] = np.tensordot(left, changes, 1)
    # No stage's stress counts more than once in an excess or an effective stress.
    return found, np.cumsum(slack, axis=0)


def surcharge(
    problem: Problem, layout: Layout, tops: Callable[[Array, Array], Array], x: Array, y: Array
) -> Array:
    """The downward force of the permanent loads on the top of each point's column, per unit of plan."""
    found, top = np.zeros(x.shape), shapely.points(x, tops(x, y))
    for at, load in enumerate(problem.loads):
        if not (load.permanent and isinstance(load, Pressure | Traction | LineLoad | Footing)):
            continue
        path = layout.paths[f"loads.{at}"]
        whole = shapely.multilinestrings(path)
        for (x0, y0), (x1, y1) in path:
            under = (x < x0) != (x < x1)
            side = shapely.LineString([(x0, y0), (x1, y1)])
            under[under] = shapely.dwithin(side, top[under], 100 * layout.tolerance)
            if not under.any():
                continue
            if isinstance(load, Pressure):
                share = whole.project(top[under], normalized=True)
                found[under] += np.interp(share, [0, 1], np.broadcast_to(load.value, 2))
            elif isinstance(load, Footing):
                found[under] -= load.force[1] / np.ptp(path[..., 0])
            else:
                found[under] -= load.value[1] * side.length / abs(x1 - x0)
    return found
