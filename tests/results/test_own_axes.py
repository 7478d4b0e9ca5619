"""Fields on a caller's axes: their levels, limits, mirror image and smoothing, and PyVista meshes."""

import subprocess
import sys
from dataclasses import replace

import meshio
import numpy as np
import pytest
from matplotlib import rc_context, rcParams
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from problems import ELASTIC, box, pressure, solve, specimen
from shown_problems import COARSE, X, Y, post, squeezed_block

import fela
from fela.results.views.field_view import positions
from fela.results.views.fields import fields_of
from fela.results.views.smoothing import averaged, finely_sampled


def strip(sides="roller", base="fixed", **tables):
    """Half of a strip load on clay, whose middle is at x = X."""
    section = {"surface": [[X, 0], [X + 4, 0]], "bottom": -2, "layers": [{"material": "clay"}]}
    usual = {
        "analysis": {"refine": False},
        "units": {"length": "m", "force": "kN"},
        "materials": {"clay": {"cohesion": 1} | ELASTIC},
        "section": section | {"sides": sides, "base": base},
        "loads": [pressure([[X, 0], [X + 1, 0]])],
    }
    return fela.Problem(**usual | tables)


@pytest.fixture(scope="module")
def half():
    return solve(strip())


@pytest.fixture(scope="module")
def squeezed():
    return solve(squeezed_block())


@pytest.fixture
def ax():
    return Figure().subplots()


def band_at(ax, *point):
    """The edges of the one band that is filled at a point."""
    contours = ax.collections[0]
    under, over = ([np.inf] * (contours.extend in (end, "both")) for end in ("min", "max"))
    edges = [*np.negative(under), *contours.levels, *over]
    # A hole in a band is a ring of its own.
    rings = ([type(path)(ring) for ring in path.to_polygons()] for path in contours.get_paths())
    (index,) = [at for at, each in enumerate(rings) if sum(ring.contains_point(point) for ring in each) % 2]
    return edges[index], edges[index + 1]


def test_levels_limits_and_labels_are_the_callers(squeezed, ax):
    frame = {"xlim": (X - 1, X + 2), "ylim": (Y, Y + 3)}
    assert squeezed.plot("stress_yy", ax=ax, vmin=-33, vmax=7, levels=4, **frame) is ax
    assert list(ax.collections[0].levels) == [-33, -23, -13, -3, 7]
    assert band_at(ax, X + 0.3, Y + 0.8) == (-23, -13)
    assert (ax.get_xlim(), ax.get_ylim(), ax.get_aspect()) == (*frame.values(), 1)
    assert ax.figure.axes[1].get_ylabel() == r"$\sigma_{y}$, tension positive"


@pytest.mark.parametrize("name", ["stress_min", "stress_xy", "utilisation", "shear_strain_rate"])
def test_one_range_gives_two_results_the_same_colours(half, squeezed, name):
    figure = Figure()
    one, other = (
        result.plot(name, ax=axes, vmin=-3, vmax=1, colorbar=False).collections[0]
        for result, axes in zip((half, squeezed), figure.subplots(2), strict=True)
    )
    assert len(figure.axes) == 2 and (one.levels[0], one.levels[-1]) == (-3, 1)
    assert np.array_equal(one.levels, other.levels)
    assert np.array_equal(one.to_rgba(one.layers), other.to_rgba(other.layers))


def test_zero_is_white_in_a_lopsided_range_and_is_no_level(half, ax):
    contours = half.plot("stress_xx", ax=ax, vmin=-6, vmax=1).collections[0]
    assert min(contours.to_rgba(0.0)) > 0.9 and np.abs(contours.levels).min() > 0.1


def test_a_uniform_value_on_a_level_fills_one_band(squeezed, ax):
    squeezed.plot("strength", ax=ax, levels=[0, 10, 20])
    assert [len(path.vertices) > 0 for path in ax.collections[0].get_paths()] == [False, True, False, False]


def test_panels_go_on_axes_in_turn_and_a_bar_goes_where_it_is_put(half):
    figure = Figure()
    pair, place = figure.subplots(2), figure.add_axes((0.1, 0.9, 0.8, 0.03))
    assert half.plot("mechanism", ax=pair, colorbar=False) is pair
    rates = pair[0].collections[0].levels
    assert rates[-1] / rates[0] == pytest.approx(100) and pair[1].collections[0].levels[0] == 0
    half.plot("stress_yy", ax=pair[0], colorbar=place)
    assert len(figure.axes) == 3 and place.get_xlabel().endswith("(kPa)")


