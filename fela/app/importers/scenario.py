"""This module makes one problem with stages out of the tables of each of a scenario's stages.

Each stage stays exactly as it is when imported alone. Its strengths were fitted to D-Stability's own history
of stress, so fela mustn't add another.
"""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

from fela.app.importers.stages import StixStage
from fela.app.importers.words import Notes, key_for
from fela.app.importers.writing import TomlTable, written

# The tables whose entries come and go by name.
_NAMED = ("[[regions]]", "[[loads]]", "[[reinforcements]]")
_SET = ("[[supports]]", "[water]", "[[water.heads]]", "[seismic]")


def merged(stages: dict[StixStage, list[TomlTable]], notes: Notes) -> list[TomlTable]:
    """Return the tables that stand for all the stages. Those must share one set of materials."""
    first, last = (list(stages.values())[at] for at in (0, -1))
    entries: dict[tuple[str, int], TomlTable] = {}
    present = [_entered(tables, entries) for tables in stages.values()]
    settings, steps = _settings(list(stages.values())), [_step(next(iter(stages)), {})]
    for stage, (before, now), (old, new) in zip(
        list(stages)[1:], pairwise(present), pairwise(settings), strict=True
    ):
        keys = {
            "remove": [name for name in before if name not in now],
            "add": [name for name in now if name not in before],
        }
        changes = _changes(old, new)
        if not (changes or any(keys.values())):
            notes.left_out.append(f"Stage {stage.code}, which is the same as the one before it.")
            continue
        steps += [_step(stage, keys), *[TomlTable("[stages.set]", changes)] * bool(changes)]
    shared = [_drained(each, notes) for each in last if each.header not in (*_NAMED, *_SET)]
    named = sorted(entries.values(), key=lambda each: _NAMED.index(each.header))
    return [*shared, *(each for each in first if each.header in _SET), *named, *steps]


def merged_notes(stages: dict[StixStage, Notes]) -> Notes:
    """Return each note once, with the stages that it is for unless it is for all."""

    def once(lists: list[list[str]]) -> list[str]:
        found = []
        for note in dict.fromkeys(note for notes in lists for note in notes):
            codes = [stage.code for stage, notes in zip(stages, lists, strict=True) if note in notes]
            found.append(f"In {', '.join(codes)}: " * (len(codes) < len(stages)) + note)
        return found

    every = stages.values()
    return Notes(once([each.left_out for each in every]), once([each.changed for each in every]))


def _step(stage: StixStage, keys: dict[str, list[str]]) -> TomlTable:
    name = f"{stage.code} {stage.record.text('Label')}".strip()
    return TomlTable("[[stages]]", {"name": name} | {key: names for key, names in keys.items() if names})


def _drained(table: TomlTable, notes: Notes) -> TomlTable:
    """Keep a SHANSEP material from taking the stages' changes undrained. A `dry` one has no say in that."""
    if table.keys.get("model") != "shansep" or "unit_weight" not in table.keys:
        return table
    notes.changed.append(
        "Each stage's undrained strengths have D-Stability's history and consolidation in them already, so "
        "each such material has b_bar = 0, and its zones are replaced when their strength changes."
    )
    return replace(table, keys=table.keys | {"b_bar": 0})


def _entered(tables: list[TomlTable], entries: dict[tuple[str, int], TomlTable]) -> list[str]:
    """Return the names of a stage's entries, and add to `entries` those that no earlier stage has."""
    names, seen = [], Counter[str]()
    for table in (each for each in tables if each.header in _NAMED):
        keys = {key: value for key, value in table.keys.items() if key != "name"}
        text = TomlTable(table.header, keys, active=table.active).text
        # Two loads of a stage may be alike.
        seen[text] += 1
        if (same := (text, seen[text])) not in entries:
            stem = table.keys.get("name") or keys.get("material") or table.comment.removeprefix("From ")
            name = key_for(stem, {each.keys["name"] for each in entries.values()})
            entries[same] = replace(table, keys={"name": name} | keys)
        names += [entries[same].keys["name"]] * table.active
    return names


def _settings(stages: list[list[TomlTable]]) -> list[dict[str, Any]]:
    """Return each stage's supports, water and earthquake, by dotted key."""
    found: list[dict[str, Any]] = []
    for tables in stages:
        supports, water, heads, seismic = ([it.keys for it in tables if it.header == each] for each in _SET)
        keys: dict[str, Any] = {"supports": supports}
        keys |= {f"seismic.{key}": seismic[0][key] if seismic else 0 for key in ("kh", "kv")}
        if water:
            keys |= {f"water.{key}": value for key, value in water[0].items()} | {"water.heads": heads}
        elif found and (weight := found[-1].get("water.unit_weight")):
            # A stage can't take the water away, but it can put it under all the ground.
            low = min(each["path"][:, 1].min() for each in supports) - 1
            keys |= {"water.unit_weight": weight, "water.table": [[0, low], [1, low]], "water.heads": []}
        found.append(keys)
    return found


def _changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Return what a stage must set. To lose a key of the water, it starts that table afresh."""
    afresh: dict[str, Any] = {"water": {}} if old.keys() - new.keys() else {}
    kept = {key: written(value) for key, value in old.items() if not (afresh and key.startswith("water"))}
    return afresh | {f'"{key}"': value for key, value in new.items() if kept.get(key, "[]") != written(value)}
