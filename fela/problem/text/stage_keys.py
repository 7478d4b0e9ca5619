"""A stage's problem lists only the entries that are present, so its keys aren't the file's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fela.base.errors import Fault, InputError

_ENTRY = re.compile(r"(?<![\w.])[a-z]+\.\d+\b")


@dataclass(frozen=True)
class StageKeys:
    """A stage's place in its file, and the file's key for each of its entries.

    With no `name`, the problem is no stage. This makes no problem differ from another.
    """

    at: int = field(default=0, compare=False)
    name: str | None = field(default=None, compare=False)
    entries: Mapping[str, str] = field(default_factory=dict, compare=False)

    def in_file(self, words: str) -> str:
        """A key, or a sentence, with the file's index for each entry that it cites."""
        return _ENTRY.sub(lambda entry: self.entries.get(entry[0], entry[0]), words)

    def blamed(self, error: InputError) -> InputError:
        """An error of the stage's problem as one of the file: at an entry's key, or else at the stage's."""
        return error if self.name is None else InputError.of([self._moved(each) for each in error.faults])

    def _moved(self, fault: Fault) -> Fault:
        fault, stage = replace(fault, cause=self.in_file(fault.cause)), f"in stage '{self.name}'"
        if (entry := _ENTRY.match(fault.key)) and entry[0] in self.entries:
            return replace(fault, key=self.in_file(fault.key), cause=f"{stage}, {fault.cause}")
        return replace(
            fault, key=f"stages.{self.at}", aspect="", cause=f"{stage}, {replace(fault, file=None)}"
        )