def test_in_the_mirror_shear_changes_sign_and_normal_stress_does_not(half):
    shear, normal = Figure().subplots(2)
    for name, axes in (("stress_xy", shear), ("stress_yy", normal)):
        half.plot(name, ax=axes, mirror=True, smooth=False, levels=np.linspace(-6.25, 6.25, 26))
    at = half.profile((X + 1.03, -0.41), (X + 2, -0.41))
    (low, high), value = band_at(shear, X + 1.03, -0.41), at["stress_xy"][0]
    assert 0 < low < value < high and band_at(shear, X - 1.03, -0.41) == (-high, -low)
    assert band_at(normal, X - 1.03, -0.41) == band_at(normal, X + 1.03, -0.41)
    assert np.mean(shear.get_xlim()) == pytest.approx(X)


def test_in_the_mirror_the_ground_moves_the_other_way_and_the_rollers_go(half, ax):
    half.plot("speed", ax=ax, mirror=True)
    arrows = next(each for each in ax.collections if isinstance(each, Quiver))
    beside = np.abs(arrows.X - X) > 0.5
    assert beside.sum() > 10 and (np.sign(arrows.U) == np.sign(arrows.X - X))[beside].all()
    assert arrows.U.sum() == pytest.approx(0, abs=1e-6)
    rollers = np.concatenate([line.get_xdata() for line in ax.lines if line.get_marker() == "o"])
    assert np.abs(rollers - X).min() > 4


def test_the_other_side_can_be_the_mirror(half, ax):
    assert np.mean(half.plot("speed", ax=ax, mirror="right").get_xlim()) == pytest.approx(X + 4)


@pytest.mark.parametrize(
    ("problem", "side", "cause"),
    [
        (post(), True, "no line of symmetry"),
        (squeezed_block(), "right", "the right side is no line"),
        (
            strip(
                seismic={"kh": 0.1}, analysis=COARSE, materials={"clay": {"cohesion": 1, "unit_weight": 1}}
            ),
            True,
            "seismic",
        ),
    ],
)
def test_no_mirror_without_symmetry(problem, side, cause, ax):
    with pytest.raises(fela.InputError, match=cause):
        solve(problem).plot(ax=ax, mirror=side)


def test_the_mesh_has_each_edge_once(squeezed, ax):
    squeezed.plot("stress_yy", ax=ax, mesh=True, symbols=False)
    edges, _outline = (each for each in ax.collections if isinstance(each, LineCollection))
    mesh = fields_of(squeezed)["stress"].mesh
    assert len(edges.get_segments()) == len(mesh.nodes) + len(mesh) - 1


def test_a_curved_field_is_sampled_finely_where_it_is_seen(squeezed):
    field = fields_of(squeezed)["stress"]
    curved = replace(field, sample=lambda *at: {"square": (positions(field.mesh, *at) ** 2).sum(axis=-1)})
    frame = field.mesh.nodes.min(axis=0) + np.array([[0, 0], [1, 2]])
    points, triangles, values = finely_sampled(curved, "square", frame, 50)
    exact = (points[triangles].mean(axis=1) ** 2).sum(axis=1)
    assert np.abs(values[triangles].mean(axis=1) - exact).max() < 1e-3


@pytest.mark.parametrize("parted_by", ["material", "joint", "nothing"])
def test_averaging_stops_at_materials_and_joints(parted_by):
    upper = "b" if parted_by == "material" else "a"
    problem = specimen(
        {},
        materials={"a": {"cohesion": 1}, upper: {"cohesion": 1}},
        regions=[
            {"material": "a", "polygon": box(0, 0, 1, 0.5)},
            {"material": upper, "polygon": box(0, 0.5, 1, 1)},
        ],
        joints=[{"path": [[0, 0.5], [1, 0.5]], "cohesion": 0.5}] * (parted_by == "joint"),
    )
    result = solve(problem)
    field = fields_of(result)["stress"]
    step = replace(field, sample=lambda at, places: {"step": field.mesh.region[at] + 0 * places[..., 0]})
    either_side = np.array([[0.4, 0.5 - 1e-6], [0.4, 0.5 + 1e-6]]) - result.layout.origin
    expected = [0.5, 0.5] if parted_by == "nothing" else [0, 1]
    found = averaged(result, step, "step").at(either_side)["step"]
    assert found == pytest.approx(expected, abs=0.1 if parted_by == "nothing" else 1e-9)
    assert (np.ptp(found) < 1e-4) == (parted_by == "nothing")


def test_the_callers_style_holds_and_the_pdf_is_small_and_vector(half, tmp_path):
    with rc_context({"font.size": 6, "font.family": "serif"}):
        before, figure = dict(rcParams.copy().items()), Figure()
        label = half.plot("stress_xx", ax=figure.subplots(), mirror=True, mesh=True).xaxis.label
        figure.savefig(tmp_path / "one.pdf")
        assert dict(rcParams.copy().items()) == before
    assert (label.get_text(), label.get_size(), label.get_family()) == ("x (m)", 6, ["serif"])
    content = (tmp_path / "one.pdf").read_bytes()
    assert len(content) < 300_000 and b"/Subtype /Image" not in content


