"""The claims that a result can make. Each comes with `Evidence`: a number, and the fields that prove it."""

from dataclasses import dataclass, field, replace

from fela.domain.body.evidence import Evidence

# A factor of safety outside this range is reported as standing, or falling, at any strength.
SMALLEST_FACTOR, LARGEST_FACTOR = 1e-3, 1e3


@dataclass(frozen=True)
class Claim:
    """A statement about a problem. Its `title` names its evidence in a report.

    The evidence of a `kinematic` claim is a mechanism, and that of any other is stress. `side` is -1 for a
    lower bound on the result's number and 1 for an upper one. Under a domain of loads, a claim about collapse
    holds at one load `vertex`.
    """

    name: str
    title: str = field(compare=False, repr=False)
    kinematic: bool = field(default=False, compare=False, repr=False)
    side: int = field(default=0, compare=False, repr=False)
    vertex: int | None = None

    def at(self, vertex: int | None) -> "Claim":
        """The same claim at a load vertex."""
        return replace(self, vertex=vertex)

    @property
    def sort(self) -> "Claim":
        """The claim without its vertex, which is one of those below."""
        return self.at(None)

    def __str__(self) -> str:
        return self.name if self.vertex is None else f"{self.name} {self.vertex}"


Claims = dict[Claim, Evidence]

# Bounds on the multiplier at collapse, or on the factor of safety.
LOWER = Claim("lower", "Stress field of the lower bound", side=-1)
UPPER = Claim("upper", "Mechanism of the upper bound", kinematic=True, side=1)
# A slip with no thickness bounds the factor of safety. Its evidence is only a mesh.
BARE = Claim("bare", "Slip of bare ground, in closed form", kinematic=True, side=1)
# A static optimum that may lie outside the true yield surface is in equilibrium.
OPTIMUM = Claim("optimum", "Stress field of the static optimum")
# The fixed loads alone are carried, or aren't.
STANDS = Claim("stands", "Stress field under the fixed loads")
FALLS = Claim("falls", "Mechanism under the fixed loads", kinematic=True)
# They are carried with this multiple of the other loads, which may be well under the lower bound.
CARRIED = Claim("carried", "Stress field at the target")
# The multiplier at collapse is zero, to within a millionth of the least strength.
NO_CAPACITY = Claim("no_capacity", "Mechanism that shows no capacity", kinematic=True)
# Any multiple of the multiplied loads can be added.
UNLIMITED = Claim("unlimited", "Stress field that can grow without limit")

# The elastic stresses reach yield at some load vertex, and pass it at none.
ELASTIC = Claim("elastic", "Elastic stress at first yield")
# They never reach it.
UNYIELDING = Claim("unyielding", "Elastic stress that never yields")
# They are this far from the stresses of continuous displacements.
ERROR = Claim("error", "Elastic stress beside continuous displacements")
# With a self-equilibrated residual stress they are within yield. The second has the one that is on show.
SHAKEDOWN = Claim("shakedown", "Stress at the shakedown limit")
RESIDUAL = Claim("residual", "Residual stress of least energy")
# They are within yield with a residual stress that needn't be in equilibrium.
ALTERNATING = Claim("alternating", "Stress at the alternating limit")
# They shake down if only their mean counts near the singular corners.
RATCHETING = Claim("ratcheting", "Stress at the ratcheting limit")
RATCHETING_RESIDUAL = Claim("ratcheting_residual", "Residual stress of least energy, near that limit")
# The share by which the elastic stress's error may have moved the limit. Its evidence is only a mesh.
ALLOWANCE = Claim("allowance", "Allowance for the elastic stress's error", kinematic=True)
# Beyond this multiplier, no residual stress keeps the elastic stresses of `SHAKEDOWN` within yield.
KOITER = Claim("koiter", "Cycle of plastic flow at Koiter's bound", kinematic=True)
# This mechanism is only drawn, and proves nothing.
RATCHET = Claim("ratchet", "Ratcheting mechanism", kinematic=True)

# The evidence of these is the elastic stress of the fixed loads and of each load, then any residual stress.
CYCLIC = ELASTIC, UNYIELDING, SHAKEDOWN, RESIDUAL, ALTERNATING, RATCHETING, RATCHETING_RESIDUAL
# These leave the cyclic stress out near the singular corners, and have a mesh of their own.
STEADIED = RATCHETING, RATCHETING_RESIDUAL
_OF_COLLAPSE = LOWER, UPPER, BARE, OPTIMUM, STANDS, FALLS, CARRIED, NO_CAPACITY, UNLIMITED
SORTS = *_OF_COLLAPSE, *CYCLIC, ERROR, KOITER, RATCHET, ALLOWANCE


def least_upper(claims: Claims) -> Claim | None:
    """The claim of the least upper bound that has a mechanism, at whichever load vertex."""
    uppers = [claim for claim in claims if claim.sort == UPPER]
    return min(uppers, key=lambda claim: claims[claim].value, default=None)
