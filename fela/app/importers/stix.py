"""This module turns a stage or a scenario of a D-Stability .stix file into the text of a problem file."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fela.app.importers import loads, materials
from fela.app.importers.archive import Archive
from fela.app.importers.ground import StixGround, ground_of, supports
from fela.app.importers.records import Index
from fela.app.importers.reinforcements import reinforcements
from fela.app.importers.results import StoredResult, note_settings, stored_results
from fela.app.importers.scenario import merged, merged_notes
from fela.app.importers.stages import StixStage, choose_scenario, choose_stage, stages_of
from fela.app.importers.states import States, state_positions
from fela.app.importers.stresses import StressColumns
from fela.app.importers.unread import note_unread
from fela.app.importers.water import water_of
from fela.app.importers.words import Notes, printable
from fela.app.importers.writing import TomlTable, commented
from fela.app.importers.zones import StrengthZone, cut_into_zones
from fela.base import limits
from fela.base.errors import InputError
from fela.problem.model import Problem
from fela.problem.staging import staged

# Strengths are sampled on this many columns: two or more to a metre of a dike's section.
_COLUMNS = 500
_WHOLE_SECTION = (
    "D-Stability's slip surfaces, search areas and constraints. fela searches the whole section, so it may "
    "find a lower factor elsewhere; analysis.focus confines it."
)


@dataclass(frozen=True, eq=False)
class Imported:
    """An import is a problem file's text, with the stages that are in it, all the stages, and the notes."""

    text: str
    chosen: list[StixStage]
    stages: list[StixStage]
    notes: Notes

    @property
    def stage(self) -> StixStage:
        return self.chosen[-1]


def read_stix(path: Path, choice: str | None = None) -> Imported:
    """Import a stage as a valid problem. Whatever differs from it is in the notes, and in the comments."""
    try:
        stages, notes = stages_of(Archive(path)), Notes()
        stage = choose_stage(stages, choice)
        converted, results = _with_results({stage: notes}, stages)
        preface = _preface(path, f"Stage {stage.number}", [stage], stages, results, notes)
        text = _text(preface, f"{printable(path.stem)}: {stage.label}", converted[stage])
        Problem(**tomllib.loads(text))
    except InputError as error:
        raise error.in_file(path) from None
    return Imported(text, [stage], stages, notes)


def read_scenario(path: Path, choice: str) -> Imported:
    """Import a scenario as a problem with stages, each of which is as `read_stix` gives it."""
    try:
        stages = stages_of(Archive(path))
        chosen = choose_scenario(stages, choice)
        own = {stage: Notes() for stage in chosen}
        converted, results = _with_results(own, stages)
        notes = merged_notes(own)
        tables, number = merged(converted, notes), chosen[0].code.removesuffix(".1")
        preface = _preface(path, f"Scenario {number}", chosen, stages, results, notes)
        text = _text(preface, f"{printable(path.stem)}: {chosen[0].scenario.text('Label')}", tables)
        staged(Problem(**tomllib.loads(text)))
    except InputError as error:
        raise error.in_file(path) from None
    return Imported(text, chosen, stages, notes)


def _text(preface: str, title: str, tables: list[TomlTable]) -> str:
    top = TomlTable("", {"format": 1, "title": title, "units": "m, kN, kPa"})
    text = "\n\n".join([preface, *(table.text for table in [top, *tables])]) + "\n"
    if len(text.encode()) > limits.PROBLEM_BYTES:
        raise InputError(f"its problem file would be over the limit of {limits.PROBLEM_BYTES:,} bytes")
    return text


def _with_results(
    chosen: dict[StixStage, Notes], stages: list[StixStage]
) -> tuple[dict[StixStage, list[TomlTable]], list[StoredResult]]:
    """Return the tables of some stages of one scenario, and its results. Each stage has its own notes."""
    first, known, shared = next(iter(chosen)), materials.Materials(), Notes()
    soils = Index(first.archive.read("soils.json").each("Soils", limits.STAGE_POINTS), "soil")
    tables, grounds = {}, {}
    for stage, notes in chosen.items():
        earlier = [each for each in stages[: stage.number - 1] if each.scenario is stage.scenario]
        tables[stage], grounds[stage] = _converted(stage, earlier, soils, known, notes)
    note_settings(first, shared)
    # Results are read last, so that they can't use up the archive's allowance.
    results = stored_results(first, shared)
    for stage, notes in chosen.items():
        notes.left_out += shared.left_out
        notes.changed += shared.changed
        slip = next((each.slip for each in results if len(each.slip)), grounds[stage].surface)
        tables[stage] += loads.earthquake(stage.part("Loads"), slip, notes)
        notes.left_out.append(_WHOLE_SECTION)
    return tables, results


