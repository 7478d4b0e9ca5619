"""This module lists the stages of a file's scenarios, and chooses one."""

import re
from dataclasses import dataclass

from fela.app.importers.archive import Archive
from fela.app.importers.records import Record
from fela.app.importers.words import printable
from fela.base import limits
from fela.base.errors import InputError

_FOLDERS = {
    "Geometry": "geometries",
    "SoilLayers": "soillayers",
    "Decorations": "decorations",
    "Waternet": "waternets",
    "WaterMesh": "watermeshes",
    "State": "states",
    "Loads": "loads",
    "Reinforcements": "reinforcements",
}


@dataclass(frozen=True, eq=False)
class StixStage:
    """A stage is one step of a scenario.

    `number` counts all the file's stages, and `code` is SCENARIO.STAGE. Each starts at 1.
    """

    archive: Archive
    scenario: Record
    record: Record
    number: int
    code: str

    @property
    def label(self) -> str:
        return f"{self.scenario.text('Label')} / {self.record.text('Label')}"

    @property
    def row(self) -> str:
        """The stage's line in a list of stages."""
        return f"{self.number:>3}  {self.code:<5} {self.label}"

    @property
    def water(self) -> str:
        """The name of the part that gives the stage's pore pressures."""
        kind = self.record.text("WaterDefinitionType")
        if kind not in ("", "WaterLines", "WaterMesh"):
            raise self.record.fault("WaterDefinitionType", f"expected WaterLines or WaterMesh, not '{kind}'")
        return "WaterMesh" if kind == "WaterMesh" else "Waternet"

    def part(self, name: str) -> Record:
        return self.archive.folder(_FOLDERS[name]).linked(self.record, f"{name}Id")


def stages_of(archive: Archive) -> list[StixStage]:
    if archive.names("stages") and not archive.names("scenarios"):
        raise InputError("it is in an older format with no scenarios; save it again in a recent D-Stability")
    stages: list[StixStage] = []
    for at, name in enumerate(archive.names("scenarios"), 1):
        scenario = archive.read(name)
        for step, record in enumerate(scenario.each("Stages"), 1):
            stages.append(StixStage(archive, scenario, record, len(stages) + 1, f"{at}.{step}"))
        if len(stages) > limits.STAGE_ENTRIES:
            raise InputError(f"it has more than the limit of {limits.STAGE_ENTRIES:,} stages")
    if not stages:
        raise InputError("it has no scenario with a stage, so it isn't a whole D-Stability file")
    return stages


def choose_scenario(stages: list[StixStage], choice: str) -> list[StixStage]:
    """Find the stages of a scenario, by its number or its label."""
    wanted, firsts = printable(choice).casefold(), [each for each in stages if each.code.endswith(".1")]
    found = [each for each in firsts if each.code == f"{wanted}.1"] or [
        each for each in firsts if wanted == each.scenario.text("Label").casefold()
    ]
    if len(found) != 1:
        fault = f"{len(found)} scenarios are called" if found else "there is no scenario"
        rows = [f"{each.code.removesuffix('.1'):>3}  {each.scenario.text('Label')}" for each in firsts]
        raise InputError("\n".join([f"{fault} '{printable(choice)}'; give its number or its label:", *rows]))
    own = [each for each in stages if each.scenario is found[0].scenario]
    if len(own) > limits.STAGES:
        raise InputError(f"the scenario has more than the limit of {limits.STAGES} stages")
    return own


def choose_stage(stages: list[StixStage], choice: str | None) -> StixStage:
    """Find a stage by its number, code or label, or else the last stage of the scenario with that label."""
    last = list({stage.scenario: stage for stage in stages}.values())
    if choice is None:
        return last[0]

    def folded(text: str) -> str:
        return re.sub(" ?/ ?", "/", printable(text)).casefold()

    wanted = folded(choice)
    found = (
        [each for each in stages if wanted in (str(each.number), each.code)]
        or [each for each in stages if wanted in (folded(each.label), folded(each.record.text("Label")))]
        or [each for each in last if wanted == folded(each.scenario.text("Label"))]
    )
    if len(found) == 1:
        return found[0]
    fault = f"{len(found)} stages are called" if found else "there is no stage"
    advice = "give its number, SCENARIO.STAGE or its label:"
    raise InputError("\n".join([f"{fault} '{printable(choice)}'; {advice}", *(each.row for each in stages)]))
