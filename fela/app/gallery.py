"""The examples that come with fela."""

from importlib.resources import files


def examples() -> dict[str, str]:
    """The text of each example, by name."""
    entries = sorted(files("fela").joinpath("examples").iterdir(), key=lambda entry: entry.name)
    return {
        entry.name.removesuffix(".toml"): entry.read_text(encoding="utf-8")
        for entry in entries
        if entry.name.endswith(".toml")
    }
