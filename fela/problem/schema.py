"""The JSON Schema describes a problem file to editors, and the reference's tables are written from it."""

import ast
import inspect
import re
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from fela.problem.materials import Material
from fela.problem.model import Problem
from fela.problem.tables.table import Table

_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_TOLERATED = "This key belongs to another model, and may be given here only at its default."
_LINK = re.compile(r"\[([^\[\]]*)\]\([^)]*\)")


def schema() -> dict[str, Any]:
    """Give the keys and their values, in lower case. Rules between keys are checked only on loading."""
    return {
        "$schema": _ForToml.schema_dialect,
        **_or_formulas(Problem.model_json_schema(schema_generator=_ForToml)),
        "title": "fela problem file",
        "description": "A limit, safety, shakedown, elastic or seepage analysis of a section or a solid.",
    }


def _or_formulas(node: Any) -> Any:
    """Let a formula stand for each number. A pattern binds only text, as a minimum binds only numbers."""
    if isinstance(node, list):
        return [_or_formulas(each) for each in node]
    if not isinstance(node, dict):
        return node
    if node.get("type") in ("number", "integer"):
        return node | {"type": [node["type"], "string"], "pattern": "^="}
    return {key: _or_formulas(each) for key, each in node.items()}


class _ForToml(GenerateJsonSchema):
    """This writes a schema for TOML, which has no null: an optional key is left out."""

    def generate_inner(self, schema: Any) -> dict[str, Any]:
        # Pydantic leaves its own names on a bound that follows a validator.
        return {_BOUNDS.get(key, key): value for key, value in super().generate_inner(schema).items()}

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        result = super().default_schema(schema)
        if result.get("default") is None or isinstance(result["default"], dict):
            result.pop("default", None)
        return result

    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        choices = [self.generate_inner(choice) for choice in schema["choices"].values()]
        tags = {tag: choice["$ref"] for tag, choice in zip(schema["choices"], choices, strict=True)}
        return {"oneOf": choices, "discriminator": {"propertyName": schema["discriminator"], "mapping": tags}}

    def model_schema(self, schema: Any) -> dict[str, Any]:
        result, table = super().model_schema(schema), schema["cls"]
        summary = (table.__doc__ or "").partition("\n\n")[0]
        docstrings: dict[str, str] = {}
        for base in reversed(table.__mro__):
            docstrings |= _key_docstrings(base) if issubclass(base, Table) else {}
        for key, entry in result["properties"].items():
            # A tag picks this table, so the table's own words say what it means.
            entry |= _described(summary if "const" in entry else docstrings.get(key, ""))
        for key, default in table.tolerated().items() if issubclass(table, Material) else ():
            if default is not None:
                result["properties"][key] = {"const": default, "description": _TOLERATED}
        return result | _described(summary)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def _key_docstrings(table: type[Table]) -> dict[str, str]:
    """Read the docstring under each key that a class itself declares.

    Pydantic's `use_attribute_docstrings` would read them on import, which delays every run.
    """
    body = next(
        node.body for node in ast.parse(inspect.getsource(table)).body if isinstance(node, ast.ClassDef)
    )
    found = {}
    for statements in pairwise(body):
        match statements:
            case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                found[key] = text
    return found


def _described(docstring: str) -> dict[str, str]:
    """A link leads to a page of the manual, so only the Markdown form of a description keeps it."""
    text = " ".join(docstring.split())
    if not _LINK.search(text):
        return {"description": text} if text else {}
    return {"description": _LINK.sub(r"\1", text), "markdownDescription": text}
