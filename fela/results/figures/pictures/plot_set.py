"""Every picture that a result has, by name."""

from collections.abc import Callable, Collection
from functools import partial

from matplotlib.figure import Figure

from fela.base.errors import InputError
from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import deep_findings, held_findings, overall_of, walls_shown
from fela.proof.quantities.reinforcement import reinforcements_of
from fela.proof.quantities.walls import walls_of
from fela.results.figures.pictures.cycle import draw_cycle
from fela.results.figures.pictures.forces import draw_forces
from fela.results.figures.pictures.graphs import draw_convergence, draw_depths, draw_walls
from fela.results.figures.pictures.maps import draw_plate
from fela.results.figures.pictures.model import draw_model
from fela.results.figures.pictures.net import draw_net
from fela.results.figures.pictures.panels import plates
from fela.results.figures.pictures.paper import encoded, house_style
from fela.results.store.folder import PICTURES
from fela.results.views.fields import OVERALL, fields_of
from fela.results.views.files import deep_field


class PlotSet:
    """`plates` are coloured fields, which a window can show too. `drawings` are lines."""

    def __init__(self, findings: Findings) -> None:
        self.findings, self.walls, fields = findings, walls_of(findings), fields_of(findings)
        self.plates = plates(findings, fields)
        self.drawings: dict[str, Callable[[], Figure]] = {
            "model": partial(draw_model, findings.problem, findings.layout)
        }
        self.held, self.deep = held_findings(findings), deep_findings(findings)
        if self.deep:
            self.plates["deep"] = plates(self.deep, {"mechanism": deep_field(self.deep)})["mechanism"]
        if self.held and (overall := overall_of(findings)):
            theirs = plates(self.held, fields_of(self.held))
            self.plates |= {new: theirs[name] for name, new in OVERALL.items() if name in theirs}
            self.plates |= {name: theirs[name] for name in theirs.keys() & {"water"}}
            self.drawings["set_aside"] = partial(
                draw_model, findings.problem, self.held.layout, overall.set_aside
            )
        shown = self.held or findings
        members = reinforcements_of(shown)
        if any(len(each.force) for each in members):
            self.drawings["reinforcements"] = partial(draw_forces, shown, members)
        if "seepage" in fields:
            self.drawings["seepage"] = partial(draw_net, findings)
        walled = walls_shown(findings)
        walls = self.walls if walled is findings else walls_of(walled)
        if any(len(wall.height) for wall in walls):
            self.drawings["walls"] = partial(draw_walls, walled, walls)
        if findings.problem.rolling and "residual" in fields:
            self.drawings["residual"] = partial(draw_depths, findings, fields["stress"], fields["residual"])
        if "residual" in fields:
            self.drawings["cycle"] = partial(draw_cycle, findings)
        if sum({row.lower, row.upper, row.value} != {None} for row in findings.history) > 1:
            self.drawings["convergence"] = partial(draw_convergence, findings)

    def choose(self, name: str | None) -> str:
        """A known name. With none given, the picture that says most."""
        known = [*self.drawings, *self.plates]
        if name is None:
            return next(
                each
                for each in ("residual", "deep", "overall", "mechanism", "stress", "seepage", "model")
                if each in known
            )
        if name.lower() not in known:
            known.sort(key=lambda each: (*PICTURES, each).index(each))
            raise InputError(f"this result has no field '{name}'; it has: {', '.join(known)}")
        return name.lower()

    def figure(self, name: str) -> Figure:
        if name in self.drawings:
            return self.drawings[name]()
        if self.deep and name == "deep":
            return draw_plate(self.deep, self.plates[name](), walls_of(self.deep))
        if self.held and name in (*OVERALL.values(), "water"):
            return draw_plate(self.held, self.plates[name](), walls_of(self.held))
        return draw_plate(self.findings, self.plates[name](), self.walls)

    def draw(self, names: Collection[str]) -> dict[str, bytes]:
        """Those of these pictures that the result has, as PNG."""
        with house_style():
            return {name: encoded(self.figure(name)) for name in names if name in self.drawings | self.plates}
