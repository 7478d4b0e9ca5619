"""Small files of each kind. Most hold a 2 × 1 block: a square of clay, then two triangles of sand."""

import numpy as np

from fela.base.arrays import cross, norm
from fela.problem.readers.reading import checked_source

POINTS = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0)]
# Each element's Gmsh type, group and nodes.
ELEMENTS = [(1, 7, 1, 2), (1, 7, 2, 3), (3, 1, 1, 2, 5, 4), (2, 2, 2, 3, 6), (2, 2, 2, 6, 5)]
NAMES = [(1, 7, "base"), (2, 1, "clay"), (2, 2, "sand")]
SIZES = {"clay": 1, "sand": 1, "base": 2}

INP = """*Heading
** A block
*Node, nset=all
1, 0., 0.
2, 1., 0.
3, 2., 0.
4, 0., 1.
5, 1., 1.
6, 2., 1.
*Element, type=CPE4R, elset=clay
1, 1, 2, 5, 4
*Element, type=CPE3
2, 2, 3, 6
3, 2, 6, 5
*Elset, elset=sand, generate
2, 3, 1
*Nset, nset=base
1, 2, 3,
"""

GEO = """size = 0.5;
Point(1) = {0, 0, 0, size}; Point(2) = {1, 0, 0, size}; Point(3) = {2, 0, 0, size};
Point(4) = {0, 1, 0, size}; Point(5) = {1, 1, 0, size}; Point(6) = {2, 1, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 6}; Line(4) = {6, 5};
Line(5) = {5, 4}; Line(6) = {4, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Physical Surface("clay", 1) = {1};
Physical Surface("sand", 2) = {2};
Physical Curve("base", 7) = {1, 2};
"""


def msh(points=POINTS, elements=ELEMENTS, names=NAMES):
    sections = {
        "PhysicalNames": [f'{dimension} {number} "{name}"' for dimension, number, name in names],
        "Nodes": [" ".join(map(str, (label, *point))) for label, point in enumerate(points, 1)],
        "Elements": [
            " ".join(map(str, (label, kind, 2, group, 1, *nodes)))
            for label, (kind, group, *nodes) in enumerate(elements, 1)
        ],
    }
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"]) for name, lines in sections.items()
    )


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def written_by_gmsh(folder, name, script=GEO, partitions=0, dimension=2, **options):
    from fela.base.process.gmsh_session import gmsh_model

    with gmsh_model({f"Mesh.{option}": value for option, value in options.items()}) as gmsh:
        gmsh.merge(str(write(folder, "script.geo", script)))
        gmsh.model.mesh.generate(dimension)
        if partitions:
            gmsh.model.mesh.partition(partitions)
        gmsh.write(str(folder / name))
    return folder / name


def read_here(reader, path):
    """What `read_source` gives, without the cost of starting a child process."""
    return checked_source(reader(path))


def areas(source):
    corners = source.nodes[source.triangles]
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def sizes(source):
    """The area or the length of each group."""
    lengths = {name: norm(np.diff(source.nodes[pairs], axis=1)).sum() for name, pairs in source.lines.items()}
    return lengths | {name: areas(source)[members].sum() for name, members in source.areas.items()}
