"""Head lines, grids, drawdown and joints."""

import math

import numpy as np
import pytest
from problems import TOP, box, encloses, layout_of, pressure, solve, specimen

import fela
from benchmarks.slopes import FOLDER
from fela.analysis.refinement.job import Job
from fela.domain.enclosures.materials import water_pressures
from fela.proof.check.audit import audit

SURFACE = [[0, 0], [10, 0], [22, 8], [40, 8]]


def slope(water, soil=None, **tables):
    usual = {"cohesion": 6, "friction_angle": 28, "unit_weight": 17, "saturated_weight": 21}
    return fela.Problem(
        analysis={"type": "safety", "gap": 0.1},
        materials={"soil": usual | (soil or {})},
        section={"surface": SURFACE, "bottom": -6, "layers": [{"material": "soil"}]},
        water={"unit_weight": 10} | water,
        **tables,
    )


def level(y):
    return [[0, y], [40, y]]


def pore_at(problem, *points):
    layout = layout_of(problem)
    points = np.array(points) - layout.origin
    return water_pressures(problem, layout)[0].at(points[:, None], points)[:, 0]


def overlap(*results):
    return max(each.lower for each in results) <= min(each.upper for each in results)


@pytest.mark.parametrize("y", [-1, 3])
def test_still_water_is_the_same_however_it_is_given(y):
    pond = {"table": level(y)} if y > 0 else {}
    grid = [[x, z, 10 * (y - z)] for x in (-1, 17, 41) for z in (-7, 1, 9)]
    seepage = {"boundaries": [{"type": "head", "value": y, "path": [[0, -6], *SURFACE]}]}
    results = [
        solve(slope({"table": level(y)})),
        solve(slope({"heads": [{"line": level(y), "materials": ["soil"]}]} | pond)),
        solve(slope({"heads": [{"line": level(y), "along": [[0, -4], [40, -2]]}]} | pond)),
        solve(slope({"grid": grid} | pond)),
        solve(slope({"grid": [[x, z, 10 * max(y - z, 0)] for x in (-1, 41) for z in (-7, y, 9)]} | pond)),
        solve(slope({}, {"permeability": 1}, seepage=seepage)),
    ]
    assert all(each.status == "converged" for each in results) and overlap(*results)
    # A reference line is a line of the mesh, so that one's bracket is another mesh's.
    assert pore_at(results.pop(2).problem, [30, -2], [5, -5]) == pytest.approx([10 * (y + 2), 10 * (y + 5)])
    for end in ("lower", "upper"):
        assert [getattr(each, end) for each in results] == pytest.approx(
            [getattr(results[0], end)] * 5, rel=5e-3
        )
    assert results[-1].seepage.flow == 0


def test_the_head_is_linear_between_reference_lines_and_constant_below():
    heads = [{"line": level(5), "along": level(-2)}, {"line": [[0, 1], [40, 3]], "along": level(-4)}]
    # The facets of a curved head are as close to it as the gap asks.
    problem = slope({"table": level(-1), "heads": heads}).changed({"analysis.gap": 0.01})
    found = pore_at(problem, [30, 0], [30, -1.5], [30, -3], [30, -5])
    assert found == pytest.approx([0, 35, 67.5, 75], abs=0.1)
    job = Job(problem, layout_of(problem))
    assert not audit(problem, job.layout, job.first_body)


def test_a_grid_is_linear_inside_and_holds_the_nearest_head_beyond(tmp_path):
    (tmp_path / "u.csv").write_text(
        "Piezometers\nX [m];Y [m];pore pressure [kPa]\n10;-4;50,0\n30;-4;90\n20;0;20\n"
    )
    problem = slope({"grid": str(tmp_path / "u.csv")})
    assert pore_at(problem, [20, -2], [15, -6], [2, -5]) == pytest.approx([45, 80, 60])
    assert "doesn't reach" in " ".join(solve(problem, {"analysis.refine": False, "mesh.size": 5}).warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,head\n0,0,1\n1,0,1\n0,1,1", "no head or level"),
        ("x,y,pressure head\n0,0,1\n1,0,1\n0,1,1", "no head or level"),
        ("x,y,Pressure [m H2O]\n0,0,1\n1,0,1\n0,1,1", "no head or level"),
        ("x,z (depth),u\n0,0,1\n1,0,1\n0,1,1", "no head or level"),
        ("x,y,Δu\n0,0,1\n1,0,1\n0,1,1", "no head or level"),
        ("Total head (m)\n0,0,1\n1,0,1\n0,1,1", "no head or level"),
        ("0,0,-9\n1,0,-9\n0,1,0.01", "turn its sign"),
        ("x,y\n0,0\n1,0\n0,1", "three numbers"),
        ("0,0,-1\n1,0,-1\n0,1,0", "turn its sign"),
        ("0,0,1\n1,1,1\n2,2,0", "on one line"),
        ("0,0,1\n1,0,1\n0,1,0\n0,0,2", "two different pressures"),
    ],
)
def test_a_grid_that_could_be_misread_is_refused(text, words, tmp_path):
    (tmp_path / "u.csv").write_text(text, encoding="utf-8")
    with pytest.raises(fela.InputError, match=words):
        slope({"grid": str(tmp_path / "u.csv")})


