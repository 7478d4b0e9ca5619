"""One entry of `[[reinforcements]]` may stand for a row of members."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fela.problem.tables.table import Count, Pair, Table

# The tallest reinforced walls have about a hundred layers.
MOST_MEMBERS = 500


class Repeat(Table):
    """This makes a [row](parameters.md#rows) of like members, of which the entry's own path is the first."""

    count: Annotated[Count, Field(ge=1, le=MOST_MEMBERS)]
    """The number of members, with the first."""
    step: Pair
    """`[dx, dy]`, from each member to the next (length)."""

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.count > 1 and not any(self.step):
            raise ValueError("a 'step' of zero would put every member in one place")
        return self
