"""proof.npz: the fields behind every claim, exactly as checked. Keys are `claim/part/array`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.domain.geometry.layout import Hold
from fela.domain.geometry.pores import Heads
from fela.domain.mesh import Mesh

# What fela 0.1 called two of the claims.
_RENAMED = {"nil": "no_capacity", "endless": "unlimited"}


def write_claims(claims: dict[str, Evidence], path: Path, holds: Sequence[Hold] = ()) -> None:
    arrays: dict[str, Array] = {}
    for index, hold in enumerate(holds):
        arrays[f"holds/{index}"] = np.append(hold.cohesion, shapely.get_coordinates(hold.area))
    for name, evidence in claims.items():
        mesh = evidence.mesh
        parts = {
            "value": np.array(evidence.value),
            "nodes": mesh.nodes,
            "triangles": mesh.triangles,
            "region": mesh.region,
        }
        if evidence.doubt:
            parts["doubt"] = np.array(evidence.doubt)
        parts |= {f"displacements/{index}": moved for index, moved in enumerate(evidence.displacements)}
        for index, stresses in enumerate(evidence.stresses):
            parts[f"stress/{index}"] = stresses.stress
            parts |= {f"ties/{index}/{place}": forces for place, forces in enumerate(stresses.ties)}
        if mechanism := evidence.mechanism:
            parts |= {"velocity": mechanism.velocity, "seams": mechanism.interfaces}
            parts |= {f"motions/{place}": motion for place, motion in enumerate(mechanism.motions)}
            parts |= {f"parts/{place}": flows for place, flows in enumerate(mechanism.parts)}
        arrays |= {f"{name}/{part}": array for part, array in parts.items()}
    np.savez_compressed(path, allow_pickle=False, **arrays)


def write_heads(heads: Heads, path: Path) -> None:
    mesh = heads.mesh
    np.savez_compressed(path, nodes=mesh.nodes, triangles=mesh.triangles, region=mesh.region, head=heads.head)


def read_heads(path: Path) -> Heads:
    with np.load(path, allow_pickle=False) as archive:
        heads = Heads(Mesh(*(archive[part] for part in ("nodes", "triangles", "region"))), archive["head"])
    if not (np.isfinite(heads.head).all() and np.isfinite(heads.mesh.nodes).all()):
        raise ValueError("its heads aren't all numbers")
    return heads


def read_holds(path: Path) -> tuple[Hold, ...]:
    """Each is stored as its cohesion, and then the coordinates of its outline."""
    with np.load(path, allow_pickle=False) as archive:
        rows = [archive[key] for key in archive if key.startswith("holds/")]
    return tuple(Hold(shapely.Polygon(row[1:].reshape(-1, 2)), float(row[0])) for row in rows)


def read_claims(path: Path) -> dict[str, Evidence]:
    with np.load(path, allow_pickle=False) as archive:
        arrays = {key: archive[key] for key in archive if not key.startswith("holds/")}

    def series(prefix: str) -> tuple[Array, ...]:
        return tuple(
            arrays[f"{prefix}/{index}"]
            for index in range(sum(key.startswith(f"{prefix}/") for key in arrays))
        )

    claims = {}
    for name in dict.fromkeys(key.partition("/")[0] for key in arrays):
        mesh = Mesh(*(arrays[f"{name}/{part}"] for part in ("nodes", "triangles", "region")))
        stresses = tuple(
            Stresses(mesh, stress, series(f"{name}/ties/{index}"))
            for index, stress in enumerate(series(f"{name}/stress"))
        )
        mechanism = None
        if f"{name}/velocity" in arrays:
            velocities = arrays[f"{name}/velocity"], arrays[f"{name}/seams"]
            mechanism = Mechanism(mesh, *velocities, series(f"{name}/motions"), series(f"{name}/parts"))
        word, space, vertex = name.partition(" ")
        claims[_RENAMED.get(word, word) + space + vertex] = Evidence(
            float(arrays[f"{name}/value"]),
            stresses,
            mechanism,
            series(f"{name}/displacements"),
            float(arrays.get(f"{name}/doubt", 0)),
        )
    return claims
