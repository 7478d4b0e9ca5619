"""A first mesh of a solid that is in plane strain: its section's own triangles, fans and all, drawn out."""

import numpy as np

from fela.base.errors import FelaError
from fela.domain.geometry.layout import lay_out
from fela.domain.mesh import Mesh, tidy
from fela.domain.meshing.triangles import TriangleMesher
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem

# A prism's three tetrahedra, from its corners 0 to 2 in order of number, and 3 to 5 beyond those.
_IN_A_PRISM = np.array([[0, 1, 2, 5], [0, 1, 4, 5], [0, 3, 4, 5]])
# The triangles asked for. The section's fans and details make it more.
_TRIANGLES = 30


def swept(problem: Problem, solid: Solid) -> Mesh | None:
    """It is None if anything has a limited extent or an end is no roller. Gmsh's then does better."""
    entries = *problem.regions, *problem.loads, *problem.supports
    limited = any(getattr(each, key, None) for each in entries for key in ("across", "plan"))
    if limited or not problem.solid or set(problem.solid.ends) != {"roller"}:
        return None
    try:
        layout = lay_out(problem)
        section = TriangleMesher.of(problem, layout).first(_TRIANGLES)
    except FelaError:
        return None
    plane = np.pad(section.nodes + layout.origin - solid.origin[:2], ((0, 0), (0, 1)))
    nodes = np.vstack([plane + np.array([0, 0, z - solid.origin[2]]) for z in (0, problem.solid.width)])
    # Each side of a prism is then cut from its lower number, alike in both that share it.
    triangles = np.sort(section.triangles)
    elements = np.hstack([triangles, triangles + len(plane)])[:, _IN_A_PRISM].reshape(-1, 4)
    mesh = tidy(nodes, elements, section.region.repeat(3))
    return mesh if solid.fits(mesh) else None
