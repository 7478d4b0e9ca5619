"""The colours of materials, for pictures and the editor alike. This needs no Matplotlib."""

GROUND = "#efe6d5"
_MATERIALS = (GROUND, "#cbb994", "#cfe0c3", "#e8c4b0", "#d5cfe6", "#f3e59a", "#b9cfc9", "#d9b8c8")
_RIGID = "#bbbbbb"


def material_colour(index: int, given: str | None, rigid: bool) -> str:
    """A material's colour. Its `index` counts unused materials too, so it stays as the drawing changes."""
    return given.lower() if given else _RIGID if rigid else _MATERIALS[index % len(_MATERIALS)]
