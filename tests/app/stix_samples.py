"""A small D-Stability file to alter: a 5 m bank on a 10 m layer, with its toe on the right."""

import json
import tomllib
import zipfile

import shapely

from fela.app.importers.stix import read_stix

BANK = [(0, 0), (20, 0), (10, 5), (0, 5)]
BASE = [(0, -10), (40, -10), (40, 0), (20, 0), (0, 0)]
FOLDERS = {
    "Geometry": "geometries",
    "SoilLayers": "soillayers",
    "Decorations": "decorations",
    "Waternet": "waternets",
    "WaterMesh": "watermeshes",
    "State": "states",
    "Loads": "loads",
    "Reinforcements": "reinforcements",
}


def point(x, z):
    return {"X": x, "Z": z}


def line(*points, **keys):
    return {"Points": [point(*each) for each in points]} | keys


def soil(link, name, above="MohrCoulombClassic", below=None, **keys):
    return {
        "Id": link,
        "Name": name,
        "VolumetricWeightAbovePhreaticLevel": 18,
        "VolumetricWeightBelowPhreaticLevel": 20,
        "ShearStrengthModelTypeAbovePhreaticLevel": above,
        "ShearStrengthModelTypeBelowPhreaticLevel": below or above,
        "MohrCoulombClassicShearStrengthModel": {"Cohesion": 5, "FrictionAngle": 30},
        "MohrCoulombAdvancedShearStrengthModel": {"Cohesion": 10, "FrictionAngle": 30, "Dilatancy": 0},
        "SuShearStrengthModel": {"ShearStrengthRatio": 0.25, "StrengthIncreaseExponent": 0.8},
    } | keys


def table(level):
    heads = [line((0, level), (40, level), Id="p")]
    return {"UnitWeightWater": 10, "PhreaticLineId": "p", "HeadLines": heads}


def state(kind, value, at=(30, -4)):
    stress = {"StateType": kind, "Pop": "NaN", "Ocr": "NaN", "YieldStress": "NaN", kind: value}
    return {"StatePoints": [{"LayerId": "base", "Point": point(*at), "Stress": stress}]}


def stage(label="Stage", **parts):
    return {
        "Label": label,
        "Geometry": {"Layers": [line(*BANK, Id="bank"), line(*BASE, Id="base")]},
        "SoilLayers": {
            "SoilLayers": [{"LayerId": "bank", "SoilId": "1"}, {"LayerId": "base", "SoilId": "2"}]
        },
    } | parts


def members(*stages, soils=None, scenarios=None):
    found = {"soils.json": {"Soils": soils or [soil("1", "Fill"), soil("2", "Clay", "Su")]}}
    for at, (label, own) in enumerate((scenarios or {"Scenario": stages or [stage()]}).items()):
        entries = []
        for step, each in enumerate(own):
            link = f"{at}_{step}"
            entries.append({"Label": each["Label"]} | {f"{part}Id": link for part in FOLDERS})
            entries[-1] |= {"WaterDefinitionType": "WaterMesh" if "WaterMesh" in each else "WaterLines"}
            for part, folder in FOLDERS.items():
                found[f"{folder}/{link}.json"] = each.get(part, {}) | {"Id": link}
        found[f"scenarios/scenario_{at}.json".replace("_0", "")] = {"Label": label, "Stages": entries}
    return found


def saved(folder, contents, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path := folder / "bank.stix", "w", method) as archive:
        for name, content in contents.items():
            archive.writestr(name, content if isinstance(content, str | bytes) else json.dumps(content))
    return path


def imported(folder, *stages, **options):
    """The problem's tables, and all the notes."""
    found = read_stix(saved(folder, members(*stages, **options)))
    return tomllib.loads(found.text), " ".join(found.notes.left_out + found.notes.changed)


def area(region):
    return shapely.Polygon(region["polygon"], region.get("holes"))


def material_at(tables, x, y):
    (name,) = {each["material"] for each in tables["regions"] if area(each).contains(shapely.Point(x, y))}
    return tables["materials"][name]
