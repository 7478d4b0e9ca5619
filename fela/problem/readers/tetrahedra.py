"""This module reduces a file's solid cells, of any shape and order, to a source of tetrahedra."""

import numpy as np

from fela.base.arrays import Array, norm
from fela.base.errors import InputError
from fela.base.space import in_full, longest_edges, volumes_of
from fela.problem.readers.cells import FACES, Cells, LabelIndex, Shape, refuse_above_limit
from fela.problem.readers.faces import places_among, sides, surfaces_through
from fela.problem.readers.source import Source
from fela.problem.readers.triangulation import CURVED, checked_coordinates, distinct, rounding_warnings

# A node that is within this share of a cell's size from a line or a plane was only rounded.
_ROUNDED = 1e-4
_WARPED = "The mesh has warped element faces, each of which is taken as two flat triangles."
_LOOSE = "The mesh has surface elements that lie on no solid one, and add no ground."
_TWO_MEANINGS = (
    "The name '{name}' has two meanings. As a surface it is taken as the elements or sides; "
    "for the node set, ask for 'nset:{name}'."
)


def as_solid_source(cells: Cells) -> Source:
    """Reduce cells to distinct tetrahedra of positive volume, on their corner nodes."""
    if cells.points.shape[1] != 3:
        raise InputError("the nodes of solid elements need three coordinates")
    place = LabelIndex(np.arange(len(cells.points)) if cells.labels is None else cells.labels, "node")
    solids = [(shape, place(nodes)) for shape, nodes in cells.blocks if shape.dimension == 3]
    flat = [nodes[:, [0, 1, 2, shape.corners - 1]] for shape, nodes in cells.blocks if shape.dimension == 2]
    faces = _halved(place(np.vstack([np.empty((0, 4), dtype=np.int64), *flat])))
    pieces, owners = _cut_into_tetrahedra(solids)
    kept, piece_of = distinct(pieces)
    refuse_above_limit(len(kept), "tetrahedra")

    volumes, surfaces = {}, {}
    for (dimension, name), parts in cells.groups.items():
        if dimension == 3:
            volumes[name] = np.unique(piece_of[np.isin(owners, np.concatenate(parts))])
        elif dimension == 2 and len(triangles := _proper(faces[np.concatenate(parts)])):
            surfaces[name] = triangles[distinct(triangles)[0]]
    used = np.zeros(len(cells.points), dtype=bool)
    used[np.concatenate([each.ravel() for each in (pieces, *surfaces.values())])] = True
    points, tetrahedra = np.asarray(cells.points, dtype=float), pieces[kept]
    nodes = checked_coordinates(points[used])
    inverted = volumes_of(points[tetrahedra]) < 0
    tetrahedra[inverted] = tetrahedra[inverted][:, [0, 2, 1, 3]]

    rings = np.vstack([block[:, FACES[shape.corners]].reshape(-1, 4) for shape, block in solids])
    rings = rings[_all_different(rings)]
    notes = rounding_warnings(cells.points[used], np.ptp(nodes, axis=0).max())
    notes += [CURVED] * any(_curved(shape, points[block]) for shape, block in solids if shape.order > 1)
    notes += [_WARPED] * _warped(points[rings])
    notes += [_LOOSE] * bool((places_among(_proper(faces), sides(tetrahedra)) < 0).any())
    sets = {name: place(labels) for name, labels in cells.node_sets.items()}
    sets = {name: set_[used[set_]] for name, set_ in sets.items()}
    marked, doubts = surfaces_through(sets, points, tetrahedra, _halved(rings))
    for name, surface in marked.items():
        if name not in surfaces:
            surfaces[name] = surface
            notes += [
                f"The surface that node set '{name}' marks misses its node at {in_full(points[node])}."
                for node in np.setdiff1d(sets[name], surface)[:1]
            ]
        elif len(np.setxor1d(sets[name], surfaces[name])):
            surfaces[f"nset:{name}"] = surface
            notes.append(_TWO_MEANINGS.format(name=name))

    renumbered, named = np.cumsum(used) - 1, {3: volumes, 2: surfaces}
    return Source(
        nodes,
        np.empty((0, 3), dtype=np.int64),
        volumes,
        {name: renumbered[triangles] for name, triangles in surfaces.items()},
        {key: name for key, name in cells.numbers.items() if name in named.get(key[0], ())},
        warnings=tuple(dict.fromkeys(cells.warnings + notes + doubts)),
        tetrahedra=renumbered[tetrahedra],
    )


def _cut_into_tetrahedra(solids: list[tuple[Shape, Array]]) -> tuple[Array, Array]:
    """Return tetrahedra, and the place of the cell that each is from.

    A cell's lowest-numbered node is joined to the halves of its faces. Each face is halved from its own
    lowest node, so the two cells that share it agree.
    """
    pieces, owners, start = [], [], 0
    for shape, block in solids:
        corners, places = block[:, : shape.corners], start + np.arange(len(block))
        start += len(block)
        if shape.corners > 4:
            bases = _halved(corners[:, FACES[shape.corners]].reshape(-1, 4)).reshape(-1, 3)
            cell = np.arange(len(block)).repeat(2 * len(FACES[shape.corners]))
            cones = np.column_stack([bases, corners.min(axis=1)[cell]])
            real = _all_different(cones)
            # A cell that is collapsed to nothing keeps its flat pieces, to be refused for them.
            real |= ~np.isin(cell, cell[real])
            corners, places = cones[real], places[cell[real]]
        pieces.append(corners)
        owners.append(places)
    return np.vstack(pieces), np.concatenate(owners)


def _halved(rings: Array) -> Array:
    """Return [face, half, corner] from rings of four nodes. A triangle's has a node repeated."""
    turns = np.where(_all_different(rings), rings.argmin(axis=1), 0)
    return np.take_along_axis(rings, (turns[:, None] + [0, 1, 2, 0, 2, 3]) % 4, axis=1).reshape(-1, 2, 3)


def _all_different(cells: Array) -> Array:
    return np.diff(np.sort(cells, axis=1), axis=1).min(axis=1) > 0


def _proper(halves: Array) -> Array:
    """Return the halves that are triangles."""
    triangles = halves.reshape(-1, 3)
    return triangles[_all_different(triangles)]


def _warped(rings: Array) -> bool:
    return bool((6 * np.abs(volumes_of(rings)) > _ROUNDED * longest_edges(rings) ** 3).any())


def _curved(shape: Shape, points: Array) -> bool:
    """Tell whether a mid-edge node is on none of its cell's edges. Each format has its own order of them."""
    rings = np.array(FACES[shape.corners])
    pairs = np.stack([rings, np.roll(rings, -1, axis=1)], axis=-1).reshape(-1, 2)
    edges = pairs[pairs[:, 0] < pairs[:, 1]]
    along = points[:, shape.corners : shape.corners + len(edges) * (shape.order - 1)]
    straight = np.zeros(along.shape[:2], dtype=bool)
    for start, end in points[:, edges, None].transpose(1, 2, 0, 3, 4):
        straight |= norm(np.cross(end - start, along - start)) < _ROUNDED * norm(end - start) ** 2
        straight |= (along == start).all(axis=-1)
    return not straight.all()
