"""What the parts of a D-Stability stage become."""

import math

import numpy as np
import pytest
from stix_samples import (
    BANK,
    BASE,
    area,
    imported,
    line,
    material_at,
    members,
    point,
    saved,
    soil,
    stage,
    state,
    table,
)

import fela
from fela.app.importers.stix import read_stix


def strength(tables, x, y, stress):
    clay = material_at(tables, x, y)
    past = clay.get("preconsolidation") or clay.get("ocr", 1) * stress + clay.get("pop", 0)
    return clay["strength_ratio"] * stress * max(past / stress, 1) ** clay["exponent"]


def test_a_stage_runs_like_the_same_problem_typed(tmp_path):
    soils = [soil("1", "Fill"), soil("2", "Sand")]
    tables, _ = imported(tmp_path, stage(Waternet=table(0)), soils=soils)
    analysis = {"type": "safety", "gap": 0.02, "time_limit": 30}
    typed = {
        "format": 1,
        "materials": {"it": {"cohesion": 5, "friction_angle": 30, "unit_weight": 18, "saturated_weight": 20}},
        "section": {
            "surface": [[0, 5], [10, 5], [20, 0], [40, 0]],
            "bottom": -10,
            "layers": [{"material": "it"}],
        },
        "water": {"table": [[0, 0], [40, 0]], "unit_weight": 10},
    }
    one, other = (fela.solve(fela.Problem(**each | {"analysis": analysis})) for each in (tables, typed))
    assert max(one.lower, other.lower) <= min(one.upper, other.upper) < 1.05 * one.lower


def test_a_soil_has_a_strength_on_each_side_of_the_water(tmp_path):
    soils = [soil("1", "Fill", "MohrCoulombAdvanced", "Su"), soil("2", "Sand"), soil("3", "Unused", "None")]
    tables, _ = imported(tmp_path, stage(Waternet=table(2)), soils=soils)
    fill = material_at(tables, 5, 1)
    assert (fill["model"], fill["unit_weight"], fill["saturated_weight"]) == ("shansep", 18, 20)
    # With no dilatancy, c becomes c cos φ, and tan φ becomes sin φ.
    assert tables["materials"][fill["dry"]] == {"cohesion": 8.66, "friction_angle": 26.565}
    assert material_at(imported(tmp_path, soils=soils)[0], 5, 1)["cohesion"] == 8.66


def test_lenses_and_excavations(tmp_path):
    lens = [(25, -6), (30, -6), (30, -5), (25, -5)]
    layers = [line(*lens, Id="lens"), line(*BANK, Id="bank"), line(*BASE, Id="base")]
    pairs = [{"LayerId": link, "SoilId": "2" if link == "base" else "1"} for link in ("lens", "bank", "base")]
    dug = {"Excavations": [line((36, 0), (34, -2), (32, 0))], "Elevations": [{"AddedLayerId": "gone"}]}
    tables, notes = imported(
        tmp_path, stage(Geometry={"Layers": layers}, SoilLayers={"SoilLayers": pairs}, Decorations=dug)
    )
    assert sum(area(each).area for each in tables["regions"]) == pytest.approx(75 + 400 - 4)
    assert material_at(tables, 27, -5.5)["cohesion"] == 5
    assert "fill 1, which has no layer" in notes


def test_a_side_that_leans_is_still_held(tmp_path):
    layers = [line(*BANK, Id="bank"), line((-0.3, -10), (39.8, -10), (40, 0), (0, 0), Id="base")]
    (support,) = imported(tmp_path, stage(Geometry={"Layers": layers}))[0]["supports"]
    assert (support["path"][0], support["path"][-1]) == ([0, 5], [40, 0])
    assert [39.8, -10] in support["path"]


@pytest.mark.parametrize(
    ("kind", "value", "keys"),
    [("Pop", 15, {"pop": 15}), ("YieldStress", 65, {"pop": 65 - 4 * (20 - 10)})],
)
def test_a_state_point_holds_in_its_layer(tmp_path, kind, value, keys):
    tables, notes = imported(tmp_path, stage(Waternet=table(0), State=state(kind, value)))
    assert len(tables["regions"]) == 2 and "fitted" not in notes
    assert material_at(tables, 5, -5).items() >= keys.items()


