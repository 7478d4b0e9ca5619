"""These are seven model tests of a sheet pile in a slope of cement-treated clay, in N and cm.

The measurements are by Zhenglin Wu, Yasushi Sasaki and Osamu Kusakabe: Tables 1 to 4 of "A study on
lateral bearing capacity of sheet pile in clay slope".
"""

from dataclasses import dataclass

from fela.mechanisms.subgrade import SubgradePile

# The paper's sheet and clay, which all the tests share. The means are over the seven.
WIDTH = 25.0
EMBEDMENT = 39.0
EXPOSED_HEIGHT = 19.0
UNIT_WEIGHT = 0.0136
MEAN_MODULUS = 46.7
# The paper states 11.0 kPa for all seven, but its Table 4 follows from 10.78 kPa, which is 0.11 kgf/cm².
MEAN_COHESION = 1.078


@dataclass(frozen=True)
class Experiment:
    """An experiment is one test at its ultimate load: the `force` on the sheet, and what was measured."""

    number: int
    slope: float
    bending_stiffness: float
    toe: str
    cohesion: float
    modulus: float
    force: float
    displacement: float
    plastic_depth: float
    resultant: float

    @property
    def load(self) -> float:
        """The load is the force per unit length of the sheet."""
        return self.force / WIDTH

    def pile(self) -> SubgradePile:
        """Return the test as a pile, with the open inputs that suit these seven best.

        It is no blind prediction.

        The springs are those of a strip 1 cm wide, the load is at the top of the sheet, and the plastic
        pressure is fixed at the measured plastic depth.
        """
        return SubgradePile(
            slope=self.slope,
            cohesion=MEAN_COHESION,
            unit_weight=UNIT_WEIGHT,
            bending_stiffness=self.bending_stiffness,
            embedment=EMBEDMENT,
            subgrade_modulus=MEAN_MODULUS,
            load_height=EXPOSED_HEIGHT,
            reference_depth=self.plastic_depth,
            toe=self.toe,
        )


EXPERIMENTS = (
    Experiment(1, 30, 31350, "hinged", 1.35, 40, 274.4, 1.20, 10.0, 15.19),
    Experiment(2, 40, 31350, "hinged", 1.30, 52, 240.1, 1.20, 10.0, 8.82),
    Experiment(3, 50, 31350, "hinged", 1.20, 37, 175.4, 1.10, 7.0, 6.17),
    Experiment(4, 40, 31350, "free", 0.65, 24, 186.6, 0.95, 9.5, 8.92),
    Experiment(5, 50, 31350, "free", 0.82, 32, 166.6, 1.20, 12.0, 10.29),
    Experiment(6, 30, 105800, "hinged", 1.24, 66, 274.4, 0.30, 7.0, 11.66),
    Experiment(7, 40, 105800, "hinged", 1.40, 76, 235.2, 0.70, 11.0, 10.00),
)
