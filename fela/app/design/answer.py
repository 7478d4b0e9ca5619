"""What a design search gives back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fela.app.result import Result
from fela.results.text.searches import search_summary


@dataclass(frozen=True)
class DesignSearch:
    """A finished search. Its attributes are the keys of design.json, the `folder` and the two results.

    With two keys, `curve` has a dict for each value of the first, and the ends here are None.
    """

    key: str
    stands: float | None
    falls: float | None
    governing: dict[str, Any] | None
    solves: int
    curve: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]
    folder: Path | None
    standing: Result | None = field(repr=False)
    falling: Result | None = field(repr=False)
    _record: dict[str, Any] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The search as plain data, as design.json holds it."""
        return dict(self._record)

    def __str__(self) -> str:
        lines = search_summary(self._record)
        if shown := self.standing or self.falling:
            lines += ["", f"At {self.key} = {self.stands if self.standing else self.falls:.9g}:", str(shown)]
        return "\n".join(lines)
