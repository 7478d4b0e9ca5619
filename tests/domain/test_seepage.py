"""Steady seepage, alone and under a stability analysis."""

import json

import numpy as np
import pytest
from problems import box, solve

import fela
from benchmarks import water
from benchmarks.slopes import FOLDER
from benchmarks.tables import example
from fela.domain.geometry.layout import lay_out
from fela.domain.meshing.fit import fills, follows
from fela.domain.meshing.subdivide import halved
from fela.domain.seepage.adapt import first_mesh, flipped
from fela.domain.seepage.network import Network
from fela.domain.seepage.quantities import is_balanced, solved
from fela.proof.claims import UPPER
from fela.proof.quantities.shown import body_of
from fela.results.figures.pictures.plot_set import PlotSet


def column(boundaries, materials=None, **tables):
    """Two layers, each 1 thick, in a column from x = 1 to 3."""
    usual = {
        "analysis": {"type": "seepage"},
        "materials": materials or {"low": {"permeability": 1}, "high": {"permeability": [50, 4]}},
        "regions": [
            {"material": "low", "polygon": box(1, 0, 3, 1)},
            {"material": "high", "polygon": box(1, 1, 3, 2)},
        ],
        "water": water.WATER,
        "seepage": {"boundaries": boundaries},
    }
    return fela.Problem(**usual | tables)


def head(value, path):
    return {"type": "head", "value": value, "path": path}


BASE, TOP, LEFT, RIGHT = [[1, 0], [3, 0]], [[1, 2], [3, 2]], [[1, 0], [1, 2]], [[3, 0], [3, 2]]


@pytest.mark.parametrize(("length", "high", "low", "top"), water.DAMS)
def test_a_rectangular_dam_has_charnys_flow_and_its_exit_point(length, high, low, top):
    found = solve(water.rectangular_dam(length, high, low)).seepage
    assert found.flow == pytest.approx((high**2 - low**2) / 2 / length, rel=0.005)
    assert np.ravel(found.exit_points) == pytest.approx([length, top], abs=0.01 * high)
    assert found.imbalance < 1e-8


def test_anisotropy_is_a_change_of_scale():
    length, high, low, top = water.DAMS[1]
    found = solve(water.rectangular_dam(3 * length, high, low, [9, 1])).seepage
    assert found.flow == pytest.approx(3 * 4.8, rel=0.005)
    assert found.exit_points[0][1] == pytest.approx(top, abs=0.1)


@pytest.mark.parametrize("depth", [0.25, 0.5, 0.75])
def test_flow_under_a_sheet_pile(depth):
    found = solve(water.sheet_pile(depth)).seepage
    assert found.flow == pytest.approx(water.sheet_pile_flow(depth), rel=0.005)
    if depth == 0.5:
        assert found.exit_gradient == pytest.approx(0.59907, rel=0.02)


@pytest.mark.parametrize(
    ("boundaries", "plane", "flow"),
    [
        ([head(7, BASE), head(2, TOP)], "strain", 2 * 5 / 1.25),
        ([head(7, LEFT), head(3, RIGHT)], "strain", 51 * 4 / 2),
        ([head(7, LEFT), head(3, RIGHT)], "axisymmetric", 2 * np.pi * 51 * 4 / np.log(3)),
        ([{"type": "flux", "value": 0.1, "path": TOP}, head(0.5, BASE)], "strain", 0.2),
        ([{"type": "flux", "value": 0.1, "path": TOP}, head(0.5, BASE)], "axisymmetric", 0.8 * np.pi),
    ],
)
def test_layers_in_series_and_side_by_side(boundaries, plane, flow):
    assert solve(column(boundaries), {"analysis.plane": plane}).seepage.flow == pytest.approx(flow, rel=3e-3)


