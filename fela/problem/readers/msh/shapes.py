"""This table gives the shape of each of Gmsh's types of element."""

from fela.base.errors import InputError
from fela.problem.readers.cells import OTHER_SOLID, SOLIDS, Shape

# By Gmsh's number for the type: a point, then lines, triangles, quadrilaterals and tetrahedra up to order 5,
# and the other solids up to order 2.
_SHAPES = {
    15: Shape(1, 1),
    **{kind: Shape(2, order + 1, order) for order, kind in enumerate((1, 8, 26, 27, 28), 1)},
    **{2: Shape(3, 3), 9: Shape(3, 6, 2), 20: Shape(3, 9, 3), 21: Shape(3, 10, 3), 22: Shape(3, 12, 4)},
    **{23: Shape(3, 15, 4), 24: Shape(3, 15, 5), 25: Shape(3, 21, 5)},
    **{3: Shape(4, 4), 16: Shape(4, 8, 2), 10: Shape(4, 9, 2), 39: Shape(4, 12, 3), 36: Shape(4, 16, 3)},
    **{40: Shape(4, 16, 4), 37: Shape(4, 25, 4), 41: Shape(4, 20, 5), 38: Shape(4, 36, 5)},
    **{4: SOLIDS[4], 11: SOLIDS[10], 29: Shape(4, 20, 3, True), 30: Shape(4, 35, 4, True)},
    **{31: Shape(4, 56, 5, True), 5: SOLIDS[8], 17: SOLIDS[20], 12: SOLIDS[27], 6: SOLIDS[6]},
    **{18: SOLIDS[15], 13: SOLIDS[18], 7: SOLIDS[5], 19: SOLIDS[13], 14: SOLIDS[14]},
}
_HIGHER_SOLIDS = {90, 91, 92, 93, 118, 119}


def shape_of(kind: int) -> Shape:
    if kind in _HIGHER_SOLIDS:
        raise InputError(OTHER_SOLID.format(kind) + ", of order 1 or 2")
    if kind not in _SHAPES:
        raise InputError(f"$Elements has an element of unknown type {kind}")
    return _SHAPES[kind]
