"""The yield criteria that several models share. A model's own is in its file."""

from fela.problem.criteria.base import Criterion, PlasticFlow, Surface
from fela.problem.criteria.curve import CurvedCriterion
from fela.problem.criteria.envelope import Envelope
from fela.problem.criteria.mohr_coulomb import MohrCoulomb
from fela.problem.criteria.plane_stress import PlaneStressMises
from fela.problem.criteria.rigid import Rigid
from fela.problem.criteria.solid import SolidMises, SolidMohrCoulomb
from fela.problem.criteria.spatial import SpatialMises, SpatialMohrCoulomb, coulomb_in

__all__ = [
    "Criterion",
    "CurvedCriterion",
    "Envelope",
    "MohrCoulomb",
    "PlaneStressMises",
    "PlasticFlow",
    "Rigid",
    "SolidMises",
    "SolidMohrCoulomb",
    "SpatialMises",
    "SpatialMohrCoulomb",
    "Surface",
    "coulomb_in",
]
