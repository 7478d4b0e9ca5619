"""Every key is described once, in the source, and the schema and the reference follow from that."""

import json

import pytest

from docs.key_tables import DOCS, pages
from fela.problem.schema import schema

SCHEMA = schema()
TABLES = {"Problem": SCHEMA} | SCHEMA["$defs"]


def test_every_table_and_key_has_a_description():
    entries = TABLES | {
        f"{name}.{key}": entry for name, table in TABLES.items() for key, entry in table["properties"].items()
    }
    bare = [name for name, entry in entries.items() if not entry.get("description", "").endswith(".")]
    assert not bare, "Write a sentence under each of these"


def test_the_schema_and_the_reference_are_current():
    stale = [path.name for path, text in pages(SCHEMA).items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "Run: make reference"


@pytest.mark.parametrize("name", SCHEMA["$defs"])
def test_a_new_key_of_any_table_reaches_the_reference(name):
    changed = json.loads(json.dumps(SCHEMA))
    changed["$defs"][name]["properties"]["novelty"] = {"default": 2.5, "description": "It is |new|."}
    assert r"| `novelty` | `2.5` | It is \|new\|. |" in pages(changed)[DOCS / "reference.md"]


def test_a_description_is_inherited_and_plain():
    assert TABLES["Nail"]["properties"]["spacing"] == TABLES["Pile"]["properties"]["spacing"]
    assert TABLES["Nail"]["properties"]["spacing"]["description"].startswith("The distance between members")
    surface = TABLES["Section"]["properties"]["surface"]
    assert surface["description"].endswith("or a CSV file.")
    assert surface["markdownDescription"].endswith("or a [CSV file](csv.md).")


def test_the_schema_states_keys_ranges_and_tags():
    assert all(table["additionalProperties"] is False for table in TABLES.values())
    assert TABLES["Joint"]["properties"]["cohesion"]["minimum"] == 0
    assert TABLES["Analysis"]["properties"]["degree"]["maximum"] == 3
    assert SCHEMA["properties"]["loads"]["items"]["required"] == ["type"]
    assert '"null"' not in json.dumps(SCHEMA)
