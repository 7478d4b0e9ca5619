"""Elastic constants, as compliance matrices."""

from typing import Self

import numpy as np
from pydantic import model_validator

from fela.base.arrays import Array
from fela.problem.tables.table import Number, Positive, Table


class Orthotropic(Table):
    """The ground is orthotropic along x, y and z, with εj = −poisson_ij σi / young_i under σi alone. Left
    out, the constants along z make the horizontal plane isotropic, as in bedded ground."""

    young_x: Positive
    """Young's modulus along x (stress)."""
    young_y: Positive
    """Young's modulus along y (stress)."""
    poisson_xy: Number
    """Poisson's ratio: εy = −poisson_xy σx / young_x under σx alone."""
    shear_modulus: Positive
    """The shear modulus in the plane (stress)."""
    young_z: Positive | None = None
    """Young's modulus along z (stress). Default: `young_x`."""
    poisson_xz: Number | None = None
    """Poisson's ratio for εz under σx. Default: `poisson_xy`."""
    poisson_zy: Number | None = None
    """Poisson's ratio for εy under σz. Default: `poisson_xy`."""

    @model_validator(mode="after")
    def _definite_in_plane(self) -> Self:
        limit = (self.young_x / self.young_y) ** 0.5
        if abs(self.poisson_xy) >= limit:
            raise ValueError(
                "the constants aren't positive definite, so some stress would store negative energy: "
                f"|poisson_xy| must be under √(young_x / young_y) = {limit:.6g}"
            )
        return self

    def normal_compliance(self) -> Array:
        """Strains (εx, εy, εz) per unit of (σx, σy, σz)."""
        young_z = self.young_z or self.young_x
        xy = -self.poisson_xy / self.young_x
        xz = -(self.poisson_xy if self.poisson_xz is None else self.poisson_xz) / self.young_x
        zy = -(self.poisson_xy if self.poisson_zy is None else self.poisson_zy) / young_z
        return np.array([[1 / self.young_x, xy, xz], [xy, 1 / self.young_y, zy], [xz, zy, 1 / young_z]])

    def spatial_compliance(self) -> Array:
        """Strains (εx, εy, γ, εz) per unit of (σx, σy, τ, σz)."""
        matrix = np.diag([0, 0, 1 / self.shear_modulus, 0])
        matrix[np.ix_([0, 1, 3], [0, 1, 3])] = self.normal_compliance()
        return matrix

    def compliance(self, plane: str) -> Array:
        """Strains (εx, εy, γ) per unit of (σx, σy, τ), with no σz in plane stress and otherwise no εz."""
        normal = self.normal_compliance()
        matrix = np.diag([0, 0, 1 / self.shear_modulus])
        matrix[:2, :2] = normal[:2, :2]
        if plane != "stress":
            matrix[:2, :2] -= np.outer(normal[:2, 2], normal[:2, 2]) / normal[2, 2]
        return matrix


def isotropic(young: float, poisson: float) -> Orthotropic:
    shear_modulus = young / (2 * (1 + poisson))
    return Orthotropic(young_x=young, young_y=young, poisson_xy=poisson, shear_modulus=shear_modulus)