def test_the_state_is_linear_between_lines(tmp_path):
    def lined(y, above, below):
        sides = {side: {"StateType": "Pop", "Pop": pop} for side, pop in (("Above", above), ("Below", below))}
        return line((0, y), (40, y), Values=[{"X": 20} | sides])

    tables, _ = imported(tmp_path, stage(State={"StateLines": [lined(0, 99, 10), lined(-10, 90, 0)]}))
    for depth in (3.1, 8.1):
        stress = 18 * depth
        wanted = 0.25 * stress * (1 + (10 + 8 * depth) / stress) ** 0.8
        assert strength(tables, 33.3, -depth, stress) == pytest.approx(wanted, rel=0.05)


def test_later_stages_keep_the_greatest_yield_stress(tmp_path):
    first, dry, last = stage(Waternet=table(-2), State=state("Pop", 10)), stage(), stage(Waternet=table(0))
    for stages, past in (((first, last), 36 + 41 + 10), ((first, dry, last), 18 * 6.1)):
        tables, notes = imported(tmp_path, *stages)
        assert strength(tables, 33.3, -6.1, 61) == pytest.approx(0.25 * 61 * (past / 61) ** 0.8, rel=0.05)
        assert "is fitted" in notes


@pytest.mark.parametrize("degree", [100, 0])
def test_a_load_adds_strength_as_far_as_it_is_taken_up(tmp_path, degree):
    load = {"Start": 28, "End": 34, "Magnitude": 30, "Spread": 0}
    load["Consolidations"] = [{"LayerId": "base", "Degree": degree}]
    tables, notes = imported(tmp_path, stage(Waternet=table(0), Loads={"UniformLoads": [load]}))
    assert strength(tables, 31.1, -4.1, 41) == pytest.approx(0.25 * (41 + 0.3 * degree), rel=0.05)
    assert strength(tables, 37.1, -4.1, 41) == pytest.approx(0.25 * 41, rel=0.01)
    assert ("excess pore pressure" in notes) == (degree < 100)


def test_tables_of_strength(tmp_path):
    su = [{"EffectiveStress": x, "Su": y} for x, y in ((0, 5), (50, 30), (300, 80))]
    tau = [{"EffectiveStress": x, "ShearStrength": y} for x, y in ((0, 5), (10, 5), (35, 30), (100, 60))]
    soils = [
        soil("1", "Fill", "SigmaTauTable", SigmaTauTable={"SigmaTauTablePoints": tau}),
        soil("2", "Clay", "SuTable", SuTable={"StrengthIncreaseExponent": 0.8, "SuTablePoints": su}),
    ]
    tables, notes = imported(tmp_path, soils=soils)
    assert strength(tables, 33.3, -5.1, 91.8) == pytest.approx(30 + 41.8 / 5, rel=0.05)
    # No concave line through (10, 5) rises faster than the one from the origin.
    assert np.allclose(
        np.interp([0, 10, 35, 100], *np.transpose(material_at(tables, 5, 1)["points"])), [0, 5, 17.5, 50]
    )
    assert "su table" in notes and "% on average" in notes and "made concave" in notes


def test_reference_lines(tmp_path):
    net = table(0)
    net["HeadLines"] += [line((0, 3), Id="deep"), line((0, 9), (1, 9), Id="spare")]
    net["ReferenceLines"] = [
        line((0, -5), (40, -5), TopHeadLineId="p", BottomHeadLineId="deep"),
        line((0, -7), (40, -7), TopHeadLineId=None, BottomHeadLineId=None),
    ]
    tables, notes = imported(tmp_path, stage(Waternet=net, State=state("YieldStress", 60, (30, -8))))
    top, bottom = tables["water"]["heads"]
    assert top["along"] == bottom["along"] and (top["line"][0][1], bottom["line"][0][1]) == (0, 3)
    assert material_at(tables, 30, -8)["pop"] == 60 - (8 * 20 - 11 * 10)
    assert all(words in notes for words in ("no head line", "nothing uses", "no width"))


def test_loads(tmp_path):
    loads = {
        "UniformLoads": [{"Start": x, "End": x + 4, "Magnitude": 10, "Spread": 0} for x in (2, 12, 50)],
        "LineLoads": [{"Location": point(30, 2), "Magnitude": 20, "Angle": 45, "Spread": 45}],
        "Trees": [{"Location": point(5, 15), "Force": 3, "RootZoneWidth": 4}],
        "Earthquake": {
            "IsEnabled": True,
            "HorizontalFactor": 0.1,
            "VerticalFactor": 0.05,
            "FreeWaterFactor": 1,
        },
        "Snow": [1],
    }
    tables, notes = imported(tmp_path, stage(Loads=loads))
    level, sloping, leaning = tables["loads"]
    assert level == {"type": "pressure", "between": [2, 6], "value": 10}
    assert sloping["value"][1] * math.hypot(4, 2) == pytest.approx(-40)
    assert [*leaning["at"], *leaning["force"], leaning["width"]] == pytest.approx(
        [32, 0, 200**0.5, -(200**0.5), 4]
    )
    assert tables["seismic"] == {"kh": 0.1, "kv": -0.05}
    assert all(words in notes for words in ("load 3, which bears on no", "30 kNm/m", "free water", "Snow"))


