"""A result as `fela` exports it, and opening or checking a stored one. None of this loads a solver."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fela.app import preloads
from fela.base.arrays import Array
from fela.base.errors import InputError
from fela.base.process.interrupts import Grace
from fela.base.process.partner import PARTNER, both
from fela.domain.seepage.quantities import Flow
from fela.proof.quantities.blocks import Block, blocks_of
from fela.proof.quantities.extent import Extent
from fela.proof.quantities.findings import Findings, flow_in
from fela.proof.quantities.overall import Overall, mechanism_of, overall_of
from fela.proof.quantities.piezometers import PiezometerResult, own_piezometers
from fela.proof.quantities.reinforcement import ReinforcementResult, reinforcements_of
from fela.proof.quantities.solid_extent import SolidExtent
from fela.proof.quantities.verdicts import Assessment, SituationResult
from fela.proof.quantities.walls import WallResult, walls_of
from fela.results import store
from fela.results.figures.result_pictures import time_picture, write_pictures
from fela.results.store import record, situations
from fela.results.store.folder import PICTURES, TIME_PICTURE
from fela.results.store.recheck import recheck
from fela.results.store.searches import is_search, recheck_search
from fela.results.text.situations import situations_summary
from fela.results.text.summary import summary
from fela.results.views.export import pyvista_mesh, write_fields
from fela.results.views.profile import profile
from fela.results.views.series import write_situations

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.figure import Figure
    from pyvista import UnstructuredGrid

# The pictures that this process draws, in about the time that the second one takes for the rest.
_DRAWN_HERE = (
    "model",
    "plan",
    "seepage",
    "set_aside",
    "overall_stress",
    "walls",
    "reinforcements",
    "cycle",
    "convergence",
)


class Result(Findings):
    """The outcome of an analysis. Its public attributes are the keys of result.json, and `problem`."""

    @property
    def format(self) -> int:
        """The format of result.json."""
        return record.FORMAT

    @property
    def analysis(self) -> str:
        """The type of analysis, such as "safety"."""
        return self.problem.analysis.type

    @property
    def solver(self) -> str:
        """The solver that the problem asked for."""
        return self.problem.analysis.solver

    @property
    def walls(self) -> tuple[WallResult, ...]:
        """Each wall's diagrams, tie forces and hinges, in the problem's order."""
        return walls_of(self)

    @property
    def reinforcements(self) -> tuple[ReinforcementResult, ...]:
        """Each reinforcement's forces and mode of failure, in the problem's order."""
        return reinforcements_of(self)

    @property
    def blocks(self) -> tuple[Block, ...]:
        """How each rigid block that no support holds moves, and the resultant on its base."""
        return blocks_of(self)

    @property
    def mechanism(self) -> Extent | SolidExtent | None:
        """Where the ground moves in the upper bound's mechanism."""
        return mechanism_of(self)

    @property
    def overall(self) -> Overall | None:
        """The factor of safety with the local slips held, if the mechanism is one."""
        return overall_of(self)

    @property
    def seepage(self) -> Flow | None:
        """The flow, its imbalance, and where and how steeply it leaves the ground."""
        return flow_in(self)

    @property
    def piezometers(self) -> tuple[PiezometerResult, ...]:
        """Each piezometer's head and pore pressure, in each situation."""
        return own_piezometers(self)

    @property
    def verdict(self) -> str | None:
        """With stages, times or a design: "stands", "falls" or "undecided"."""
        return None

    @property
    def situations(self) -> tuple[SituationResult, ...]:
        """With stages, times or a design: a row for each stage or time, and combination."""
        return ()

    @property
    def governing(self) -> "Result":
        """The result of the ordinary problem that governs, which is this one unless it has situations."""
        return self

    def profile(
        self, start: Sequence[float], end: Sequence[float], field: str = "stress", points: int = 201
    ) -> dict[str, Array]:
        """The "stress", "residual", "mechanism", "strength" or "seepage" on a line: NaN outside the body."""
        return profile(self, start, end, field, points)

    def fields(self, name: str = "stress") -> "UnstructuredGrid":
        """A whole field as a PyVista mesh, with the arrays of the file NAME.vtu. "strength" is one too."""
        return pyvista_mesh(self.governing, name)

    def plot(
        self,
        field: str | None = None,
        *,
        save: str | Path | None = None,
        at: Sequence[float] | None = None,
        cut: str | None = None,
        ax: "Axes | Sequence[Axes] | Array | None" = None,
        vmin: float | None = None,
        vmax: float | None = None,
        levels: int | Sequence[float] | Array | None = None,
        cmap: "str | Colormap | None" = None,
        colorbar: "bool | Axes" = True,
        xlim: Sequence[float] | None = None,
        ylim: Sequence[float] | None = None,
        mirror: bool | str = False,
        mesh: bool = False,
        symbols: bool = True,
        smooth: bool = True,
    ) -> Any:
        """Show a picture, save it, or draw it on the Matplotlib axes `ax`, which are then given back.

        An unknown field lists the known ones. With situations it is of the case that governs, or is "time".
        `at` is the point for the "cycle" picture of a shakedown result. `cut` is a plane through a solid,
        such as "z=1.5". The rest are for contours of a field:

        ax          axes, or a list of them for a picture's panels in turn
        vmin, vmax  the range of the colours
        levels      the number of equal bands, or a list of their edges
        cmap        a Matplotlib colour map, or its name
        colorbar    whether to add one, or the axes to put it in
        xlim, ylim  the part to show
        mirror      add the image in the line of symmetry: True, or the side, "left" or "right"
        mesh        draw the elements' edges
        symbols     draw the loads, supports, structures and arrows
        smooth      average the stress's jumps between the elements of one material
        """
        from fela.results.figures.pictures.display import plot
        from fela.results.figures.pictures.on_axes.options import PlotOptions

        options = PlotOptions(
            vmin=vmin, vmax=vmax, levels=levels, cmap=cmap, colorbar=colorbar, xlim=xlim, ylim=ylim,
            mirror=mirror, mesh=mesh, symbols=symbols, smooth=smooth,
        )  # fmt: skip
        plot(self.governing, self._times(), field, None if save is None else Path(save), at, cut, ax, options)
        return ax

    def _times(self) -> "Callable[[], Figure] | None":
        """What draws the situations against their times, if there are any."""
        return None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, as result.json holds it."""
        return record.to_record(self)

    def save(self, folder: str | Path, *, plots: bool = True) -> "Result":
        """Write a result folder. Gives this result, with a warning added if pictures couldn't be drawn.

        The proof is saved first. Ctrl-C raises `Interrupted` once that is safe, and costs only the pictures.
        """
        folder = Path(folder)
        with Grace() as grace:
            grace.begin()
            store.make_way(folder, self.problem, plots)
            self._store(folder)
        if grace.pressed:
            raise Interrupted(self)
        try:
            failures = store.add_pictures(self.governing, folder, self._write_pictures) if plots else ()
            return replace(self, warnings=(*self.warnings, *failures)) if failures else self
        except KeyboardInterrupt:
            raise Interrupted(self) from None

    def _store(self, folder: Path) -> None:
        store.save(self, folder, write_fields)

    def _write_pictures(self, findings: Findings, folder: Path) -> list[str]:
        return _write_all_pictures(findings, folder)

    def __str__(self) -> str:
        return "\n".join(summary(self))

    def _repr_html_(self) -> str:
        from fela.results.report.notebook import notebook_html

        return notebook_html(self)


def _of_governing(name: str) -> Any:
    return property(lambda result: getattr(result.governing, name))


@dataclass(frozen=True, kw_only=True)
class Verified(Result):
    """A result with situations. Its bounds are their least, and the rest is the governing one's."""

    assessment: Assessment = field(repr=False, compare=False)

    @classmethod
    def of(cls, assessment: Assessment) -> "Verified":
        return cls(**vars(situations.as_findings(assessment)), assessment=assessment)

    @property
    def verdict(self) -> str | None:
        return self.assessment.verdict

    @property
    def piezometers(self) -> tuple[PiezometerResult, ...]:
        return self.assessment.piezometers

    @property
    def situations(self) -> tuple[SituationResult, ...]:
        return self.assessment.rows

    @property
    def governing(self) -> Result:
        return Result(**vars(situations.governing_case(self.assessment).findings))

    walls, reinforcements, blocks = map(_of_governing, ("walls", "reinforcements", "blocks"))
    mechanism, overall, seepage = map(_of_governing, ("mechanism", "overall", "seepage"))
    profile = _of_governing("profile")

    def _times(self) -> "Callable[[], Figure] | None":
        from fela.results.figures.charts.times import draw_times

        return partial(draw_times, self.assessment) if self.assessment.has_times else None

    def to_dict(self) -> dict[str, Any]:
        return situations.to_record(self.assessment)

    def _store(self, folder: Path) -> None:
        situations.save(self.assessment, folder, write_situations)

    def _write_pictures(self, findings: Findings, folder: Path) -> list[str]:
        picture, failures = time_picture(self.assessment)
        if picture:
            (folder / TIME_PICTURE).write_bytes(picture)
        return [*super()._write_pictures(findings, folder), *failures]

    def __str__(self) -> str:
        return "\n".join(situations_summary(self.assessment, self.warnings))

    def _repr_html_(self) -> str:
        from fela.results.report.situations import notebook_html

        return notebook_html(self.assessment)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve` or `Result.save`. `result` holds the best checked bounds so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def load_result(folder: str | Path) -> Result:
    """Open a stored result as it stands. `check_result` proves it."""
    if is_search(folder := Path(folder)):
        raise InputError(
            "holds a design search; its results are in the folders stands and falls", file=folder
        )
    if situations.has_situations(folder):
        return Verified.of(situations.load_assessment(folder))
    return Result(**vars(store.load(folder)))


def check_result(folder: str | Path) -> list[str]:
    """Prove a stored result again from its fields, with no solver. Gives whatever is wrong."""
    if is_search(folder := Path(folder)):
        return recheck_search(folder)
    return situations.recheck_assessment(folder) if situations.has_situations(folder) else recheck(folder)


def _write_all_pictures(findings: Findings, folder: Path) -> list[str]:
    """Write the pictures and give any warnings. The second process helps, if it has imported Matplotlib."""
    others = [name for name in PICTURES if name not in _DRAWN_HERE]
    theirs, mine = both(
        partial(write_pictures, findings, folder.absolute(), others),
        partial(write_pictures, findings, folder, _DRAWN_HERE),
        PARTNER.started_on(preloads.DRAWING),
    )
    return list(dict.fromkeys(mine + theirs))