def test_drawing_chooses_no_backend(squeezed, tmp_path):
    squeezed.save(tmp_path, plots=False)
    script = (
        "import sys, fela; from matplotlib.figure import Figure;"
        "fela.load_result(sys.argv[1]).plot(ax=Figure().subplots());"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)


def test_the_options_work_with_no_axes(half, tmp_path):
    assert half.plot("stress", mirror=True, save=tmp_path / "both.svg") is None
    assert (tmp_path / "both.svg").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"field": "model"}, "ax.*'model' is a page of its own"),
        ({"field": "model", "ax": None, "mesh": True}, "mesh.*'model'"),
        ({"at": (0, 0)}, "'cycle'"),
        ({"ax": Figure()}, "not a Figure"),
        ({"ax": Figure().add_subplot(projection="polar")}, "polar"),
        ({"ax": Figure().subplots(2)}, "too many"),
        ({"field": Figure().subplots(), "ax": None}, "as ax="),
        ({"save": "one.png"}, "savefig"),
        ({"vmin": 2, "vmax": 1}, "under vmax"),
        ({"vmax": np.nan}, "finite"),
        ({"levels": [2, 1]}, "rising"),
        ({"levels": 0}, "from 1 to"),
        ({"levels": 2.5}, "from 1 to"),
        ({"levels": [1, 2], "vmin": 0}, "its own ends"),
        ({"cmap": "virdis"}, "did you mean 'viridis'"),
        ({"colorbar": "left"}, "colorbar.*axes"),
        ({"xlim": (0, 1)}, "runs from 1000 to 1001"),
        ({"ylim": 3}, "two finite numbers"),
        ({"mirror": 0.0}, "'left' or 'right'"),
        ({"mesh": "red"}, "True or False"),
        ({"cut": "x=0"}, "only a solid"),
    ],
)
def test_mistakes_are_named_before_anything_is_drawn(squeezed, ax, arguments, message):
    with pytest.raises(fela.InputError, match=message):
        squeezed.plot(**{"field": "stress_yy", "ax": ax} | arguments)
    assert not ax.has_data()


def test_a_solid_is_drawn_on_a_cut(ax):
    result = solve(
        specimen(
            {"cohesion": 5}, solid={"width": 2, "ends": ["roller", "free"]}, analysis=COARSE, mesh={"size": 5}
        )
    )
    for arguments, message in (({}, "needs a plane"), ({"cut": "z=1", "mirror": True}, "can't be mirrored")):
        with pytest.raises(fela.InputError, match=message):
            result.plot("stress_yy", ax=ax, **arguments)
    result.plot("stress_yy", ax=ax, cut="x=0.5", levels=[-11, -9, 0], mesh=True)
    assert band_at(ax, 1.63, 0.41) == (-11, -9) and ax.get_xlabel() == "z"
    assert result.fields().volume == pytest.approx(2)


def test_endless_ground_is_framed_on_the_load_and_not_on_its_box(ax):
    # At rest, this sand is near yield at every depth.
    sand = {"cohesion": 1, "friction_angle": 30, "unit_weight": 18} | ELASTIC
    problem = strip(
        "endless",
        "endless",
        analysis={"type": "elastic", "refine": False},
        materials={"clay": sand},
        initial_stress={"k0": 0.36},
        supports=[{"type": "roller", "path": [[X, 0], [X, -2]]}],
    )
    result = solve(problem)
    left, right = result.plot("stress_yy", ax=ax, mirror=True).get_xlim()
    assert X - left == pytest.approx(right - X) and 1 < right - X < 15 < result.fields().bounds[1] - X


def test_with_stages_it_is_the_governing_case(ax):
    result = solve(squeezed_block(type="safety"), {"stages": [{"name": "only"}]})
    assert result.situations and result.plot("stress_yy", ax=ax, levels=[-1.5, -0.5]) is ax
    assert band_at(ax, X + 0.3, Y + 0.8) == (-1.5, -0.5)
    assert result.fields()["stress_yy"] == pytest.approx(-1, rel=1e-2)


def test_a_pyvista_mesh_is_the_vtu_file(half, tmp_path):
    half.save(tmp_path, plots=False)
    for name in ("stress", "mechanism"):
        grid, stored = half.fields(name), meshio.read(tmp_path / f"{name}.vtu")
        assert np.array_equal(grid.points, stored.points) and set(grid.point_data) == set(stored.point_data)
        assert all(np.allclose(grid[key], values, atol=1e-6) for key, values in stored.point_data.items())
        assert np.array_equal(grid["element"], stored.cell_data["element"][0])
    assert half.fields("strength")["cohesion"] == pytest.approx(1)
    with pytest.raises(fela.InputError, match="an array of 'stress'"):
        half.fields("stress_xx")
    with pytest.raises(fela.InputError, match="no field 'residual'"):
        half.fields("residual")
