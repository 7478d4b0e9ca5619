"""The slip as a line, against slips that are known exactly."""

import numpy as np
import pytest
import shapely
from problems import box, command_here, pressure, solve

import fela
from fela.problem.readers.dxf.visible import visible_curves
from fela.results.views.fields import fields_of
from fela.results.views.slip import slip_line

# Far from zero, so that a forgotten origin shows.
X, Y = 1000.0, 50.0


@pytest.fixture(scope="module")
def wedge():
    """A smooth wall pushed into sand. Rankine's passive wedge rises from its toe at 45° − φ / 2."""
    plate = {
        "type": "footing",
        "path": [[X, Y], [X, Y + 1]],
        "force": [1, 0],
        "roughness": 0,
        "rotation": False,
    }
    return solve(
        fela.Problem(
            analysis={"gap": 0.002},
            mesh={"size": 0.2},
            materials={"sand": {"cohesion": 1, "friction_angle": 30, "unit_weight": 20}},
            regions=[{"material": "sand", "polygon": box(X, Y - 0.5, X + 3, Y + 1)}],
            supports=[{"type": "fixed", "path": [[X, Y], [X, Y - 0.5], [X + 3, Y - 0.5], [X + 3, Y + 1]]}],
            loads=[plate, pressure([[X, Y + 1], [X + 3, Y + 1]], 5, fixed=True)],
        )
    )


def test_a_passive_wedge_slips_on_rankines_plane(wedge):
    exact = shapely.LineString([(X, Y), (X + 3**0.5, Y + 1)])
    assert shapely.hausdorff_distance(shapely.LineString(slip_line(wedge)), exact) < 0.08


def test_a_slope_slips_on_a_log_spiral_which_is_read_back_as_a_joint(tmp_path):
    problem = fela.Problem(
        analysis={"multiply": "gravity", "gap": 0.02},
        materials={"soil": {"cohesion": 10, "friction_angle": 20, "unit_weight": 20}},
        section={
            "surface": [[-10, 10], [0, 10], [10, 0], [15, 0]],
            "bottom": -3,
            "layers": [{"material": "soil"}],
        },
    )
    result = solve(problem)
    result.save(tmp_path / "slope", plots=False)
    assert command_here("plot", tmp_path / "slope", "--slip", tmp_path / "slip.csv").returncode == 0
    points = np.loadtxt(tmp_path / "slip.csv", delimiter=",", skiprows=1)
    assert points[0, 1] == pytest.approx(10)
    assert points[-1] == pytest.approx([10, 0], abs=0.15)

    # The ground turns about a pole, from which the radius grows as exp(θ tan φ).
    inner = np.array([[-1, 9], [1, 8], [2, 5], [5, 3], [7, 1.5]])
    velocity = fields_of(result)["mechanism"].at(inner - result.layout.origin)["velocity"]
    pole = np.linalg.lstsq(velocity, (velocity * inner).sum(axis=1))[0]
    arms = (points - pole) @ [1, 1j]
    scales = np.abs(arms) * np.exp(-np.tan(np.radians(20)) * np.unwrap(np.angle(arms)))
    # Its ends bend away a little, to meet the free surface at Rankine's angle.
    assert scales == pytest.approx(np.median(scales), rel=0.03)
    assert scales[2:-2] == pytest.approx(np.median(scales), rel=0.01)

    # The slip is the weakest line, so half the cohesion on it takes away nearly half the multiplier.
    joint = {"path": str(tmp_path / "slip.csv"), "cohesion": 5, "friction_angle": 20}
    weakened = solve(problem, {"joints": [joint], "analysis.refine": False})
    np.testing.assert_allclose(weakened.problem.joints[0].path, points)
    assert 0.5 <= weakened.upper / result.lower < 0.65


def test_a_slip_is_saved_as_a_drawing_and_replaces_no_file_of_the_users(wedge, tmp_path):
    wedge.save(folder := tmp_path / "wedge", plots=False)
    drawing = tmp_path / "slip.dxf"
    for _ in range(2):
        assert command_here("plot", folder, "--slip", drawing).returncode == 0
    (curve,) = visible_curves(drawing, warnings := [])
    assert (curve.layer, warnings) == ("slip", [])
    np.testing.assert_allclose(curve.points[:, :2], slip_line(wedge))

    edited = drawing.read_text().replace("slip", "mine")
    for path, content in (
        (drawing, edited),
        (tmp_path / "a.csv", "x,y\n0,1\n"),
        (tmp_path / "a.dxf", "mine"),
    ):
        path.write_text(content)
        assert "won't replace it" in command_here("plot", folder, "--slip", path).stderr
        assert path.read_text() == content
    refused = command_here("plot", folder, "--slip", tmp_path / "b.csv", "--field", "deep")
    assert "it has: mechanism" in refused.stderr
