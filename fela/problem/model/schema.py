"""The problem file as a JSON Schema, for editors that complete keys and mark mistakes."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from fela.problem.model.problem import Problem

_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


class _ForToml(GenerateJsonSchema):
    """TOML has no null: an optional key is left out."""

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

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema() -> dict[str, Any]:
    """The keys and their values, in lower case. Rules that join several keys are checked only on loading."""
    return {
        "$schema": _ForToml.schema_dialect,
        **Problem.model_json_schema(schema_generator=_ForToml),
        "title": "fela problem file",
        "description": "A limit, safety, shakedown, elastic or seepage analysis of a plane section.",
    }
