"""Materials, one model to a file. The key `model` picks the class.

A new model is a subclass of `Material`, listed in `_Models`, with an audit of its own in
`fela.proof.check.audit.strengths`. The rest of fela asks a material questions, and never tests its name.
"""

from typing import Annotated, get_args

from fela.problem.materials.anisotropic_tresca import AnisotropicTrescaMaterial
from fela.problem.materials.base import DEFAULTS, USUAL_MODEL, Material
from fela.problem.materials.envelope import EnvelopeMaterial
from fela.problem.materials.hoek_brown import HoekBrownMaterial
from fela.problem.materials.mohr_coulomb import MohrCoulombMaterial
from fela.problem.materials.power_law import PowerLawMaterial
from fela.problem.materials.rigid import RigidMaterial
from fela.problem.materials.shansep import ShansepMaterial
from fela.problem.materials.strength import PartialFactors, Strength
from fela.problem.materials.tresca import TrescaMaterial
from fela.problem.materials.von_mises import VonMisesMaterial
from fela.problem.tables.table import TaggedBy

__all__ = ["DEFAULTS", "MODELS", "AnyMaterial", "Material", "PartialFactors", "Strength", "models_for"]

_Models = (
    MohrCoulombMaterial
    | TrescaMaterial
    | VonMisesMaterial
    | RigidMaterial
    | ShansepMaterial
    | HoekBrownMaterial
    | EnvelopeMaterial
    | AnisotropicTrescaMaterial
    | PowerLawMaterial
)
AnyMaterial = Annotated[_Models, TaggedBy("model", default=USUAL_MODEL)]
MODELS: dict[str, type[Material]] = {each.model_name(): each for each in get_args(_Models)}


def models_for(plane: str) -> str:
    """The models that can yield in a plane, in words for a message."""
    return " or ".join(f"'{name}'" for name, each in MODELS.items() if each.yields and plane in each.planes)
