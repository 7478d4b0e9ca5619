"""What a user has named is found again in any letter case."""

from collections.abc import Sequence


def match(name: str, names: Sequence[str | None]) -> int | None:
    """Find where a name stands in a list: as spelt, or else in the only other letter case there."""
    if name in names:
        return names.index(name)
    folded = [index for index, other in enumerate(names) if other and other.casefold() == name.casefold()]
    return folded[0] if len(folded) == 1 else None
