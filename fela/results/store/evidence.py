"""The .npz files: the fields behind every claim, exactly as checked, and the heads of a seepage.

In proof.npz a key is `claim/part`, where a claim is its name and then any load vertex, as in "upper 3".
overall.npz has the same for the held ground, and also `slip N/part` and `holds/N`.
"""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import shapely

from fela.base.arrays import Array
from fela.domain.body.evidence import Evidence, Mechanism, Stresses
from fela.domain.geometry.layout import Hold
from fela.domain.geometry.water.pore_pressure import Account, Heads
from fela.domain.mesh import Mesh
from fela.domain.simplex import TRIANGLE
from fela.proof.claims import SORTS, Claim, Claims

Arrays = dict[str, Array]
_HOLDS, _SLIP = "holds", "slip"
_SORTS = {claim.name: claim for claim in SORTS}


def write_claims(claims: Claims, path: Path) -> None:
    """Write each claim's number, mesh and fields."""
    _write(path, _flattened({str(claim): _parts_of(evidence) for claim, evidence in claims.items()}))


def read_claims(path: Path, renamed: Mapping[str, str]) -> Claims:
    """The stored claims. `renamed` gives today's name for any that had another."""
    arrays = _read(path)
    return {_claim(name, renamed): _evidence(arrays, name) for name in _names(arrays)}


def write_overall(holds: tuple[Hold, ...], claims: Claims, slips: tuple[Evidence, ...], path: Path) -> None:
    """A hold is stored as its cohesion, and then the coordinates of its outline."""
    rows = (np.append(hold.cohesion, shapely.get_coordinates(hold.area)) for hold in holds)
    groups = {_HOLDS: {str(index): row for index, row in enumerate(rows)}}
    groups |= {str(claim): _parts_of(evidence) for claim, evidence in claims.items()}
    groups |= {f"{_SLIP} {index}": _parts_of(slip) for index, slip in enumerate(slips)}
    _write(path, _flattened(groups))


def read_overall(path: Path) -> tuple[tuple[Hold, ...], Claims, tuple[Evidence, ...]]:
    """The holds, the claims about the held ground, and the slips of the ground as given."""
    arrays = _read(path)
    rows = [row for key, row in arrays.items() if key.startswith(f"{_HOLDS}/")]
    holds = tuple(Hold(shapely.Polygon(row[1:].reshape(-1, 2)), float(row[0])) for row in rows)
    found = {name: _evidence(arrays, name) for name in _names(arrays)}
    slips = tuple(found.pop(name) for name in list(found) if name.startswith(_SLIP))
    if not found:
        raise LookupError("it has no overall bound")
    return holds, {_claim(name, {}): evidence for name, evidence in found.items()}, slips


def write_heads(heads: Heads, path: Path) -> None:
    """Write a seepage's mesh and heads."""
    account = {"account": np.array(heads.account)} if heads.account else {}
    _write(path, _mesh_parts(heads.mesh) | {"head": heads.head} | account)


def read_heads(path: Path) -> Heads:
    """The stored heads of a seepage, which must all be finite."""
    arrays = _read(path)
    heads = Heads(
        _mesh(arrays), arrays["head"], Account(*arrays["account"].tolist()) if "account" in arrays else None
    )
    if not (np.isfinite(heads.head).all() and np.isfinite(heads.mesh.nodes).all()):
        raise ValueError("its heads aren't all numbers")
    return heads


def _claim(stored: str, renamed: Mapping[str, str]) -> Claim:
    """The claim with a stored name. An unknown one is kept, for the checker to refuse."""
    found = re.fullmatch(r"(\w+)(?: (0|[1-9][0-9]*))?", stored)
    if not (found and (sort := _SORTS.get(renamed.get(found[1], found[1])))):
        return Claim(stored, stored)
    return sort.at(None if found[2] is None else int(found[2]))


def _parts_of(evidence: Evidence) -> Arrays:
    parts = {"value": np.array(evidence.value)} | _mesh_parts(evidence.mesh)
    if evidence.doubt:
        parts["doubt"] = np.array(evidence.doubt)
    parts |= {f"displacements/{index}": moved for index, moved in enumerate(evidence.displacements)}
    for index, stresses in enumerate(evidence.stresses):
        parts[f"stress/{index}"] = stresses.stress
        parts |= {f"deep/{index}": np.array(stresses.deep)} if stresses.deep else {}
        parts |= {f"ties/{index}/{place}": forces for place, forces in enumerate(stresses.ties)}
    if mechanism := evidence.mechanism:
        parts |= {"velocity": mechanism.velocity, "seams": mechanism.interfaces}
        parts |= {f"motions/{place}": motion for place, motion in enumerate(mechanism.motions)}
        parts |= {f"parts/{place}": flows for place, flows in enumerate(mechanism.parts)}
    return parts


def _evidence(arrays: Arrays, name: str) -> Evidence:
    def series(part: str) -> tuple[Array, ...]:
        count = sum(key.startswith(f"{name}/{part}/") for key in arrays)
        return tuple(arrays[f"{name}/{part}/{index}"] for index in range(count))

    mesh, mechanism = _mesh(arrays, f"{name}/"), None
    stresses = tuple(
        Stresses(mesh, each, series(f"ties/{at}"), float(arrays.get(f"{name}/deep/{at}", 0)))
        for at, each in enumerate(series("stress"))
    )
    if f"{name}/velocity" in arrays:
        velocities = arrays[f"{name}/velocity"], arrays[f"{name}/seams"]
        mechanism = Mechanism(mesh, *velocities, series("motions"), series("parts"))
    value, doubt = float(arrays[f"{name}/value"]), float(arrays.get(f"{name}/doubt", 0))
    return Evidence(value, stresses, mechanism, series("displacements"), doubt)


def _mesh_parts(mesh: Mesh) -> Arrays:
    name = "triangles" if mesh.simplex == TRIANGLE else "tetrahedra"
    return {"nodes": mesh.nodes, name: mesh.elements, "region": mesh.region}


def _mesh(arrays: Arrays, prefix: str = "") -> Mesh:
    name = "tetrahedra" if f"{prefix}tetrahedra" in arrays else "triangles"
    return Mesh(*(arrays[prefix + part] for part in ("nodes", name, "region")))


def _flattened(groups: dict[str, Arrays]) -> Arrays:
    return {f"{name}/{part}": array for name, parts in groups.items() for part, array in parts.items()}


def _names(arrays: Arrays) -> list[str]:
    """The stored name of each claim or slip."""
    return [name for name in dict.fromkeys(key.partition("/")[0] for key in arrays) if name != _HOLDS]


def _write(path: Path, arrays: Arrays) -> None:
    np.savez_compressed(path, allow_pickle=False, **arrays)


def _read(path: Path) -> Arrays:
    with np.load(path, allow_pickle=False) as archive:
        return dict(archive)
