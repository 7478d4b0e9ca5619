"""Every picture that a result has, by name."""

from collections.abc import Callable, Collection, Iterator
from functools import cache, partial

from matplotlib.figure import Figure

from fela.base.errors import InputError
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings, overall_of, walls_shown
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.walls import walls_of
from fela.results.figures.pictures.contours.drawing import draw_contours
from fela.results.figures.pictures.contours.framing import active_points
from fela.results.figures.pictures.contours.plots import PlotMaker, contour_plots, strength_plot
from fela.results.figures.pictures.convergence import draw_convergence
from fela.results.figures.pictures.flow_net import draw_flow_net
from fela.results.figures.pictures.model import draw_model
from fela.results.figures.pictures.page import encoded, page_style
from fela.results.figures.pictures.reinforcement import draw_reinforcement
from fela.results.figures.pictures.rolling import draw_depth_profiles
from fela.results.figures.pictures.solids.block import MeshedBlock
from fela.results.figures.pictures.solids.fields import draw_cut, draw_field, draw_plan
from fela.results.figures.pictures.solids.model import draw_solid
from fela.results.figures.pictures.stress_path import draw_stress_path
from fela.results.figures.pictures.walls import draw_walls
from fela.results.store.folder import PICTURES
from fela.results.views.cuts import Cut, cut_named, middle_cuts
from fela.results.views.field_view import FieldView
from fela.results.views.fields import OVERALL_NAMES, deep_field, fields_of
from fela.results.views.strength import has_strength, strength_varies

# With no name given, a result shows the first of these that it has.
_MOST_TELLING = "residual", "deep", "overall", "mechanism", "stress", "seepage", "model"


class PlotSet:
    """A result's pictures, each of which is made only when it is asked for.

    `contours` are coloured fields, which a window can show too. `drawings` are all the others.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings, self._fields, held = findings, fields_of(findings), held_findings(findings)
        self.contours = dict(_contours(findings, self._fields, held))
        self.drawings = dict(self._models()) | dict(_drawings(findings, self._fields, held))
        # A strength that is uniform in each material says no more than the model does.
        self._only_if_asked = set() if strength_varies(findings) else {"strength"}

    def choose(self, name: str | None) -> str:
        """The name of the picture that a user asks for, or with no name, of the one that says most."""
        known = [*self.drawings, *self.contours]
        if name is None:
            return next(each for each in _MOST_TELLING if each in known)
        if name.lower() not in known:
            known.sort(key=lambda each: (*PICTURES, each).index(each))
            raise InputError(f"this result has no field '{name}'; it has: {', '.join(known)}")
        return name.lower()

    def most_telling_contours(self) -> str:
        """The name of the contour plot that says most, or "model" if there is none."""
        return next((each for each in (*_MOST_TELLING, "head") if each in self.contours), "model")

    def figure(self, name: str, cut: str | None = None) -> Figure:
        """The picture with this name, or a cut through it. Draw it and save it within `page_style`."""
        solid = self._findings.solid
        if cut is not None and not (solid and name in self.contours):
            why = f"'{name}' is no field to cut through" if solid else "only a solid can be cut"
            raise InputError(why, key="cut")
        if name in self.drawings:
            return self.drawings[name]()
        plot = self.contours[name]()
        if solid is None:
            return draw_contours(plot)
        if cut is None:
            return draw_field(plot, self.middles(name))
        return draw_cut(plot, cut_named(cut, solid, plot.panels[0].field.mesh))

    def middles(self, name: str) -> list[Cut]:
        """The cuts square to x, y and z through the middle of what moves or yields in a solid."""
        assert self._findings.solid
        return middle_cuts(self._findings.solid, *active_points(self._findings, self._fields, name))

    def _models(self) -> Iterator[tuple[str, Callable[[], Figure]]]:
        findings = self._findings
        if (solid := findings.solid) is None:
            yield "model", partial(draw_model, findings.problem, findings.layout)
            return
        meshes = [each.mesh for each in findings.claims.values()]
        block = cache(lambda: MeshedBlock.of(findings.problem, solid, meshes))
        moves = "mechanism" in self._fields
        yield "model", lambda: draw_solid(block())
        yield "plan", lambda: draw_plan(block(), self.contours["speed"]().panels[0] if moves else None)

    def draw(self, names: Collection[str]) -> dict[str, bytes]:
        """Those of these pictures that the result has, as PNG."""
        known = (self.drawings.keys() | self.contours.keys()) - self._only_if_asked
        with page_style():
            return {name: encoded(self.figure(name)) for name in names if name in known}


def _contours(
    findings: Findings, fields: dict[str, FieldView], held: Findings | None
) -> Iterator[tuple[str, PlotMaker]]:
    yield from contour_plots(findings, fields).items()
    if has_strength(findings):
        yield "strength", partial(strength_plot, findings)
    if deep := deep_findings(findings):
        yield "deep", contour_plots(deep, {"mechanism": deep_field(deep)})["mechanism"]
    if held:
        plots = contour_plots(held, fields_of(held))
        # The water is shown about the overall mechanism, and not about a local slip.
        names = OVERALL_NAMES | {"water": "water"}
        yield from ((new, plots[name]) for name, new in names.items() if name in plots)


def _drawings(
    findings: Findings, fields: dict[str, FieldView], held: Findings | None
) -> Iterator[tuple[str, Callable[[], Figure]]]:
    problem = findings.problem
    if held and (overall := overall_of(findings)):
        yield "set_aside", partial(draw_model, problem, held.layout, overall.set_aside)
    members = reinforcements_of(held or findings)
    if any(len(member.force) for member in members):
        yield "reinforcements", partial(draw_reinforcement, held or findings, members)
    if "seepage" in fields:
        yield "seepage", partial(draw_flow_net, findings)
    walls = walls_of(walled := walls_shown(findings))
    if any(len(wall.height) for wall in walls):
        yield "walls", partial(draw_walls, walled, walls)
    if "residual" in fields:
        if problem.rolling:
            yield "residual", partial(draw_depth_profiles, findings, fields["stress"], fields["residual"])
        yield "cycle", partial(draw_stress_path, findings)
    if sum({row.lower, row.upper, row.value} != {None} for row in findings.history) > 1:
        yield "convergence", partial(draw_convergence, findings)
