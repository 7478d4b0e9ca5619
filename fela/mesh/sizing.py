"""Choosing element sizes and fans: for the first mesh, and from each element's share of the error."""

import numpy as np

from fela.arrays import Array, norm
from fela.mesh.fans import WIDEST_RAY, Corner, Fan
from fela.mesh.generate import Sizing
from fela.mesh.mesh import Mesh

EQUILATERAL = 3**0.5 / 4
import os
RAYS = float(os.environ.get("RAYS", 1.5))
POWER = float(os.environ.get("POWER", 0.6))
RAYPOW = float(os.environ.get("RAYPOW", 1.0))
RAD = float(os.environ.get("RAD", 1.0))
LO = float(os.environ.get("LO", 0.3))
HI = float(os.environ.get("HI", 16))


def size_for(area: float | Array, elements: float | Array) -> Array:
    return np.sqrt(area / elements / EQUILATERAL)


def _most_rays(corner: Corner, elements: float) -> float:
    return RAYS * elements**0.5 * corner.angle / np.pi


def uniform(corners: list[Corner], area: float, size: float) -> Sizing:
    """One size throughout, with full fans shared among the corners that are open enough to need one."""
    elements = area / (EQUILATERAL * size**2)
    wide = [corner for corner in corners if corner.angle > np.radians(100)]
    fans = []
    for corner in corners:
        rays = _most_rays(corner, elements) / len(wide) ** 0.5 if corner in wide else 0
        rays = max(rays, corner.angle / WIDEST_RAY)
        fans.append(Fan(corner, rays, min(corner.room, rays * size / corner.angle)))
    return Sizing(size, fans)


def children(error: Array, elements: float) -> Array:
    """How many new triangles each old one should become, for this many in all."""
    wanted = (error / error.max()) ** POWER + 1e-9
    for _ in range(20):
        wanted = np.clip(wanted * elements / wanted.sum(), LO, HI)
    return wanted


def adapted(mesh: Mesh, corners: list[Corner], error: Array, elements: float) -> Sizing:
    """Sizes that spread the error evenly over about this many triangles."""
    wanted = children(error, elements)
    logs = np.log(size_for(mesh.areas, wanted))
    weights = np.repeat(wanted, 3)
    nodes = mesh.triangles.ravel()
    sizes = np.exp(np.bincount(nodes, weights * np.repeat(logs, 3)) / np.bincount(nodes, weights))
    fans = []
    for corner in corners:
        centre = norm(mesh.nodes - corner.point).argmin()
        blades = (mesh.triangles == centre).any(axis=1)
        rays = blades.sum() * wanted[blades].mean() ** RAYPOW
        rays = max(min(rays, _most_rays(corner, elements)), corner.angle / WIDEST_RAY)
        rim = np.setdiff1d(mesh.triangles[blades], centre)
        around = np.isin(mesh.triangles, rim).any(axis=1) & ~blades
        local = size_for(mesh.areas[around].sum(), wanted[around].sum()) if around.any() else sizes[centre]
        fans.append(Fan(corner, rays, min(corner.room, RAD * rays * float(local) / corner.angle)))
    return Sizing(mesh.extent / 3, fans, (mesh, sizes))