def test_rain_trickles_down_to_the_water_that_it_raises():
    result = solve(column([{"type": "flux", "value": 0.2, "path": TOP}, head(0.4, BASE)]))
    for level, exact in ((0.1, 3.2), (0.25, 2), (0.7, 0), (1.5, 0)):
        across = result.profile([1, level], [3, level], "seepage")["pore_pressure"]
        assert across.mean() == pytest.approx(exact, abs=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_random_dams_converge(seed):
    result = solve(water.random_dam(seed))
    assert result.status == "converged" and result.seepage.imbalance < 1e-5


def test_a_loose_shell_behind_a_tight_core_settles():
    problem = fela.load(FOLDER / "water" / "duncan-wright-thick-core-dam.toml", {"analysis.type": "seepage"})
    assert solve(problem).seepage.imbalance < 1e-6


def test_water_that_isnt_there_cant_be_drawn_off_and_gives_no_bound(tmp_path):
    problem = column([{"type": "flux", "value": -5, "path": TOP}, head(0.5, BASE)])
    strong = {f"materials.{name}.cohesion": 1 for name in problem.materials}
    result = solve(problem, strong | {"analysis.type": "safety"}).save(tmp_path, plots=False)
    assert (result.status, result.lower, result.upper, result.seepage) == ("not_proved", None, None, None)
    assert any("didn't converge" in warning for warning in result.warnings)
    assert not fela.check_result(tmp_path)


@pytest.mark.parametrize(
    ("boundaries", "changes", "words"),
    [
        ([{"type": "face", "path": TOP}], {}, "no head anywhere"),
        ([head(3, TOP)], {"materials.low.permeability": None}, "low.permeability"),
        ([head(3, TOP)], {"materials.low.ru": 0.2, "materials.low.friction_angle": 30}, "two sources"),
        ([head(3, TOP)], {"water.table": TOP}, "water.table"),
        ([head(3, TOP)], {"water": None}, "water.unit_weight"),
        ([head(3, TOP), head(4, LEFT)], {}, "unlimited flow"),
        ([head(3, TOP), {"type": "face", "path": LEFT}], {}, "under its own water"),
        (
            [head(3, TOP)],
            {
                "materials.low": {"permeability": 0, "friction_angle": 30, "unit_weight": 1},
                "analysis.type": "safety",
            },
            "no pore pressure",
        ),
        ([head(-1, TOP)], {}, "no head reaches"),
        ([head(3, TOP)], {"materials.high.permeability": 0}, "no head reaches"),
        ([head(3, [[1, 1], [3, 1]])], {}, "isn't on the boundary"),
    ],
)
def test_bad_seepage_is_refused(boundaries, changes, words):
    with pytest.raises(fela.InputError, match=words):
        solve(column(boundaries), changes)


def test_an_upward_flow_that_lifts_the_ground_is_named():
    sand = {"friction_angle": 30, "unit_weight": 20, "permeability": 1}

    def warnings(level):
        return " ".join(
            solve(column([head(level, BASE), head(2, TOP)], {"low": sand, "high": sand})).warnings
        )

    assert "Water lifts the ground at" in warnings(4.1) and not warnings(3.9)


def test_a_head_at_the_toe_of_a_wall_is_no_free_water_against_it():
    def water_on_the_wall(left):
        heads = [head(2, [[6, 0], [30, 0]]), head(-4, [[0, -4], [6, -4]]), head(-1, [[0, -18], [left, -18]])]
        problem = example("cofferdam", {"walls.0.path": [[6, -18], [6, 3]], "seepage.boundaries": heads})
        result = solve(problem, {"analysis.refine": False, "mesh.size": 6})
        return np.abs(body_of(result, UPPER).fixed.traction[:, :, 0]).max()

    assert water_on_the_wall(6) == water_on_the_wall(5) == 0


def test_wrong_heads_in_tight_ground_are_seen_though_they_pass_no_flow():
    problem = column(
        [head(7, LEFT), head(3, RIGHT)], {"low": {"permeability": 1e-9}, "high": {"permeability": 1}}
    )
    network, heads = solved(problem, solve(problem).layout)
    assert is_balanced(network, heads)
    heads[(network.level < -0.2) & np.isnan(network.given)] -= 1
    assert network.balance(heads)[1] < 1e-3 and not is_balanced(network, heads)


@pytest.fixture(scope="module")
def dam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dam")
    return solve(example("zoned-dam"), {"analysis.gap": 0.05}).save(folder), folder


def test_a_coupled_result_says_that_its_pressure_is_computed_and_checks(dam):
    result, folder = dam
    assert "pore pressure is computed" in str(result)
    assert {"seepage.png", "water.png", "seepage.vtu", "seepage.npz"} <= {
        each.name for each in folder.iterdir()
    }
    assert not fela.check_result(folder)
    assert fela.load_result(folder).seepage == result.seepage


@pytest.mark.parametrize("edit", ["flow", "exit_gradient", "heads", "lowered", "null"])
def test_an_edited_seepage_fails_its_check(dam, edit, tmp_path):
    dam[0].save(tmp_path, plots=False)
    record, arrays = (
        json.loads((tmp_path / "result.json").read_text()),
        dict(np.load(tmp_path / "seepage.npz")),
    )
    if edit in record["seepage"]:
        record["seepage"][edit] *= 0.9
    elif edit == "null":
        record["seepage"] = None
    else:
        inner = np.abs(arrays["nodes"][arrays["triangles"]] - [15, -5]).max(axis=-1) < 4
        arrays["head"] -= 0.1 * (inner if edit == "heads" else 1)
    (tmp_path / "result.json").write_text(json.dumps(record))
    np.savez(tmp_path / "seepage.npz", **arrays)
    assert fela.check_result(tmp_path)


def test_a_sweep_can_vary_the_reservoir(tmp_path):
    study = fela.sweep(
        water.rectangular_dam(10, 10, 2), {"seepage.boundaries.0.value": [6, 10]}, out=tmp_path, jobs=1
    )
    assert [row["flow"] for row in study.rows] == pytest.approx([1.6, 4.8], rel=0.005)


def rained_on(outlet, rain=0.3, **analysis):
    """A slope of unit permeability, whose base is the outlet."""
    boundaries = [{"path": [[0, -4], [36, -4]]} | outlet, {"type": "flux", "value": rain, "between": [0, 36]}]
    soil = {
        "cohesion": 12,
        "friction_angle": 28,
        "unit_weight": 16,
        "saturated_weight": 20,
        "permeability": 1,
    }
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.02} | analysis,
        materials={"soil": soil},
        section={
            "surface": [[0, 0], [10, 0], [20, 6], [36, 6]],
            "bottom": -4,
            "layers": [{"material": "soil"}],
        },
        water=water.WATER,
        seepage={"boundaries": boundaries},
    )