def test_a_material_takes_one_source_of_pressure():
    head = {"line": level(1), "materials": ["soil"]}
    for water, soil in (({"heads": [head, head]}, {}), ({"heads": [head]}, {"ru": 0.1})):
        with pytest.raises(fela.InputError, match="two sources"):
            slope(water, soil)


def test_a_drawdown_takes_off_a_share_of_the_fall_in_total_stress():
    water = {"table": level(2), "drawdown_from": level(6)}
    points = [5, -3], [16, 1], [30, 1], [30, 7]
    assert pore_at(slope(water, {"b_bar": 0.5}), *points) == pytest.approx([70, 40, 50, 0])
    assert pore_at(slope(water), *points) == pytest.approx([50, 10, 10, 0])


def test_a_full_drawdown_is_a_table_along_the_face():
    drawn = slope({"table": level(0), "drawdown_from": level(8)}, {"b_bar": 1})
    assert overlap(solve(drawn), solve(slope({"table": SURFACE})))


def test_priests_block_is_enclosed():
    result = solve(fela.load(FOLDER / "water" / "priest-plane-and-crack.toml"))
    assert encloses(result, 1.0490, 0.005)
    assert encloses(solve(result.problem, {"water": None, "joints.1.water_level": None}), 1.1478, 0.005)


@pytest.mark.parametrize("solver", ["cone", "clarabel", "highs"])
@pytest.mark.parametrize(("angle", "confining"), [(60, 0), (50, 2)])
def test_jaegers_jointed_block(solver, angle, confining):
    rise, beta, friction = math.tan(math.radians(angle)), math.radians(angle), math.tan(math.radians(30))
    problem = specimen(
        {"cohesion": 50},
        regions=[{"material": "soil", "polygon": box(0, 0, 1, 3)}],
        supports=[{"type": "roller", "path": [[0, 0], [1, 0]]}],
        loads=[pressure([[0, 3], [1, 3]]), pressure([[0, 0], [0, 3], [1, 3], [1, 0]], confining, fixed=True)],
        joints=[{"path": [[-1, 0.5 - rise], [2, 0.5 + 2 * rise]], "cohesion": 1, "friction_angle": 30}],
        analysis={"solver": solver},
    )
    exact = 2 * (1 + confining * friction) / ((1 - friction / rise) * math.sin(2 * beta))
    assert encloses(solve(problem), exact, 1e-3)


def test_a_crack_carries_pressure_and_no_tension():
    cracked = specimen({"cohesion": 1}, joints=[{"path": [[0, 0.5], [1, 0.5]]}])
    assert encloses(solve(cracked), 2, 1e-3)
    assert solve(cracked, {"loads": [pressure(TOP, -1)]}).status == "unstable"


@pytest.mark.parametrize(("path", "words"), [(TOP, "both sides"), ([[2, 0], [3, 1]], "isn't in the ground")])
def test_a_joint_needs_ground_round_it(path, words):
    with pytest.raises(fela.InputError, match=words):
        solve(specimen({"cohesion": 1}, joints=[{"path": path}]))


def test_a_jump_from_dry_to_wet_inside_a_triangle_is_enclosed():
    """Where the bed dips under the reference line, the head beneath jumps from the line's to the table's."""
    problem = fela.Problem(
        analysis={"type": "safety", "refine": False},
        mesh={"size": 2},
        materials={"soil": {"cohesion": 12, "friction_angle": 18, "unit_weight": 17}},
        section={
            "surface": [[0, 3.25], [6.9, 3.25], [11.45, 0], [17.95, -4.7]],
            "bottom": -4.7,
            "layers": [{"material": "soil"}],
        },
        water={
            "unit_weight": 10,
            "table": level(1.05),
            "heads": [{"line": level(-4.75), "along": level(-2.75)}],
        },
    )
    job = Job(problem, layout_of(problem))
    pore, mesh = job.first_body.fixed, job.first_mesh
    places = np.random.default_rng(0).dirichlet(np.ones(3), 200)
    exact = water_pressures(problem, job.layout)[0].at(places @ mesh.corners, mesh.centres)
    assert (np.abs(exact - pore.pore @ places.T) <= pore.pore_margin @ places.T + 1e-6).all()
