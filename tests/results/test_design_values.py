"""What a checking engineer reads: factors, design values, collapse loads, units, and the state of forces."""

import json
import re
from html import unescape

import numpy as np
import pytest
from problems import TOP, box, command_here, pressure, saved, solve, specimen, water
from shown_problems import COARSE, post

import fela
from fela.results.report.document import write_report
from fela.results.text.factors import design_strengths
from fela.results.text.numbers import bounds_text
from fela.results.views.fields import fields_of

UNITS = {"length": "m", "force": "kN"}


def bracket(text, name, unit):
    return [float(each) for each in re.search(rf"{name} between (\S+) and (\S+) {unit}\b", text).groups()]


def report_of(result, folder):
    result.save(folder, plots=False)
    path, faults, warnings = write_report(folder)
    assert (faults, warnings) == ([], [])
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", path.read_text(encoding="utf-8"))).split())


@pytest.mark.parametrize(
    ("bounds", "printed"),
    [
        ((1.030912, 1.042101), ("1.03", "1.043")),
        ((1.234567, 1.236001), ("1.2345", "1.2361")),
        ((19.9999999, 20.0000001), ("19.9999", "20.0001")),
        ((-2.34561, 100.001), ("-2.346", "100.1")),
        ((None, 0.123412), (None, "0.1235")),
        ((0.0, 0.0), ("0", "0")),
    ],
)
def test_bounds_have_the_figures_of_their_gap_and_are_rounded_outwards(bounds, printed):
    assert bounds_text(*bounds) == printed


def test_factors_design_values_and_the_collapse_load_are_stated(tmp_path):
    problem = specimen(
        {"cohesion": 10, "friction_angle": 30},
        units=UNITS,
        parameters={"q": 2},
        partial_factors={"cohesion": 1.25, "friction": 1.25, "variable_loads": 1.3},
        loads=[pressure(TOP, "=2 * q", name="ram", factor=1.5, action="permanent")],
    )
    result = solve(problem)
    text, angle = str(result), np.arctan(np.tan(np.radians(30)) / 1.25)
    assert "soil: c = 8 kPa, φ = 24.79°, from c = 10 kPa, φ = 30°" in text
    assert "ram (permanent): pressure 7.8 kPa, from pressure 4 kPa × 1.95" in text
    lower, upper = bracket(text, "ram: pressure", "kPa")
    assert lower <= 16 * np.tan(np.pi / 4 + angle / 2) <= upper < 1.001 * lower
    assert "its partial factor of 1.95 included" in text
    page = report_of(result, tmp_path)
    assert "ram pressure 4 kPa permanent 1.95 pressure 7.8 kPa" in page
    assert "Variable loads Gravity 1.25 1.25 1.25 1 1 1.3 1" in page
    assert "Parameters q 2 Formulas loads.0.value =2 * q" in page


@pytest.mark.parametrize(
    ("plane", "area", "unit"), [("strain", 2, "kN/m"), ("axisymmetric", 4 * np.pi, "kN")]
)
def test_a_footing_has_its_force_and_its_mean_pressure(plane, area, unit):
    base = [[0, 0], [2, 0]] if plane == "axisymmetric" else [[0, 1], [0, 0], [2, 0]]
    footing = {"type": "footing", "path": [[0, 1], [2, 1]], "force": [0, -3], "roughness": 0}
    problem = specimen(
        {"cohesion": 10},
        units=UNITS,
        analysis={"plane": plane},
        regions=[{"material": "soil", "polygon": box(0, 0, 2, 1)}],
        supports=[{"type": "roller", "path": base}],
        loads=[footing],
    )
    text = str(solve(problem))
    assert bracket(text, "force", f"{unit}; mean") == pytest.approx([20 * area] * 2, rel=0.01)
    assert bracket(text, "mean vertical pressure", "kPa") == pytest.approx([20, 20], rel=0.01)
    assert "no partial factor" in text
    assert "Design strengths" not in text


@pytest.mark.parametrize(
    ("material", "design"),
    [
        ({"model": "shansep", "strength_ratio": 0.28, "minimum": 7, "unit_weight": 1}, "S = 0.2, at least 5"),
        ({"model": "von-mises", "yield_stress": 14}, "yield stress 10"),
        (
            {"model": "anisotropic-tresca", "active": 28, "passive": 14, "shear": 21},
            "active 20, passive 10, shear 15",
        ),
        ({"model": "hoek-brown", "ucs": 9, "gsi": 50, "mi": 5}, "its shear strength divided by 1.25"),
    ],
)
def test_each_model_has_its_design_strength(material, design):
    problem = specimen(
        material, partial_factors={"cohesion": 1.1, "friction": 1.25, "undrained_strength": 1.4}
    )
    assert [each.design for each in design_strengths(problem)] == [design]


