"""Everything that an analysis finds."""

from dataclasses import dataclass, field

from fela.base.version import __version__
from fela.domain.geometry.layout import Layout
from fela.domain.geometry.water.pore_pressure import Heads
from fela.domain.ground import Ground
from fela.domain.seepage.quantities import Flow, flow_of
from fela.domain.solid.solid import Solid
from fela.problem.model import Problem
from fela.proof.claims import Claims
from fela.proof.numbers import Quantities
from fela.proof.proof import Proof


@dataclass(frozen=True)
class Round:
    """One mesh, and the best that is known after it. `value` is set where the result is no bound."""

    elements: int
    lower: float | None
    upper: float | None
    seconds: float
    value: float | None = None


@dataclass(frozen=True, kw_only=True)
class Findings(Quantities):
    """A result: its numbers, how the run went, and the proof. The other names are those of result.json."""

    problem: Problem = field(repr=False)
    elements: int
    seconds: float
    stopped: str
    checks: dict[str, float] = field(repr=False)
    history: tuple[Round, ...] = field(repr=False)
    warnings: tuple[str, ...]
    version: str = field(default=__version__, repr=False)
    proof: Proof = field(repr=False, compare=False)

    @property
    def tolerance(self) -> float:
        """The largest relative violation that the checker allows its fields."""
        return self.proof.standard.tolerance

    @property
    def ground(self) -> Ground:
        """The geometry as it was analysed."""
        return self.proof.ground

    @property
    def solid(self) -> Solid | None:
        """The same, if it has three dimensions."""
        return self.ground if isinstance(self.ground, Solid) else None

    @property
    def layout(self) -> Layout:
        """The same, for code that knows only the plane."""
        return self.proof.layout

    @property
    def heads(self) -> Heads | None:
        """The heads of its seepage. A solid has none."""
        return None if self.solid else self.layout.heads

    @property
    def is_held(self) -> bool:
        """Whether this is the ground with its local slips held."""
        return not self.solid and bool(self.layout.holds)

    @property
    def element_name(self) -> str:
        """What its `elements` are, in the plural."""
        return "tetrahedra" if self.solid else "triangles"

    @property
    def claims(self) -> Claims:
        """The evidence for each claim about that geometry."""
        return self.proof.claims

    @property
    def has_local_slips(self) -> bool:
        """Whether local slips were set aside, so that there is an overall result too."""
        return self.proof.held is not None


def flow_in(findings: Findings) -> Flow | None:
    """The flow of a result's seepage, if it has any."""
    return None if findings.solid else flow_of(findings.problem, findings.layout)
