"""The values in field files, profiles and wall diagrams, against statics."""

import json
from importlib.resources import files

import meshio
import numpy as np
import pytest
from problems import solve
from shown_problems import COARSE, X, Y, post, squeezed_block

import fela
from fela.results.store.folder import OPTIONAL_FILES
from fela.results.store.recheck import recheck


@pytest.fixture(scope="module")
def squeezed():
    return solve(squeezed_block())


@pytest.fixture(scope="module")
def tied():
    return solve(post([{"wall": "post", "height": 2, "capacity": 4}]))


def saved_grid(result, folder, name):
    result.save(folder, plots=False)
    return meshio.read(folder / name)


def integral(grid, values):
    corners = grid.points[grid.cells[0].data]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] / 2
    return areas @ values[grid.cells[0].data].mean(axis=1)


def test_profile_of_a_uniform_field(squeezed):
    found = squeezed.profile((X + 0.5, Y - 1), (X + 0.5, Y + 2), points=7)
    assert found["distance"] == pytest.approx(np.linspace(0, 3, 7))
    assert np.isnan(found["stress_yy"][:2]).all()
    for name, exact in {"stress_xx": 0, "stress_yy": -20, "stress_min": -20, "utilisation": 1}.items():
        assert found[name][2:] == pytest.approx(exact, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": (0, 0), "end": (1, 1)}, "wholly outside"),
        ({"end": (X, Y)}, "two different points"),
        ({"end": (X, np.nan)}, "two different points"),
        ({"end": (X, Y, 3)}, "two different points"),
        ({"points": 1}, "whole number"),
        ({"field": "residual"}, "no field 'residual'"),
    ],
)
def test_bad_profiles_are_explained(squeezed, arguments, message):
    with pytest.raises(fela.InputError, match=message):
        squeezed.profile(**{"start": (X, Y), "end": (X + 1, Y + 1)} | arguments)


def test_stress_file_is_in_the_users_coordinates(squeezed, tmp_path):
    grid = saved_grid(squeezed, tmp_path, "stress.vtu")
    assert grid.points.min(axis=0) == pytest.approx([X, Y, 0])
    assert integral(grid, grid.point_data["stress_yy"]) == pytest.approx(-20 * 2, rel=1e-3)
    assert np.abs(grid.point_data["stress_min_direction"][:, 1]) == pytest.approx(1, abs=1e-3)
    assert not grid.cell_data["material"][0].any()


def test_dissipation_with_slip_lines_equals_the_loads_power(squeezed, tmp_path):
    grid = saved_grid(squeezed, tmp_path, "mechanism.vtu")
    top = grid.cells[0].data[np.isclose(grid.points[grid.cells[0].data, 1], Y + 2).sum(axis=1) == 2]
    ends = top[np.isclose(grid.points[top, 1], Y + 2)].reshape(-1, 2)
    sinking = np.ptp(grid.points[ends, 0], axis=1) @ -grid.point_data["velocity"][ends, 1].mean(axis=1)
    assert grid.point_data["speed"].max() == pytest.approx(1)
    assert integral(grid, grid.point_data["dissipation_density"]) == pytest.approx(20 * sinking, rel=0.02)


def test_each_load_vertex_has_its_total_stress(tmp_path):
    result = solve(squeezed_block(type="shakedown", between=(-0.5, 1)))
    data = saved_grid(result, tmp_path, "residual.vtu").point_data
    assert data["residual_yy"] == pytest.approx(0, abs=0.02)
    assert data["vertex_0_stress_yy"] == pytest.approx(0.99 * 10, abs=0.02)
    assert data["vertex_1_utilisation"] == pytest.approx(0.99, abs=2e-3)
    assert result.profile((X, Y), (X + 1, Y + 2))["stress_yy"] == pytest.approx(-0.99 * 20, abs=0.02)


def test_utilisation_is_of_the_reduced_strength_and_the_effective_stress(tmp_path):
    changes = {f"analysis.{key}": value for key, value in COARSE.items()} | {"mesh.size": 8}
    result = solve(fela.load(files("fela") / "examples/slope-wet.toml", changes))
    assert saved_grid(result, tmp_path, "stress.vtu").point_data["utilisation"].max() == pytest.approx(
        1, abs=0.02
    )
    assert result.profile((45, 1), (45, 6), points=2)["pore_pressure"] == pytest.approx(
        [5 * 9.81, 0], abs=1e-6
    )


def test_wall_diagrams_follow_statics(tied):
    (wall,) = tied.walls
    # About the surface, 2 P = 6 + 4 × 1.
    assert 4.8 < tied.lower <= 5 <= tied.upper
    assert wall.tie_forces == pytest.approx([4], rel=1e-3)
    above = wall.height > 1.001
    exact = tied.lower * (3 - wall.height) - wall.tie_forces[0] * np.maximum(2 - wall.height, 0)
    assert wall.moment[above] == pytest.approx(exact[above], abs=1e-3)
    assert wall.shear[wall.height > 2.001] == pytest.approx(tied.lower, rel=1e-4)
    assert wall.largest_moment == pytest.approx(6, rel=0.03)
    assert wall.hinges == pytest.approx([1], abs=0.1)
    assert not wall.pressure_left[above].any()
    resistance = np.trapezoid(wall.pressure_left - wall.pressure_right, wall.height)
    assert resistance == pytest.approx(tied.lower - 4, rel=0.01)
    assert "Wall 'post' carries a moment" in str(tied)


@pytest.mark.parametrize("edit", [{"largest_moment": 3.0}, {"tie_forces": []}, {"hinges": [2.5]}])
def test_an_edited_wall_entry_is_noticed(tied, tmp_path, edit):
    tied.save(tmp_path, plots=False)
    assert recheck(tmp_path) == []
    record = json.loads((tmp_path / "result.json").read_bytes())
    assert set(record["files"]) - set(OPTIONAL_FILES) == {"problem.toml", "proof.npz"}
    assert json.loads((tmp_path / "walls.json").read_bytes())[0]["moment"] == tied.walls[0].moment.tolist()
    record["walls"][0] |= edit
    (tmp_path / "result.json").write_text(json.dumps(record))
    assert "The walls in result.json aren't those of the stored fields." in recheck(tmp_path)


def test_every_field_shows_the_pore_pressure_itself_however_coarse_its_mesh():
    changes = {"analysis.refine": False, "analysis.degree": 1, "mesh.size": 8}
    result = solve(fela.load(files("fela") / "examples/cofferdam.toml", changes))
    seepage, mechanism, stress = (
        result.profile((0.5, -5), (29, -17), name)["pore_pressure"]
        for name in ("seepage", "mechanism", "stress")
    )
    assert np.ptp(seepage) > 50
    assert mechanism == pytest.approx(seepage, abs=1e-6) and stress == pytest.approx(seepage, abs=1e-6)