def test_reinforcement(tmp_path):
    sheet = {"Start": point(2, 1), "End": point(18.5, 1), "TensileStrength": 50, "ReductionArea": 1}
    nail = {
        "Location": point(14, 3),
        "Direction": 30,
        "Length": 8,
        "HorizontalSpacing": 2,
        "MaxPullForce": 90,
    }
    nail |= {"PlasticMoment": 1, "CriticalAngle": 0, "GroutDiameter": 0.1, "UseFacing": True}
    nail |= {"UseShearStress": True, "ShearStresses": [{"Distance": x, "Stress": 10 * x} for x in (0, 8)]}
    placed = {
        "Geotextiles": [sheet, sheet | {"TensileStrength": 0}, sheet | {"End": point(38, 1)}],
        "Nails": [nail],
        "ForbiddenLines": [{"Start": point(20, 0), "End": point(20, -5)}],
    }
    tables, notes = imported(tmp_path, stage(Reinforcements=placed))
    grid, bar = tables["reinforcements"]
    assert (grid["path"], grid["capacity"]) == ([[2, 1], [18, 1]], 50)
    assert np.allclose(bar["path"], [[14, 3], [14 - 48**0.5, -1]])
    assert (bar["bond"], bar["spacing"], bar["head_capacity"]) == (round(math.pi * 4, 3), 2, 90)
    assert all(words in notes for words in ("no tensile strength", "doesn't lie", "bending", "forbidden"))


@pytest.mark.parametrize(
    ("head", "direction", "tail"),
    [
        ((16, 2), 30, (16 - 12**0.5, 0)),
        ((16, 2), -30, (16 - 12**0.5, 4)),
        ((25, -3), 150, (25 - 12**0.5, -5)),
    ],
)
def test_a_nail_keeps_the_sign_of_its_direction(tmp_path, head, direction, tail):
    nail = {"Location": point(*head), "Direction": direction, "Length": 4, "HorizontalSpacing": 2}
    nail |= {"MaxPullForce": 90, "PlasticMoment": 0, "CriticalAngle": 0}
    cliff = {"Layers": [line((0, 0), (16, 0), (16, 5), (0, 5), Id="bank"), line(*BASE, Id="base")]}
    tables, notes = imported(tmp_path, stage(Geometry=cliff, Reinforcements={"Nails": [nail]}))
    assert np.allclose(tables["reinforcements"][0]["path"], [head, tail])
    assert f"taken to {'rise' if direction < 0 else 'dip'}" in notes


def test_nothing_is_passed_over_in_silence(tmp_path):
    load = {"Start": 2, "End": 6, "Magnitude": 10, "Spread": 0, "Drained": True, "Unset": 0}
    soils = [soil("1", "Fill", Suction=12.5), soil("2", "Clay", "Su"), soil("3", "Unused", Creep=1)]
    soils[1]["SuShearStrengthModel"] |= {
        "Softening": 0.3,
        "ShearStrengthRatioStochasticParameter": {"Mean": 1},
    }
    contents = members(stage(Loads={"UniformLoads": [load]}), soils=soils)
    contents["scenarios/scenario.json"]["Calculations"] = [{"CalculationSettingsId": "c"}]
    contents["scenarios/scenario.json"]["Stages"][0]["RainId"] = "7"
    settings = {"Id": "c", "CalculationType": "Deterministic", "MinimumEffectiveStress": 2.5, "Cracks": [1]}
    contents["calculationsettings/c.json"] = settings
    notes = read_stix(saved(tmp_path, contents)).notes.left_out
    wanted = "UniformLoads.0.Drained = True", "Suction = 12.5", "Softening = 0.3", "RainId = 7", "Cracks"
    unknown = [note for note in notes if "doesn't know" in note]
    assert len(unknown) == len(wanted) and all(words in " ".join(unknown) for words in wanted)
    assert any("minimum effective stress of 2.5 kPa" in note for note in notes)
