"""Yield criteria, one to a file."""

from fela.problem.criteria.anisotropic import AnisotropicTresca
from fela.problem.criteria.base import Criterion, Flow, Surface
from fela.problem.criteria.envelope import Envelope
from fela.problem.criteria.hoek_brown import HoekBrown
from fela.problem.criteria.mohr_coulomb import MohrCoulomb
from fela.problem.criteria.plane_stress import PlaneStressMises
from fela.problem.criteria.rigid import Rigid
from fela.problem.criteria.spatial import SpatialMises, SpatialMohrCoulomb

__all__ = [
    "AnisotropicTresca",
    "Criterion",
    "Envelope",
    "Flow",
    "HoekBrown",
    "MohrCoulomb",
    "PlaneStressMises",
    "Rigid",
    "SpatialMises",
    "SpatialMohrCoulomb",
    "Surface",
]