@pytest.fixture(scope="module")
def flooded():
    """A tied wall in sand, under 1 of water, with ground and water 1.35 times as heavy."""
    sand = {"cohesion": 2, "friction_angle": 30, "unit_weight": 20}
    return solve(
        fela.Problem(
            analysis=COARSE | {"type": "safety", "min_depth": 0},
            mesh={"size": 2.0},
            units=UNITS,
            partial_factors={"gravity": 1.35},
            materials={"sand": sand},
            regions=[{"material": "sand", "polygon": [[-6, 4], [6, 4], [6, 12], [0, 12], [0, 9], [-6, 9]]}],
            supports=[{"type": "fixed", "path": [[-6, 9], [-6, 4], [6, 4], [6, 12]]}],
            water=water(10),
            walls=[{"name": "sheet", "path": [[0, 7], [0, 12]]}],
            ties=[{"name": "rod", "wall": "sheet", "height": 5}],
        )
    )


def test_a_walls_effective_and_net_pressures_follow_from_the_factored_water(flooded):
    (wall,) = flooded.walls
    pore = 13.5 * (10 - wall.level).clip(0)
    np.testing.assert_allclose(wall.level, 7 + wall.height)
    np.testing.assert_allclose(wall.pressure_right - wall.effective_right, pore, atol=1e-6)
    clear = np.abs(wall.level - 9) > 1e-6
    buried, net = wall.level < 9, wall.pressure_right - wall.pressure_left
    np.testing.assert_allclose(
        (wall.pressure_left - wall.effective_left)[clear], (pore * buried)[clear], atol=1e-6
    )
    np.testing.assert_allclose(wall.net_pressure[clear], (net - pore * ~buried)[clear], atol=1e-6)
    for field in fields_of(flooded).values():
        assert field.at(np.array([[3, 5]]) - flooded.layout.origin)["pore_pressure"] == pytest.approx(67.5)


def test_forces_say_which_state_they_belong_to(flooded, tmp_path):
    state = f"at F = {bounds_text(flooded.lower, flooded.upper)[0]}, the lower bound; not the design state"
    for text in (str(flooded), report_of(flooded, tmp_path)):
        assert state in text
        assert "'fela design'" in text
        assert f"{flooded.walls[0].tie_forces[0]:.4g} kN/m (rod)" in text
        assert "multiplied by 1.35, and so are the pore pressure" in text
    (stored,) = json.loads((tmp_path / "walls.json").read_text())
    assert stored["net_pressure"] == flooded.walls[0].net_pressure.tolist()


def test_a_sweep_carries_wall_and_tie_forces(tmp_path):
    problem = post([{"name": "stay", "wall": "post", "height": 3, "capacity": 1}])
    study = fela.sweep(problem, {"ties.0.capacity": [-1, 1, 2]}, tmp_path, jobs=1, plots=False)
    assert [list(row)[-2:] for row in study.rows] == [["largest_moment.post", "tie_force.stay"]] * 3
    assert [row["tie_force.stay"] for row in study.rows] == [None, pytest.approx(1), pytest.approx(2)]
    (wall,) = fela.load_result(tmp_path / study.rows[1]["folder"]).walls
    assert study.rows[1]["largest_moment.post"] == pytest.approx(wall.largest_moment)


def test_the_design_strength_is_profiled_and_is_saved_where_it_varies(tmp_path):
    graded = {"cohesion": 14, "cohesion_gradient": 7, "cohesion_datum": 1, "unit_weight": 1}
    factors = {"undrained_strength": 1.4}
    result = solve(specimen(graded, partial_factors=factors, analysis={"type": "safety"}))
    cut = result.profile((0.4, 1), (0.4, 0), "strength", 5)
    assert list(cut) == ["distance", "x", "y", "cohesion"]
    np.testing.assert_allclose(cut["cohesion"], 10 + 5 * cut["distance"])
    assert result.save(tmp_path / "graded").warnings == result.warnings
    assert (tmp_path / "graded" / "strength.png").is_file()

    uniform = solve(specimen({"cohesion": 5, "friction_angle": 45}, partial_factors={"friction": 3**0.5}))
    assert uniform.profile((0, 0.5), (1, 0.5), "strength")["friction_angle"] == pytest.approx(30)
    uniform.save(tmp_path / "uniform")
    assert not (tmp_path / "uniform" / "strength.png").exists()
    for more in ([], ["--line", "0,0.5,1,0.5"]):
        run = command_here(
            "plot", tmp_path / "uniform", "--field", "strength", "--save", tmp_path / "c.png", *more
        )
        assert run.returncode == 0, run.stderr


def test_a_stage_is_drawn_by_name_and_the_last_by_default(tmp_path):
    problem = specimen(
        {"cohesion": 10},
        regions=[
            {"material": "soil", "polygon": box(0, 0, 1, 1)},
            {"name": "pit", "polygon": box(0.6, 0.5, 1, 1)},
        ],
        loads=[pressure([[0, 1], [0.5, 1]])],
        stages=[{"name": "before"}, {"name": "dug", "remove": ["pit"]}],
    )
    file = saved(problem, tmp_path / "pit.toml")

    def drawn(*options):
        run = command_here("plot", file, "--save", tmp_path / "model.png", *options)
        return (tmp_path / "model.png").read_bytes() if run.returncode == 0 else run.stderr

    assert drawn() == drawn("--stage", "dug") != drawn("--stage", "before")
    assert "before, dug" in drawn("--stage", "after")
