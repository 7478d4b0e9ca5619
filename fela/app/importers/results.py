"""This module reads what D-Stability computed for a scenario, and the settings that it did so with."""

from dataclasses import dataclass

from fela.app.importers.records import Record
from fela.app.importers.stages import StixStage
from fela.app.importers.unread import note_unread
from fela.app.importers.words import Notes
from fela.base.arrays import Array
from fela.base.errors import InputError


@dataclass(frozen=True, eq=False)
class StoredResult:
    """A stored result is one of D-Stability's factors of safety, with the points of its slip surface."""

    label: str
    factor: float
    slip: Array


def _settings(stage: StixStage, calculation: Record) -> Record:
    return stage.archive.folder("calculationsettings").linked(calculation, "CalculationSettingsId")


def note_settings(stage: StixStage, notes: Notes) -> None:
    for name, calculation in stage.scenario.named("Calculations", "calculation"):
        try:
            _note_settings(name, _settings(stage, calculation), notes)
        except InputError as error:
            notes.left_out.append(f"The settings of {name}, which can't be read ({error}).")


def _note_settings(name: str, settings: Record, notes: Notes) -> None:
    note_unread(settings, "Settings", notes)
    if (kind := settings.text("CalculationType")) != "Deterministic":
        notes.left_out.append(
            f"The means and scatter that {kind.lower()} calculations may use. Soils and states have their "
            "deterministic values."
        )
    if settings.values.get(key := "MinimumEffectiveStress") not in (None, 0, "NaN"):
        notes.left_out.append(
            f"The minimum effective stress of {settings.number(key):g} kPa in {name} ({key}). Ground under "
            "less stress than that is weaker here than in D-Stability."
        )


def stored_results(stage: StixStage, notes: Notes) -> list[StoredResult]:
    """Return the scenario's results.

    They change nothing in the ground, so a fault doesn't stop the import.
    """
    try:
        return _read_results(stage)
    except InputError as error:
        notes.left_out.append(f"D-Stability's own results, which can't be read ({error}).")
        return []


def _read_results(stage: StixStage) -> list[StoredResult]:
    found = []
    for name, calculation in stage.scenario.named("Calculations", "calculation"):
        settings = _settings(stage, calculation)
        if calculation.link("ResultId"):
            result = stage.archive.folder("results").linked(calculation, "ResultId")
            if result.values.get("FactorOfSafety") not in (None, "NaN"):
                label = (
                    f"{name} ({settings.text('AnalysisType')}, {settings.text('CalculationType').lower()})"
                )
                found.append(StoredResult(label, result.number("FactorOfSafety"), result.points()))
    return found