@pytest.mark.parametrize("outlet", [{"type": "head", "value": -4}, {"type": "face"}])
def test_rain_that_drains_through_a_slope_leaves_it_as_strong_as_when_dry(outlet):
    result = solve(rained_on(outlet))
    # The dry slope's factor is between 2.198 and 2.224.
    assert result.status == "converged" and result.lower <= 2.224 and result.upper >= 2.198
    assert result.seepage.flow == pytest.approx(0.3 * (26 + np.hypot(10, 6)))
    assert not result.warnings and PlotSet(result).draw(["seepage"])


def test_a_face_alone_sets_the_level_of_rain():
    result = solve(fela.load(FOLDER / "seepage" / "gureghian-ditch.toml"))
    assert result.seepage.flow == pytest.approx(4.4444e-5) and not result.warnings
    assert result.profile([1, 0], [1, 0.1], "seepage")["head"] == pytest.approx(0.24, abs=0.01)


@pytest.mark.parametrize(
    ("boundaries", "words"),
    [
        ([head(1, LEFT), head(0, RIGHT)], "boundaries.1 is a head that is nowhere above its path"),
        ([head(3, TOP), head(-1, BASE)], "boundaries.1 is a head that is nowhere above its path"),
        ([head(3, TOP), {"type": "face", "path": TOP}], "boundaries.1 has no effect, since a head holds"),
        ([head(3, TOP), {"type": "flux", "value": 1, "path": TOP}], "boundaries.1 has no effect"),
    ],
)
def test_a_boundary_that_doesnt_act_as_typed_is_named(boundaries, words):
    assert words in " ".join(solve(column(boundaries), {"analysis.refine": False}).warnings)


def test_a_flux_with_no_way_out_is_refused():
    boundaries = [head(3, TOP), {"type": "flux", "value": 1, "path": BASE}]
    with pytest.raises(fela.InputError, match="sealed off from every head and face"):
        solve(column(boundaries, walls=[{"path": [[1, 1], [3, 1]]}]))


def test_flips_keep_the_ground_and_its_wall_and_leave_none_to_do():
    problem = example("cofferdam")
    network = Network(problem, layout := lay_out(problem), mesh := first_mesh(layout, 100))
    for _ in range(3):
        mesh = halved(mesh, np.arange(0, mesh.side_count, 5))
    found = flipped(network, mesh)
    assert (found.triangles != mesh.triangles).any()
    assert fills(found, layout) and follows(found, layout, layout.paths["walls.0"])
    assert np.array_equal(flipped(network, found).triangles, found.triangles)