def _converted(
    stage: StixStage, earlier: list[StixStage], soils: Index, known: materials.Materials, notes: Notes
) -> tuple[list[TomlTable], StixGround]:
    ground = ground_of(stage, soils, notes)
    water, applied = water_of(stage, ground, notes), stage.part("Loads")
    surcharges = loads.surcharges(applied, ground, notes)
    loads.note_consolidation(applied, surcharges, ground, notes)
    lines = [along for along, _ in water.heads] if water else []
    lines += [water.table] if water and water.table is not None else []
    edges = [end for load in surcharges for end in load.ends]
    zones = cut_into_zones(_layers([*earlier, stage], soils, ground, notes), edges, lines)
    materials.note_misfits(zones, notes)

    tables = [TomlTable("[analysis]", {"type": "safety"})]
    tables += materials.tables(zones, water is not None, known, notes)
    tables += [TomlTable("[[supports]]", keys, "The sides and the base") for keys in supports(ground)]
    if water:
        tables.append(TomlTable("[water]", water.keys(notes)))
        tables += [
            TomlTable("[[water.heads]]", {"line": line, "along": along}) for along, line in water.heads
        ]
    tables += [TomlTable("[[loads]]", load.keys, f"From {load.name}") for load in surcharges]
    tables += loads.trees(applied, ground, notes)
    tables += reinforcements(stage.part("Reinforcements"), ground, notes)
    _note_unread([*earlier, stage], ground, notes)
    return tables, ground


def _note_unread(stages: list[StixStage], ground: StixGround, notes: Notes) -> None:
    """Note the keys that the import doesn't know. An earlier stage counts too, by its yield stress."""
    note_unread(stages[-1].scenario, "Scenario", notes)
    for soil in dict.fromkeys(layer.soil for layer in ground.layers):
        note_unread(soil, "Soil", notes)
    for stage in stages:
        for part in ("Geometry", "SoilLayers", "Decorations", stage.water, "State", "Loads"):
            note_unread(stage.part(part), part, notes)
    note_unread(stages[-1].part("Reinforcements"), "Reinforcements", notes)


def _layers(stages: list[StixStage], soils: Index, ground: StixGround, notes: Notes) -> list[StrengthZone]:
    """Return the layers of the last stage, with the states that they have from it and from those before."""
    even = np.interp(np.arange(_COLUMNS) + 0.5, [0, _COLUMNS], ground.ends)
    # Even the narrowest layer has a column, and so has each state.
    own = [layer.area.representative_point().x for layer in ground.layers]
    x = np.unique([*even, *own, *(at for stage in stages for at in state_positions(stage.part("State")))])
    if len(x) > limits.STAGE_POINTS:
        raise InputError(f"it has more than the limit of {limits.STAGE_POINTS:,} states")

    history = []
    for stage in stages:
        then = ground_of(stage, soils, Notes())
        columns = StressColumns(x, then, water_of(stage, then, Notes()), stage.part("Loads"))
        history.append(States(stage.part("State"), stage.part("Geometry"), columns, notes))
    return [materials.sample_layer(at, columns, history, notes) for at in range(len(columns.ground.layers))]


def _preface(
    path: Path,
    what: str,
    chosen: list[StixStage],
    stages: list[StixStage],
    results: list[StoredResult],
    notes: Notes,
) -> str:
    """Return the comments that head the file: the stages, the notes and D-Stability's factors."""
    lines = commented(f"{what} of {printable(path.name)}, imported from D-Stability.")
    lines += ["#", "# Its stages, for --stage:"]
    lines += [f"# {each.row}" + "  (this one)" * (each in chosen) for each in stages]
    factors = [f"{each.factor:.3f} for {each.label}" for each in results]
    heading = "D-Stability's factors for this scenario, which may be for another of its stages"
    for title, entries in (notes.headed | ({heading: factors} if factors else {})).items():
        lines += ["#", f"# {title}:", *(line for entry in entries for line in commented(entry, "- "))]
    return "\n".join(lines)
