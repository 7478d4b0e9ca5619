"""The commands for the sheet pile in a clay slope."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from fela.app.cli.mechanism.output import Save, print_json, print_table
from fela.app.cli.options import AsJson

if TYPE_CHECKING:
    from fela.mechanisms import PileResistance, SubgradeResponse

Slope = Annotated[float, typer.Option(help="How steeply the ground falls away in front, in degrees.")]
Cohesion = Annotated[float, typer.Option(help="The clay's undrained strength.")]
UnitWeight = Annotated[float, typer.Option(help="The clay's unit weight.")]

_RESISTANCE = ("pressure", "resultant", "nc", "ngamma", "angle")
_STATE = ("load", "displacement", "plastic_depth")
_PROFILES = ("depth", "deflection", "moment", "shear", "pressure")
_NOT_BLIND = (
    "This is not a blind prediction: the method uses each measured plastic depth, "
    "and its open inputs were chosen to suit these tests."
)


def slope_pile(
    slope: Slope,
    cohesion: Cohesion,
    unit_weight: UnitWeight,
    depth: Annotated[float, typer.Option(help="The depth down to which the clay yields.")],
    strict: Annotated[
        bool, typer.Option("--strict", help="Use mechanism A's exact dissipation, not the paper's.")
    ] = False,
    as_json: AsJson = False,
    save: Save = None,
) -> None:
    """The lateral resistance of a sheet pile in a clay slope, by mechanisms A, B and C."""
    from fela import mechanisms
    from fela.mechanisms.piles import STEEPEST_FOR_A

    ground = slope, cohesion, unit_weight, depth
    names = "ABC" if slope <= STEEPEST_FOR_A else "BC"
    uniform = {name: mechanisms.slope_pile(*ground, name, strict=strict) for name in names}
    variable = {name: mechanisms.slope_pile(*ground, name, variable_velocity=True) for name in "BC"}
    rule = mechanisms.slope_pile_rule(*ground)
    if save:
        from fela.results.figures import style
        from fela.results.figures.charts import piles

        style.save(piles.draw_slip_surfaces(slope, list(uniform.values())), save)
    answers = {name: _resistance(uniform.get(name)) for name in "ABC"}
    variable_answers = {name: _resistance(found) for name, found in variable.items()}
    if as_json:
        design = _resistance(rule) | {"mechanism": rule.mechanism}
        print_json(answers | {"variable_velocity": variable_answers, "design_rule": design})
        return
    answers |= {f"{name}, variable velocity": values for name, values in variable_answers.items()}
    answers[f"design rule ({rule.mechanism})"] = _resistance(rule)
    rows = ((name, *values.values()) for name, values in answers.items())
    print_table(("mechanism", "pressure", "resultant", "Nc", "Nγ", "angle"), rows)
    typer.echo("\nC is the least upper bound for a smooth sheet that translates.")


def subgrade(
    slope: Slope,
    cohesion: Cohesion,
    unit_weight: UnitWeight,
    bending_stiffness: Annotated[float, typer.Option(help="EI per unit length of the sheet.")],
    embedment: Annotated[float, typer.Option(help="The depth of the toe.")],
    subgrade_modulus: Annotated[float, typer.Option(help="Pressure per unit deflection, on level ground.")],
    load_height: Annotated[float, typer.Option(help="The load's height above the ground.")],
    load: Annotated[float, typer.Option(help="The largest load per unit length of the sheet.")],
    reference_depth: Annotated[
        float | None,
        typer.Option(help="Fix the plastic pressure's gradient at this depth, not the current plastic one."),
    ] = None,
    toe: Annotated[str, typer.Option(metavar="hinged|free", help="How the toe is held.")] = "hinged",
    mechanism: Annotated[str, typer.Option(metavar="A|B|C", help="What gives the plastic pressure.")] = "B",
    steps: Annotated[int, typer.Option(min=1, max=1000, help="Equal steps of load on the curve.")] = 20,
    as_json: AsJson = False,
    save: Save = None,
) -> None:
    """The load–displacement curve of a sheet pile in a clay slope, by composite subgrade reaction."""
    from fela.mechanisms import SubgradePile, subgrade_curve

    pile = SubgradePile(
        slope=slope,
        cohesion=cohesion,
        unit_weight=unit_weight,
        bending_stiffness=bending_stiffness,
        embedment=embedment,
        subgrade_modulus=subgrade_modulus,
        load_height=load_height,
        reference_depth=reference_depth,
        toe=toe,
        mechanism=mechanism,
    )
    curve = subgrade_curve(pile, load, steps)
    if save:
        from fela.results.figures import style
        from fela.results.figures.charts import piles

        style.save(piles.draw_subgrade(curve), save)
    _print_curve(curve, as_json)


def _print_curve(curve: "Sequence[SubgradeResponse]", as_json: bool) -> None:
    states = [{name: getattr(response, name) for name in _STATE} for response in curve]
    if as_json:
        profiles = {name: getattr(curve[-1], name).tolist() for name in _PROFILES}
        print_json(states[-1] | {"curve": states, "profiles": profiles})
    else:
        rows = ((*state.values(), abs(step.moment).max()) for state, step in zip(states, curve, strict=True))
        print_table(("load", "displacement", "plastic depth", "largest moment"), rows)


def experiments(as_json: AsJson = False, save: Save = None) -> None:
    """Seven model tests by Wu, Sasaki and Kusakabe beside the subgrade method, in N and cm."""
    from fela.mechanisms import subgrade_response
    from fela.mechanisms.experiments import EXPERIMENTS

    if save:
        from fela.results.figures import style
        from fela.results.figures.charts import piles

        style.save(piles.draw_experiments(), save)
    tests = []
    for test in EXPERIMENTS:
        response = subgrade_response(test.pile(), test.load)
        tests.append(
            {
                "test": test.number,
                "load": test.load,
                "displacement": response.displacement,
                "measured_displacement": test.displacement,
                "plastic_depth": response.plastic_depth,
                "measured_plastic_depth": test.plastic_depth,
            }
        )
    if as_json:
        print_json({"tests": tests, "warning": _NOT_BLIND})
        return
    heading = ("test", "load (N/cm)", "displacement (cm)", "measured", "plastic depth (cm)", "measured")
    print_table(heading, (list(test.values()) for test in tests))
    typer.echo("\n" + _NOT_BLIND)


def _resistance(found: "PileResistance | None") -> dict[str, float | None]:
    return {name: getattr(found, name) if found else None for name in _RESISTANCE}
